using NNNMesh.Core.Fleets;

namespace NNNMesh.Core.Mesh.Devices;

/// <summary>The names are stored data, and the order is the API's.</summary>
internal enum SwitchCause
{
    Commit,
    Fallback,

    /// <summary>The owner's mode, override or button.</summary>
    Override,

    /// <summary>
    /// Back to the state of the last commit, after an override, a reboot, a fault or a wait for room on a circuit.
    /// </summary>
    Resume,

    /// <summary>A tripped or welded relay is kept open.</summary>
    Protection,

    /// <summary>A circuit is overloaded, or needs the room for a device that its owner or its need wants on.</summary>
    Shed,

    /// <summary>A need or a store forces it on or off.</summary>
    Need,

    /// <summary>A need runs before it must, since no commit chooses its time.</summary>
    Early,

    /// <summary>The agents keep a held target among themselves.</summary>
    Hold,
}

/// <summary>A change of a device's state.</summary>
internal readonly record struct SwitchAction(Device Device, bool IsOn, SwitchCause Cause);
