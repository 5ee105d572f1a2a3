using NNNMesh.Core.Holds;
using NNNMesh.Core.Mesh.Agents;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Randomness;

namespace NNNMesh.Core.Mesh.Holds;

/// <summary>Presents an agent's devices to the rounds of a hold, and switches those that the rounds keep asking for.</summary>
internal sealed class HoldDevices(DeviceSet devices, CircuitGuard guard, HoldShare share, double restLevel)
{
    /// <summary>The price overshoots before it settles, and relays must not follow that.</summary>
    private const long SteadyMs = 800;

    /// <summary>Minimum times end and bids drift with no news, so the devices are looked at this often.</summary>
    private const long LookMs = 1000;

    private const DeviceFlags InTransit = DeviceFlags.Queued | DeviceFlags.Barred | DeviceFlags.Moving;

    private readonly AgentProblem problem = new();

    /// <summary>Those that the hold has switched. They go by their true prices, so a hasty choice is put right.</summary>
    private readonly HashSet<string> moved = [];

    private Dictionary<string, long> askedSinceMs = [];
    private (Ladder Ladder, long Version, long AtMs)? built;
    private (Ladder? Ladder, double PowerKw) lastAsked;

    public Ladder LadderAt(AgentTime now)
    {
        if (built?.Version != devices.Version || now.NetworkMs - built.Value.AtMs >= LookMs)
        {
            built = (Build(now.DeviceMs), devices.Version, now.NetworkMs);
        }

        return built.Value.Ladder;
    }

    /// <summary>The agent should give this power. Only the circuits' guard can still keep a device from switching.</summary>
    public void Follow(double powerKw, AgentTime now, List<SwitchAction> actions)
    {
        var ladder = LadderAt(now);
        if (askedSinceMs.Count == 0 && lastAsked == (ladder, powerKw))
        {
            return;
        }

        lastAsked = (ladder, powerKw);
        var before = askedSinceMs;
        var ordered = new HashSet<string>();
        askedSinceMs = [];
        foreach (var index in ladder.FlipsFor(powerKw))
        {
            var id = devices[index].Id;
            var sinceMs = before.GetValueOrDefault(id, now.NetworkMs);
            if (now.NetworkMs - sinceMs < SteadyMs)
            {
                askedSinceMs[id] = sinceMs;
                continue;
            }

            ordered.Add(id);
            devices.Commit(index, !devices.SlotOf(index).IsOn, now.DeviceMs, actions, SwitchCause.Hold);
        }

        if (ordered.Count > 0)
        {
            moved.UnionWith(ordered);
            devices.MarkChanged();
            guard.Settle(now.DeviceMs, actions);
            NameCause(actions, ordered);
        }
    }

    /// <summary>To the guard every standing order is one to resume.</summary>
    private static void NameCause(List<SwitchAction> actions, HashSet<string> ordered)
    {
        for (var i = 0; i < actions.Count; i++)
        {
            if (actions[i].Cause == SwitchCause.Resume && ordered.Contains(actions[i].Device.Id))
            {
                actions[i] = actions[i] with { Cause = SwitchCause.Hold };
            }
        }
    }

    private Ladder Build(long deviceMs)
    {
        problem.Load(devices, seed: (ulong)share.Sequence, deviceMs, meanPrice: share.MeanPrice);
        var free = problem.Free;
        var rungs = new List<Rung>(free.Count);
        for (int index = 0, k = -1; index < devices.Count; index++)
        {
            k += problem.FixedStates[index] is null ? 1 : 0;
            if (problem.FixedStates[index] is null && !devices.FlagsOf(index, deviceMs).HasAny(InTransit))
            {
                var isRaised = free.Present[k] == free.PowerKw[k] > 0;
                var level = Ladder.LevelOf(free.Price[k], share.MeanPrice);
                double? rest = moved.Contains(devices[index].Id) ? null : restLevel;
                var place = Ladder.Place(level, isRaised, rest, SeededRandom.ToUnit(free.Seeds[k]));
                rungs.Add(new Rung(index, place, Math.Abs(free.PowerKw[k]), isRaised));
            }
        }

        // Where a circuit has room for only some, they are those that the price would reach first.
        var mayFlip = guard.TryFlips(deviceMs);
        var fitting = rungs.OrderBy(rung => rung.IsRaised ? -rung.Level : rung.Level).Where(rung => mayFlip(rung.Device));
        return new Ladder(fitting, problem.TotalsOf(free.Present).PowerKw);
    }
}
