namespace NNNMesh.Benchmarks.Exact;

/// <summary>A good choice within the limits: the merit order, then any change of one or two devices that helps.</summary>
internal sealed class SwapSearch
{
    private const double LeastGain = 1e-9;

    private readonly SteppedFleet fleet;
    private double deviceCost;

    public SwapSearch(SteppedFleet fleet)
    {
        this.fleet = fleet;
        On = new bool[fleet.Devices.Count];
        Left = [.. fleet.Rooms];
        foreach (var device in fleet.ByPrice)
        {
            TryFlip(device);
        }

        for (var before = double.PositiveInfinity; Cost < before - LeastGain;)
        {
            before = Cost;
            foreach (var first in fleet.ByPrice)
            {
                TryFlip(first);
                for (var second = 0; second < first; second++)
                {
                    TryFlip(first, second);
                }
            }
        }
    }

    public bool[] On { get; }

    /// <summary>The steps of each circuit's room that are unused.</summary>
    public long[] Left { get; }

    public long TotalSteps { get; private set; }

    public double Cost => deviceCost + fleet.Penalty(TotalSteps);

    private void TryFlip(params int[] devices)
    {
        var before = Cost;
        Array.ForEach(devices, Flip);
        if (Cost > before - LeastGain || devices.SelectMany(device => fleet.Paths[device]).Any(k => Left[k] < 0))
        {
            Array.ForEach(devices, Flip);
        }
    }

    private void Flip(int device)
    {
        On[device] = !On[device];
        var sign = On[device] ? 1 : -1;
        deviceCost += sign * fleet.Devices[device].Cost;
        TotalSteps += sign * fleet.Sizes[device];
        foreach (var k in fleet.Paths[device])
        {
            Left[k] -= sign * fleet.Sizes[device];
        }
    }
}
