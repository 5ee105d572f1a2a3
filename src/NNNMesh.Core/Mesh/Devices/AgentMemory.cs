using NNNMesh.Core.Fleets;
using NNNMesh.Core.Mesh.Holds;
using NNNMesh.Core.Mesh.Needs;

namespace NNNMesh.Core.Mesh.Devices;

/// <summary>A person set the relay by hand, and that holds until a time on the device clock.</summary>
internal sealed record ButtonPress(bool IsOn, long EndsAtMs);

/// <summary>What is remembered of a real relay.</summary>
/// <param name="HeldFault">A fault that only a person clears.</param>
/// <param name="DrawKw">What the load has been found to draw.</param>
/// <param name="ListedKw">Its listed power at that time. Listing another discards the finding.</param>
internal sealed record RelayMemory(RelayFault HeldFault, ButtonPress? Button, double? DrawKw, double ListedKw)
{
    /// <summary>It is on a circuit, and a command could still take effect.</summary>
    public bool IsMoving { get; init; }

    public CarState Car { get; init; }
}

/// <summary>What a device must remember across a restart. Times are on the device clock.</summary>
internal readonly record struct DeviceMemory(
    string Id, bool IsOn, long? SwitchedAtMs, DeviceMode? Override, long? OverrideEndsAtMs, bool Unavailable)
{
    /// <summary>
    /// Null for the usual one: the device's own state while its agent is under command, and otherwise none.
    /// </summary>
    public StandingOrder? Order { get; init; }

    public RelayMemory? Relay { get; init; }

    public DeviceMemory Shifted(long byMs) => this with
    {
        SwitchedAtMs = SwitchedAtMs + byMs,
        OverrideEndsAtMs = OverrideEndsAtMs + byMs,
        Relay = Relay?.Button is { } button ? Relay with { Button = button with { EndsAtMs = button.EndsAtMs + byMs } } : Relay,
    };
}

/// <summary>What an agent must remember across a restart.</summary>
/// <param name="Releasing">A release was under way.</param>
/// <param name="Devices">
/// May be a live view, so that saving a large agent copies nothing. Read it before the next event.
/// </param>
internal sealed record AgentMemory(
    IEnumerable<DeviceMemory> Devices, string LastDispatchId, bool UnderCommand, bool Releasing, long LeaseMs, long StaggerMs)
{
    /// <summary>The latest life of a dispatcher that the agent has served.</summary>
    public Term Term { get; init; }

    /// <summary>Null until a dispatcher has said which of its circuits are shared.</summary>
    public Grant? Grant { get; init; }

    /// <summary>Null for an agent without needs.</summary>
    public NeedMemory? Needs { get; init; }

    /// <summary>How long each of the devices has lately run, in their order. Null before the first commit. May be a live view.</summary>
    public IEnumerable<float>? RanSeconds { get; init; }

    /// <summary>Null for an agent that has nothing to remember of holds.</summary>
    public HoldMemory? Holds { get; init; }

    /// <summary>When it was saved, on the same clock as its devices' times.</summary>
    public long? SavedAtMs { get; init; }

    /// <summary>The same memory on a clock that is ahead by this much.</summary>
    public AgentMemory Shifted(long byMs) => byMs == 0
        ? this
        : this with
        {
            Devices = Devices.Select(device => device.Shifted(byMs)),
            Holds = Holds?.Shifted(byMs),
            SavedAtMs = SavedAtMs + byMs,
        };
}
