using NNNMesh.Core.Fleets;

namespace NNNMesh.Core.Mesh.Devices;

internal enum SwitchCause
{
    Commit,
    Fallback,

    /// <summary>The owner's mode, override or button.</summary>
    Override,

    /// <summary>Back to the state of the last commit, after an override, a reboot or a fault.</summary>
    Resume,

    /// <summary>A tripped or welded relay is kept open.</summary>
    Protection,
}

/// <summary>A change of a device's state.</summary>
internal readonly record struct SwitchAction(Device Device, bool IsOn, SwitchCause Cause);
