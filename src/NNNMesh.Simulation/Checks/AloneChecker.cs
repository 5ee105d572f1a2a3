using NNNMesh.Core.Fleets;
using NNNMesh.Simulation.Network;
using static NNNMesh.Simulation.Checks.BrokenPromiseException;

namespace NNNMesh.Simulation.Checks;

/// <summary>Checks what agents with no dispatcher make of a held target, by their relays and the wire.</summary>
internal sealed class AloneChecker(SimulatedMesh mesh)
{
    /// <summary>Agents leave a part of a device unserved, and two devices of nearly one price may each be left so.</summary>
    private const double DevicesOfError = 1.25;

    private const long RestMs = 3500;

    private readonly Dictionary<Process, string> mustNotHold = [];
    private readonly HashSet<(string Agent, string Device, long AtMs)> switches = [];
    private long busyAtMs;

    /// <summary>Nothing has happened to the fleet since its dispatch.</summary>
    public bool IsUndisturbed { get; set; } = true;

    /// <summary>When the operator's hold ends.</summary>
    public long EndsAtMs { get; set; }

    private long NowMs => mesh.Scheduler.NowMs;

    public void NoteActivity() => busyAtMs = NowMs;

    /// <summary>From now on these agents must not switch for the hold.</summary>
    public void Forbid(IEnumerable<SimulatedAgent> agents, string why)
    {
        foreach (var agent in agents)
        {
            mustNotHold[agent] = why;
        }
    }

    public void SwitchingForHold(SimulatedAgent agent, Device device)
    {
        var objection = IsUndisturbed ? "nothing had happened"
            : NowMs > EndsAtMs ? "its time was over"
            : mustNotHold.GetValueOrDefault(agent);
        if (objection is not null)
        {
            Throw(Promise.HoldsAlone, $"{device.Id} switched for a hold, though {objection}");
        }

        busyAtMs = NowMs;
        switches.Add((agent.Name, device.Id, NowMs));
    }

    /// <summary>Says what keeps an island from being at rest with a power between two figures, or null when nothing does.</summary>
    public string? Unkept(IReadOnlyCollection<SimulatedAgent> island, double lowKw, double highKw)
    {
        if (NowMs - busyAtMs < RestMs)
        {
            return "the agents do not come to rest";
        }

        var powerKw = island.Sum(agent => agent.TruePowerKw);
        var shortKw = Math.Clamp(powerKw, lowKw, highKw) - powerKw;
        var largestKw = island
            .SelectMany(agent => agent.Available.Select(device => agent.Relays[device.Id] ? -device.PowerKw : device.PowerKw))
            .Where(moveKw => moveKw * shortKw > 0)
            .Max(moveKw => (double?)Math.Abs(moveKw));

        // Links rest with a little still to flow, which counts only beside very small devices.
        var restKw = 0.1 * mesh.Agents.SelectMany(agent => agent.Devices).Average(device => Math.Abs(device.PowerKw));
        return Math.Abs(shortKw) > (DevicesOfError * largestKw) + restKw
            ? $"the island of {island.First().Name} gives {powerKw} kW, and could come nearer to its share of {lowKw} to {highKw} kW"
            : null;
    }

    /// <summary>Says which switch the history lacks, or null when it has all.</summary>
    public string? Unrecorded()
    {
        var stored = mesh.Dispatcher.Disk.Spells
            .SelectMany(spell => spell.Value.Switches, (spell, made) => (spell.Key.Agent, made.DeviceId, made.AtMs));
        return switches.Except(stored).Select(made => $"the history lacks the switch of {made.Item2} at {made.Item3} ms").FirstOrDefault();
    }
}
