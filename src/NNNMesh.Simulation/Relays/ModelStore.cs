using NNNMesh.Core.Needs;

namespace NNNMesh.Simulation.Relays;

/// <summary>A store that fills at one steady rate while its device draws power, and empties at another while it does not.</summary>
/// <param name="fill">0 at the mark at which the device must run, and 1 at the other.</param>
internal sealed class ModelStore(Store store, double fill, double risePerSecond, double fallPerSecond)
{
    public Store Store => store;

    public double Fill { get; private set; } = fill;

    /// <summary>Its sensor says nothing.</summary>
    public bool IsSilent { get; set; }

    public double Reading
    {
        get
        {
            var bandShare = store.IsCooling ? 1 - Fill : Fill;
            return store.Low + (bandShare * (store.High - store.Low));
        }
    }

    public void Advance(bool draws, long byMs) => Fill += (draws ? risePerSecond : -fallPerSecond) * byMs / 1000;
}
