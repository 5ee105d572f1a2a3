using NNNMesh.Core.Needs;

namespace NNNMesh.Core.Mesh.Needs;

/// <summary>What a device has had of the need whose window ends at a Unix time.</summary>
/// <param name="WasStarted">A need started the device, and no order would stop it again.</param>
/// <param name="LastWasMet">How the window before it ended, if that is known.</param>
internal readonly record struct NeedProgress(
    string DeviceId, long ByMs, double Done, bool WasStarted = false, bool? LastWasMet = null);

/// <summary>A need that an order set. One whose amount is 0 stands for a window of the file that was cleared.</summary>
/// <param name="Zone">The name of a daily need's time zone.</param>
internal sealed record AskedNeed(Need Need, string Zone)
{
    /// <summary>A charger opened it for a car that plugged in. Once it is met or over, the car is a load like any other.</summary>
    public bool IsDefault { get; init; }
}

/// <summary>What an agent must remember of its needs. Its times are the calendar's, so a clock that is set moves none.</summary>
/// <param name="Progress">
/// May be a live view. A device has further entries while progress is set aside for a clock that may be wrong.
/// </param>
internal sealed record NeedMemory(long AtUnixMs, IEnumerable<NeedProgress> Progress, IReadOnlyList<AskedNeed> Asked);
