using NNNMesh.Core.Fleets;

namespace NNNMesh.Core.Mesh.Devices;

internal enum RelayFault
{
    None,
    Offline,
    Unconfirmed,
    NoDraw,
}

/// <summary>All that is known of a relay now. It replaces the last reading; null means unknown or expired.</summary>
internal readonly record struct RelayReading(bool? IsOn, double? PowerKw, RelayFault Fault);

internal enum SwitchCause
{
    Commit,
    Fallback,
    Override,
}

/// <summary>A relay to set.</summary>
internal readonly record struct SwitchAction(Device Device, bool IsOn, SwitchCause Cause);

/// <summary>What a device must remember across a restart. Times are on the device clock.</summary>
internal readonly record struct DeviceMemory(string Id, bool IsOn, long? SwitchedAtMs, DeviceMode? Override, long? OverrideEndsAtMs, bool Unavailable);

/// <summary>What an agent must remember across a restart.</summary>
/// <param name="Releasing">A release was under way.</param>
/// <param name="Devices">May be a live view, so that saving a large host copies nothing. Read it before the agent's next event.</param>
internal sealed record AgentMemory(IEnumerable<DeviceMemory> Devices, string LastDispatchId, bool UnderCommand, bool Releasing, long LeaseMs, long StaggerMs)
{
    /// <summary>The latest life of a dispatcher that the agent has served.</summary>
    public Term Term { get; init; }
}
