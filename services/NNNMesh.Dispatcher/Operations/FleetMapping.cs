using Google.Protobuf.WellKnownTypes;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.Fleet;
using NNNMesh.Core.Mesh.Graphs;
using NNNMesh.Dispatcher.Needs;
using NNNMesh.Protos.Dispatch.V1;
using NNNMesh.Protos.Mapping;
using DeviceStatus = NNNMesh.Protos.Dispatch.V1.DeviceStatus;
using RelayFault = NNNMesh.Protos.Dispatch.V1.RelayFault;

namespace NNNMesh.Dispatcher.Operations;

/// <summary>The coordinator's view of the fleet as the API gives it.</summary>
internal static class FleetMapping
{
    /// <summary>Either way, a circuit keeps the device out of its wanted state.</summary>
    public const DeviceFlags Waiting = DeviceFlags.Queued | DeviceFlags.Barred;

    private const int MaxNonKeepers = 100;

    private static readonly long LastUnixMs = DateTimeOffset.MaxValue.ToUnixTimeMilliseconds();

    public static AgentState StateOf(AgentView agent) => (AgentState)(agent.Presence + 1);

    public static DeviceMode ModeOf(DeviceFlags flags) =>
        flags.HasAny(DeviceFlags.ForcedOn) ? DeviceMode.On : flags.HasAny(DeviceFlags.ForcedOff) ? DeviceMode.Off : DeviceMode.Auto;

    /// <summary>Carried links end with the dispatcher, so an agent that has only those could keep no more than its own share.</summary>
    public static HeldTarget HoldOf(Core.Mesh.History.HeldTarget held, FleetView fleet, long unixOffsetMs)
    {
        var carried = AgentLink.NeighboursIn(fleet.Links.Where(view => view.IsCarried).Select(view => view.Link));
        var direct = AgentLink.NeighboursIn(fleet.Links.Where(view => view is { IsWorking: true, IsCarried: false }).Select(view => view.Link));
        var keepers = fleet.Agents.ToLookup(agent => agent.MayHoldAlone && (direct.Contains(agent.Name) || !carried.Contains(agent.Name)));
        return new HeldTarget
        {
            Id = held.DispatchId,
            TargetKw = held.TargetKw,
            EndTime = TimeOf(held.EndsAtMs + unixOffsetMs),
            KeeperCount = keepers[true].Count(),
            NonKeepers = { keepers[false].Select(agent => agent.Name).Take(MaxNonKeepers) },
        };
    }

    public static Timestamp TimeOf(long unixMs) =>
        Timestamp.FromDateTimeOffset(DateTimeOffset.FromUnixTimeMilliseconds(Math.Clamp(unixMs, 0, LastUnixMs)));

    public static DeviceTotals TotalsOf(IEnumerable<AgentView> agents)
    {
        var totals = new DeviceTotals();
        var power = default(PowerView);
        var range = default(PowerRange);
        var sizeKw = 0.0;
        foreach (var agent in agents)
        {
            totals.Count += agent.Devices.Length;
            range += agent.Range;
            sizeKw += agent.Range.SizeKw;
            if (agent.Presence != Presence.Live)
            {
                totals.MissingCount += agent.Devices.Length;
                totals.AssumedPowerKw += agent.Power.CommandedKw;
                continue;
            }

            power = power.Add(agent.Power);
            var flags = agent.Status.Flags;
            totals.OnCount += flags.CountWith(DeviceFlags.On);
            totals.LockedCount += flags.CountWith(DeviceFlags.Locked);
            totals.OverriddenCount += flags.CountWith(DeviceFlags.Forced);
            totals.UnavailableCount += flags.CountWith(DeviceFlags.Unavailable);
            totals.RelayFaultCount += flags.CountWith(DeviceFlags.RelayFault);
            totals.WaitingCount += flags.CountWith(Waiting);
        }

        range = range.SnappedTo(power.CommandedKw + totals.AssumedPowerKw, sizeKw);
        totals.MinPowerKw = range.MinKw;
        totals.MaxPowerKw = range.MaxKw;
        totals.CommandedPowerKw = power.CommandedKw;
        totals.ConfirmedPowerKw = power.ConfirmedKw;
        totals.RoomUpKw = power.RoomUpKw;
        totals.RoomDownKw = power.RoomDownKw;
        if (power.MeasuredKw is { } measuredKw)
        {
            totals.MeasuredPowerKw = measuredKw;
            totals.MeteredPowerKw = measuredKw + power.UnmeasuredKw + totals.AssumedPowerKw;
        }

        return totals;
    }

