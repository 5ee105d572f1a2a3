using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.Graphs;
using NNNMesh.Core.Mesh.Messages;

namespace NNNMesh.Core.Mesh.Dispatching;

internal enum HostState
{
    Live,

    /// <summary>Not connected. Its status is the one assumed.</summary>
    Missing,

    /// <summary>Connected, but left out of dispatches.</summary>
    Isolated,
}

/// <summary>The power of some devices, and how far they can move now.</summary>
/// <param name="ConfirmedKw">The rated power of those whose relays say that they are on.</param>
/// <param name="MeasuredKw">The sum of the relays' own readings; null when none measures.</param>
internal readonly record struct PowerView(double CommandedKw, double ConfirmedKw, double? MeasuredKw, double RoomUpKw, double RoomDownKw)
{
    public static PowerView Of(IReadOnlyList<DeviceEntry> devices, DeviceStatus status, bool canMove)
    {
        double commandedKw = 0, confirmedKw = 0, upKw = 0, downKw = 0;
        for (var i = 0; i < devices.Count; i++)
        {
            var (flags, powerKw) = (status.Flags[i], devices[i].PowerKw);
            var isOn = flags.HasAny(DeviceFlags.On);
            commandedKw += isOn && !flags.HasAny(DeviceFlags.Powerless) ? powerKw : 0;
            confirmedKw += flags.HasAny(DeviceFlags.ConfirmedOn) ? powerKw : 0;
            var moveKw = !canMove || flags.FixedState() is not null ? 0 : isOn ? -powerKw : powerKw;
            upKw += Math.Max(0, moveKw);
            downKw += Math.Max(0, -moveKw);
        }

        return new PowerView(commandedKw, confirmedKw, status.MeasuredKw.Length == 0 ? null : status.MeasuredKw.Where(double.IsFinite).Sum(), upKw, downKw);
    }

    public PowerView Add(PowerView other) => new(
        CommandedKw + other.CommandedKw,
        ConfirmedKw + other.ConfirmedKw,
        (MeasuredKw + other.MeasuredKw) ?? MeasuredKw ?? other.MeasuredKw,
        RoomUpKw + other.RoomUpKw,
        RoomDownKw + other.RoomDownKw);
}

/// <param name="Reason">Why it is not live.</param>
internal sealed record AgentView(string Name, string Address, HostState State, string? Reason, IReadOnlyList<DeviceEntry> Devices, DeviceStatus Status, PowerView Power);

internal readonly record struct LinkView(AgentLink Link, bool IsWorking);

/// <summary>The fleet at one moment. Nothing in it changes afterwards, so any thread may read it.</summary>
/// <param name="Hosts">In ordinal order of name.</param>
/// <param name="Root">The root of the tree that a dispatch would use now.</param>
/// <param name="IsReady">A dispatch would start at once.</param>
internal sealed record FleetView(long Epoch, IReadOnlyList<AgentView> Hosts, IReadOnlyList<LinkView> Links, string? Root, bool IsReady);
