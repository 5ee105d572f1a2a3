using NNNMesh.Core.Fleets;
using NNNMesh.Files.Chargers;

namespace NNNMesh.Agent.Relays.Ocpp;

/// <param name="Ms">Monotonic.</param>
internal readonly record struct ChargerTime(long Ms, DateTimeOffset Wall);

/// <summary>What outlasts a charger's connections.</summary>
internal sealed class Charger(string identity)
{
    public string Identity => identity;

    /// <summary>By connector.</summary>
    public Dictionary<int, Device> Devices { get; set; } = [];

    /// <summary>As of its last login.</summary>
    public ChargerEntry Entry { get; set; } = ChargerEntry.Plain;

    /// <summary>The keys that it has been asked to change. None is asked twice, in case that is what restarts it.</summary>
    public HashSet<string> ChangedKeys { get; } = [];

    /// <summary>Null while it is not connected.</summary>
    public ChargerSession? Session { get; set; }

    public ChargerSocket? Socket { get; set; }
}
