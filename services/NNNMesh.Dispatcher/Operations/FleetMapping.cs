using Google.Protobuf.WellKnownTypes;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.Dispatching;
using NNNMesh.Protos.Dispatch.V1;
using NNNMesh.Protos.Mapping;
using DeviceStatus = NNNMesh.Protos.Dispatch.V1.DeviceStatus;
using RelayFault = NNNMesh.Protos.Dispatch.V1.RelayFault;

namespace NNNMesh.Dispatcher.Operations;

/// <summary>The coordinator's view of the fleet as the API gives it.</summary>
internal static class FleetMapping
{
    private static readonly long LastUnixMs = DateTimeOffset.MaxValue.ToUnixTimeMilliseconds();

    public static AgentState StateOf(AgentView host) => (AgentState)(host.State + 1);

    public static DeviceMode ModeOf(DeviceFlags flags) =>
        flags.HasAny(DeviceFlags.ForcedOn) ? DeviceMode.On : flags.HasAny(DeviceFlags.ForcedOff) ? DeviceMode.Off : DeviceMode.Auto;

    public static DeviceTotals TotalsOf(IEnumerable<AgentView> hosts)
    {
        var totals = new DeviceTotals();
        var power = default(PowerView);
        foreach (var host in hosts)
        {
            totals.Count += host.Devices.Count;
            if (host.State != HostState.Live)
            {
                totals.MissingCount += host.Devices.Count;
                totals.AssumedPowerKw += host.Power.CommandedKw;
                continue;
            }

            power = power.Add(host.Power);
            foreach (var flags in host.Status.Flags)
            {
                totals.OnCount += flags.HasAny(DeviceFlags.On) ? 1 : 0;
                totals.LockedCount += flags.HasAny(DeviceFlags.Locked) ? 1 : 0;
                totals.OverriddenCount += flags.HasAny(DeviceFlags.Forced) ? 1 : 0;
                totals.UnavailableCount += flags.HasAny(DeviceFlags.Unavailable) ? 1 : 0;
                totals.RelayFaultCount += flags.HasAny(DeviceFlags.RelayFault) ? 1 : 0;
            }
        }

        (totals.CommandedPowerKw, totals.ConfirmedPowerKw, totals.RoomUpKw, totals.RoomDownKw) = (power.CommandedKw, power.ConfirmedKw, power.RoomUpKw, power.RoomDownKw);
        if (power.MeasuredKw is { } measuredKw)
        {
            totals.MeasuredPowerKw = measuredKw;
        }

        return totals;
    }

    public static bool Passes(AgentView host, int index, DeviceFilter filter) => (filter, host.State, host.Status.Flags[index]) switch
    {
        (DeviceFilter.Unspecified, _, _) => true,
        (_, not HostState.Live, _) => filter == DeviceFilter.Missing,
        (DeviceFilter.On, _, var flags) => flags.HasAny(DeviceFlags.On),
        (DeviceFilter.Off, _, var flags) => !flags.HasAny(DeviceFlags.On),
        (DeviceFilter.Locked, _, var flags) => flags.HasAny(DeviceFlags.Locked),
        (DeviceFilter.Overridden, _, var flags) => flags.HasAny(DeviceFlags.Forced),
        (DeviceFilter.Unavailable, _, var flags) => flags.HasAny(DeviceFlags.Unavailable),
        (DeviceFilter.RelayFault, _, var flags) => flags.HasAny(DeviceFlags.RelayFault),
        _ => false,
    };

    public static DeviceStatus DeviceOf(AgentView host, int index)
    {
        var (entry, flags) = (host.Devices[index], host.Status.Flags[index]);
        var device = new DeviceStatus
        {
            Id = entry.Id,
            Agent = host.Name,
            PowerKw = entry.PowerKw,
            On = flags.HasAny(DeviceFlags.On),
            Mode = ModeOf(flags).ToWire(),
            OverrideEndTime = host.Status.OverrideEnds.Where(end => end.Device == index).Select(end => TimeOf(end.EndsAtMs)).FirstOrDefault(),
            Fallback = entry.Fallback.ToWire(),
            Locked = flags.HasAny(DeviceFlags.Locked),
            Unavailable = flags.HasAny(DeviceFlags.Unavailable),
            Missing = host.State != HostState.Live,
            RelayFault = flags.HasAny(DeviceFlags.RelayOffline) ? RelayFault.Offline
                : flags.HasAny(DeviceFlags.RelayUnconfirmed) ? RelayFault.Unconfirmed
                : flags.HasAny(DeviceFlags.RelayNoDraw) ? RelayFault.NoDraw
                : RelayFault.Unspecified,
        };
        if (flags.HasAny(DeviceFlags.ConfirmedOn | DeviceFlags.ConfirmedOff))
        {
            device.ConfirmedOn = flags.HasAny(DeviceFlags.ConfirmedOn);
        }

        if (host.Status.MeasuredKw.Length > 0 && double.IsFinite(host.Status.MeasuredKw[index]))
        {
            device.MeasuredPowerKw = host.Status.MeasuredKw[index];
        }

        return device;
    }

    private static Timestamp TimeOf(long unixMs) => Timestamp.FromDateTimeOffset(DateTimeOffset.FromUnixTimeMilliseconds(Math.Clamp(unixMs, 0, LastUnixMs)));
}
