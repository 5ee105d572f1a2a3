using NNNMesh.Core.Circuits;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.Fleet;

namespace NNNMesh.Core.Mesh.Dispatching;

/// <summary>Room that one agent's device takes or gives up.</summary>
internal readonly record struct Taking(Sharer Sharer, Claim Claim)
{
    /// <summary>Its circuit's number among all the shared ones.</summary>
    public int Circuit => Sharer.Numbers[Claim.Shared];
}

/// <summary>Finds running loads that must give their room on a shared circuit to a forced need.</summary>
internal sealed class Evictions(IReadOnlyList<Sharer> sharers, CircuitLoads loads)
{
    /// <summary>Each try takes a pass over the running loads. The rest have their turn in a later plan.</summary>
    private const int MaxTries = 32;

    private List<Taking>? running;
    private int tries;

    /// <summary>Takes the need's room, and returns those that give it up. Null, with nothing changed, when they cannot.</summary>
    public List<Taking>? MakeRoom(Taking need)
    {
        running ??= [.. sharers.Where(sharer => sharer.Listens).SelectMany(RunningOf).OrderByDescending(each => each.Claim.Precedence)];
        if (running.Count == 0 || running[^1].Claim.Precedence >= need.Claim.Precedence || tries++ >= MaxTries)
        {
            return null;
        }

        // All that go after it are taken off, and those that still fit beside it are put back, the more deserving first.
        var weaker = running.FindAll(each =>
            each.Claim.Precedence < need.Claim.Precedence && loads.Fits(each.Circuit, default, upwards: true));
        weaker.ForEach(each => loads.Add(each.Circuit, default(KwRange) - each.Claim.ChangeKw));
        if (!loads.TryAdd(need.Circuit, need.Claim.ChangeKw))
        {
            weaker.ForEach(each => loads.Add(each.Circuit, each.Claim.ChangeKw));
            return null;
        }

        var evicted = weaker.FindAll(each => !loads.TryAdd(each.Circuit, each.Claim.ChangeKw));
        evicted.ForEach(each => running.Remove(each));
        return evicted;
    }

    private static IEnumerable<Taking> RunningOf(Sharer sharer)
    {
        const DeviceFlags Untouchable = DeviceFlags.Stuck | DeviceFlags.Forced | DeviceFlags.Queued | DeviceFlags.Moving;
        var mapped = sharer.Demand.Mapped;
        for (var i = 0; i < sharer.Agent.Devices.Length && mapped.Shared.Count > 0; i++)
        {
            var draw = sharer.Agent.DrawOf(i);
            if (mapped.SharedOfDevice[i] != CircuitTree.None && draw is { IsOn: true, FullKw: > 0 } && !draw.Flags.HasAny(Untouchable))
            {
                yield return new Taking(sharer, new Claim(mapped.SharedOfDevice[i], draw.Either, draw.Flags.Precedence()));
            }
        }
    }
}
