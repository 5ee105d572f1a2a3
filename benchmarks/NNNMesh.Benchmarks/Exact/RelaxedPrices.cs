using NNNMesh.Core.Circuits;

namespace NNNMesh.Benchmarks.Exact;

/// <summary>The prices at which the merit order stops, overall and in each circuit, if devices may run in part.</summary>
internal sealed class RelaxedPrices
{
    private readonly SteppedFleet fleet;
    private readonly double[] prices;

    public RelaxedPrices(SteppedFleet fleet)
    {
        this.fleet = fleet;
        prices = Array.ConvertAll(fleet.Rooms, _ => double.PositiveInfinity);
        long[] left = [.. fleet.Rooms];
        var totalSteps = 0L;
        foreach (var device in fleet.ByPrice)
        {
            Overall = fleet.PriceOf(device);
            var path = fleet.Paths[device];
            var steps = path.Select(k => left[k]).Append(fleet.Sizes[device]).Min();
            totalSteps += steps;
            if (totalSteps * fleet.StepKw >= IdealKw)
            {
                break;
            }

            foreach (var k in path)
            {
                left[k] -= steps;
                prices[k] = left[k] == 0 ? Math.Min(prices[k], Overall) : prices[k];
            }
        }

        foreach (var k in fleet.Kept)
        {
            prices[k] = Math.Min(prices[k], PriceIn(fleet.Parents[k]));
        }
    }

    public double Overall { get; }

    /// <summary>The total at which a kW more costs as much as it saves in penalty.</summary>
    public double IdealKw => fleet.TargetKw - (Overall / fleet.Gamma);

    /// <summary>No choice costs less.</summary>
    public double Bound =>
        Enumerable.Range(0, fleet.Devices.Count).Sum(device => Math.Min(0, ReducedCost(device)))
        - fleet.Kept.Sum(k => WorthPerStep(k) * fleet.Rooms[k])
        + (Overall * fleet.TargetKw)
        - (Overall * Overall / (2 * fleet.Gamma));

    /// <summary>What each unused step of a circuit's room adds to the bound.</summary>
    public double WorthPerStep(int circuit) => (PriceIn(fleet.Parents[circuit]) - prices[circuit]) * fleet.StepKw;

    /// <summary>What being on costs beyond the price in the device's own circuit.</summary>
    public double ReducedCost(int device) =>
        (fleet.PriceOf(device) - PriceIn(fleet.Paths[device].FirstOrDefault(CircuitTree.None)))
        * fleet.Devices[device].PowerKw;

    private double PriceIn(int circuit) => circuit == CircuitTree.None ? Overall : prices[circuit];
}
