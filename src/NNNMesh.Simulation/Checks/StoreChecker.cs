using NNNMesh.Core.Fleets;
using NNNMesh.Core.Mesh;
using NNNMesh.Simulation.Relays;
using static NNNMesh.Simulation.Checks.BrokenPromiseException;

namespace NNNMesh.Simulation.Checks;

/// <summary>Checks that a store outside its band is being brought back, and that a silent sensor leaves it at its fallback.</summary>
/// <param name="lagMs">How long a reading and then a switch may take.</param>
internal sealed class StoreChecker(ModelStore store, Device device, long sensorTimeoutMs, long lagMs)
{
    private long silentForMs;
    private long wrongForMs;

    /// <summary>An agent that starts waits for the sensor afresh.</summary>
    public void Started() => silentForMs = 0;

    /// <summary>Takes the tick that ends now.</summary>
    public void Check(DeviceTruth truth)
    {
        silentForMs = store.IsSilent ? silentForMs + MeshTiming.TickMs : 0;
        var owed = silentForMs > sensorTimeoutMs ? FallbackState()
            : store.IsSilent ? null
            : store.Fill < 0 ? true
            : store.Fill > 1 ? false
            : (bool?)null;
        var isExcused = truth.IsOn ? truth.IsUnruled : truth.IsHindered;
        wrongForMs = owed == !truth.IsOn && !isExcused ? wrongForMs + MeshTiming.TickMs : 0;
        if (wrongForMs > lagMs)
        {
            var sensor = store.IsSilent ? "its sensor is silent" : $"its store is {store.Fill:P0} full";
            Throw(Promise.MeetsNeeds, $"{device.Id} stays {(truth.IsOn ? "on" : "off")} although {sensor}");
        }
    }

    private bool? FallbackState() => device.Fallback == Fallback.Hold ? null : device.Fallback == Fallback.On;
}
