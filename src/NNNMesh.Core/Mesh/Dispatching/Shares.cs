using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.Fleet;
using NNNMesh.Core.Mesh.Graphs;
using NNNMesh.Core.Mesh.History;

namespace NNNMesh.Core.Mesh.Dispatching;

/// <summary>Gathers each agent's share of a decision, and their totals.</summary>
internal sealed class Shares(MeshTiming timing)
{
    private readonly SortedDictionary<string, Share> byAgent = new(StringComparer.Ordinal);
    private readonly Dictionary<string, double> commandedKw = [];
    private readonly List<(KnownAgent Agent, long ElapsedMs)> countedAtFallback = [];
    private readonly List<KnownAgent> absent = [];
    private int onCount;
    private int switchCount;

    public double AssumedPowerKw { get; private set; }

    /// <summary>The missing agents whose lease is over, and of whose fallbacks at least one is due.</summary>
    public IReadOnlyList<(KnownAgent Agent, long ElapsedMs)> CountedAtFallback => countedAtFallback;

    /// <summary>Adds every known agent that has no place in the layout.</summary>
    public void AddAbsent(Roster roster, Layout layout, long nowMs)
    {
        foreach (var agent in roster.Agents.Where(agent => !layout.Places.ContainsKey(agent.Name)))
        {
            AddAbsent(agent, nowMs);
        }

        AllowForFlows(roster, layout, nowMs);
    }

    public void AddProposed(KnownAgent agent, bool[] on, bool isDryRun)
    {
        var choices = new Choice[on.Length];
        var powerKw = 0.0;
        var range = default(PowerRange);
        for (var i = 0; i < on.Length; i++)
        {
            var flags = agent.Status.Flags[i];
            var deviceKw = agent.PowerKwOf(i);
            var switches = on[i] != flags.HasAny(DeviceFlags.On);
            choices[i] = (on[i] ? Choice.On : Choice.Off) | (switches ? Choice.Switched : Choice.Off);
            onCount += on[i] ? 1 : 0;
            switchCount += switches ? 1 : 0;
            powerKw += PowerView.CountedKw(deviceKw, flags, on[i]);

            // A dry run gives the range as if it were carried out. A commit may or may not be, until it is acknowledged.
            range += PowerRange.Of(deviceKw, switches ? flags ^ DeviceFlags.On : flags, maySwitch: switches && !isDryRun);
        }

        commandedKw[agent.Name] = powerKw;
        byAgent[agent.Name] = new Share(agent.Name, agent.DeviceIds, isDryRun ? ShareOutcome.Proposed : ShareOutcome.Commanded)
        {
            Choices = choices,
            PendingKw = isDryRun ? 0 : powerKw,
            Range = range,
        };
    }

    /// <summary>In order of name, with what the absent agents' devices may be drawing by now.</summary>
    public Share[] InOrder(long nowMs)
    {
        foreach (var agent in absent)
        {
            byAgent[agent.Name] = byAgent[agent.Name] with { Range = agent.Range(timing, nowMs) };
        }

        return [.. byAgent.Values];
    }

    public DeliveryTotals Totals(Share[] shares, double decidedKw)
    {
        return new DeliveryTotals
        {
            DeviceCount = shares.Where(share => share.TookPart).Sum(share => share.Ids.Length),
            OnCount = onCount,
            SwitchCount = switchCount,
            CommandedPowerKw = shares.Sum(share => commandedKw.GetValueOrDefault(share.Agent)),
            UnacknowledgedCount = shares.Where(share => share.Outcome == ShareOutcome.Commanded).Sum(share => share.Ids.Length),
            MissingCount = shares.Where(share => !share.TookPart).Sum(share => share.Ids.Length),
            AssumedPowerKw = AssumedPowerKw,
            IsolatedAgentCount = shares.Count(share => share.Outcome == ShareOutcome.Isolated),
            Range = Settlement.RangeOf(shares, decidedKw),
        };
    }

    /// <summary>
    /// Agents that held a target alone have passed shares to each other. What the present ones have handed to the absent since
    /// those last reported is assumed of the absent ones' free devices, evenly, since nobody knows which took it.
    /// </summary>
    private void AllowForFlows(Roster roster, Layout layout, long nowMs)
    {
        var holding = absent.Where(agent => nowMs < agent.HoldEndsAtMs).ToDictionary(agent => agent.Name);
        var handedKw = holding.Count == 0 ? 0 : layout.Places.Keys.SelectMany(name => roster[name].Status.Flows)
            .Where(flow => holding.ContainsKey(flow.Peer))
            .Concat(holding.Values.SelectMany(agent => agent.Status.Flows).Where(flow => layout.Places.ContainsKey(flow.Peer)))
            .Sum(flow => flow.FlowKw);
        if (handedKw == 0)
        {
            return;
        }

        var moves = holding.Values
            .SelectMany(agent => agent.Status.Flags.Select((flags, i) => (agent.Name, Device: i, MoveKw: MoveKwOf(agent, i, flags))))
            .Where(move => move.MoveKw * handedKw > 0)
            .ToList();
        var part = Math.Min(1, handedKw / moves.Sum(move => move.MoveKw));
        foreach (var (name, device, moveKw) in moves)
        {
            byAgent[name].AssumedKw[device] += part * moveKw;
            AssumedPowerKw += part * moveKw;
        }

        static double MoveKwOf(KnownAgent agent, int device, DeviceFlags flags) =>
            flags.HasAny(DeviceFlags.Forced | DeviceFlags.Powerless) ? 0
            : flags.HasAny(DeviceFlags.On) ? -agent.PowerKwOf(device)
            : agent.PowerKwOf(device);
    }

    private void AddAbsent(KnownAgent agent, long nowMs)
    {
        var assumed = agent.AssumedStatus(timing, nowMs).Flags;
        var assumedKw = new double[assumed.Length];
        for (var i = 0; i < assumed.Length; i++)
        {
            assumedKw[i] = PowerView.CountedKw(agent.PowerKwOf(i), assumed[i], assumed[i].HasAny(DeviceFlags.On));
        }

        if (agent.FallbackElapsedMs(timing, nowMs) is { } elapsedMs
            && agent.Devices.Any(device => KnownAgent.IsFallbackDue(device, elapsedMs, timing)))
        {
            countedAtFallback.Add((agent, elapsedMs));
        }

        absent.Add(agent);
        AssumedPowerKw += assumedKw.Sum();
        byAgent[agent.Name] = new Share(agent.Name, agent.DeviceIds, agent.Session is null ? ShareOutcome.Missing : ShareOutcome.Isolated)
        {
            Reason = agent.ReasonLeftOut(nowMs),
            AssumedKw = assumedKw,
        };
    }
}