    public static bool Passes(AgentView agent, int index, DeviceFilter filter) => (filter, agent.Presence, agent.Status.Flags[index]) switch
    {
        (DeviceFilter.Unspecified, _, _) => true,
        (_, not Presence.Live, _) => filter == DeviceFilter.Missing,
        (DeviceFilter.On, _, var flags) => flags.HasAny(DeviceFlags.On),
        (DeviceFilter.Off, _, var flags) => !flags.HasAny(DeviceFlags.On),
        (DeviceFilter.Locked, _, var flags) => flags.HasAny(DeviceFlags.Locked),
        (DeviceFilter.Overridden, _, var flags) => flags.HasAny(DeviceFlags.Forced),
        (DeviceFilter.Unavailable, _, var flags) => flags.HasAny(DeviceFlags.Unavailable),
        (DeviceFilter.RelayFault, _, var flags) => flags.HasAny(DeviceFlags.RelayFault),
        (DeviceFilter.Waiting, _, var flags) => flags.HasAny(Waiting),
        _ => false,
    };

    public static DeviceStatus DeviceOf(AgentView agent, int index)
    {
        var entry = agent.Devices[index];
        var flags = agent.Status.Flags[index];
        var device = new DeviceStatus
        {
            Id = entry.Id,
            Agent = agent.Name,
            PowerKw = entry.PowerKw,
            On = flags.HasAny(DeviceFlags.On),
            Mode = ModeOf(flags).ToWire(),
            OverrideEndTime = agent.Status.OverrideEnds.Where(end => end.Device == index).Select(end => TimeOf(end.EndsAtMs)).FirstOrDefault(),
            Fallback = entry.Fallback.ToWire(),
            Locked = flags.HasAny(DeviceFlags.Locked),
            Unavailable = flags.HasAny(DeviceFlags.Unavailable),
            Missing = agent.Presence != Presence.Live,
            RelayFault = (RelayFault)flags.Fault(),
            RelayAdvice = agent.Status.Advice.FirstOrDefault(advice => advice.Device == index).Text ?? "",
            Circuit = agent.Circuits?.CircuitOf(agent.Name, index) ?? "",
            CircuitWait = WaitOf(flags),
            NeedHold = NeedStatuses.HoldOf(flags),
        };
        if (flags.HasAny(DeviceFlags.ConfirmedOn | DeviceFlags.ConfirmedOff))
        {
            device.ConfirmedOn = flags.HasAny(DeviceFlags.ConfirmedOn);
        }

        if (agent.Status.MeasuredKw.Length > 0 && double.IsFinite(agent.Status.MeasuredKw[index]))
        {
            device.MeasuredPowerKw = agent.Status.MeasuredKw[index];
        }

        if (agent.Status.DrawKw.Length > 0 && double.IsFinite(agent.Status.DrawKw[index]))
        {
            device.DrawPowerKw = agent.Status.DrawKw[index];
        }

        return device;
    }

    private static CircuitWait WaitOf(DeviceFlags flags) =>
        flags.HasAny(DeviceFlags.Barred) ? CircuitWait.Barred
        : flags.HasAny(DeviceFlags.Queued) ? CircuitWait.Queued
        : CircuitWait.Unspecified;
}
