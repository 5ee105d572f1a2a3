using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.Graphs;
using NNNMesh.Core.Mesh.Messages;
using NNNMesh.Core.Mesh.Needs;

namespace NNNMesh.Core.Mesh.Fleet;

internal enum Presence
{
    Live,

    /// <summary>Not connected. Its status is the one assumed.</summary>
    Missing,

    /// <summary>Connected, but left out of dispatches.</summary>
    Isolated,
}

/// <summary>One agent at one moment.</summary>
/// <param name="Reason">Why it is not live.</param>
/// <param name="Range">What its devices may really be drawing.</param>
internal sealed record AgentView(
    string Name,
    string Address,
    Presence Presence,
    string? Reason,
    DeviceEntry[] Devices,
    DeviceStatus Status,
    PowerRange Range)
{
    /// <summary>Added up by whoever reads it, so that a large fleet costs the dispatcher's loop less.</summary>
    public PowerView Power
    {
        get
        {
            var power = PowerView.Of(Devices, Status, canMove: Presence == Presence.Live);
            return Circuits?.RoomOf(Name) is { } room
                ? power with { RoomUpKw = room.HighKw, RoomDownKw = Math.Abs(room.LowKw) }
                : power;
        }
    }

    /// <summary>Null for an agent that has had no needs.</summary>
    public NeedSummary? NeedSummary { get; init; }

    /// <summary>It has a share of a held target, which it keeps when it cannot hear the dispatcher.</summary>
    public bool MayHoldAlone { get; init; }

    /// <summary>Those of the whole fleet, which limit its room. Null when there are none.</summary>
    public CircuitsView? Circuits { get; init; }
}

internal readonly record struct LinkView(AgentLink Link, bool IsWorking, bool IsCarried = false);

/// <summary>The fleet at one moment. Nothing in it changes afterwards, so any thread may read it.</summary>
/// <param name="Agents">In ordinal order of name.</param>
/// <param name="Root">The root of the tree that a dispatch would use now.</param>
/// <param name="IsReady">A dispatch would start at once.</param>
internal sealed record FleetView(
    long Epoch,
    IReadOnlyList<AgentView> Agents,
    IReadOnlyList<LinkView> Links,
    string? Root,
    bool IsReady)
{
    /// <summary>Null when no agent has any.</summary>
    public CircuitsView? Circuits { get; init; }
}
