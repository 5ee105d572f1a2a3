namespace NNNMesh.Core.Circuits;

/// <summary>
/// Loads beside limits, for trying one device after another. A try visits only the circuits that could be crossed.
/// </summary>
internal sealed class CircuitLoads
{
    private const int None = CircuitTree.None;

    private readonly CircuitTree circuits;
    private readonly KwRange[] limits;
    private readonly KwRange[] loads;

    /// <summary>The nearest circuit at or above each whose limits are within reach.</summary>
    private readonly int[] tight;

    /// <param name="loads">In and below each circuit. Those of the tight circuits are kept up to date.</param>
    /// <param name="reach">The furthest that each of those can get.</param>
    public CircuitLoads(CircuitTree circuits, KwRange[] limits, KwRange[] loads, KwRange[] reach)
    {
        this.circuits = circuits;
        this.limits = limits;
        this.loads = loads;
        tight = new int[circuits.Count];
        for (var k = 0; k < tight.Length; k++)
        {
            tight[k] = limits[k].Contains(reach[k]) ? TightAt(circuits.ParentOf(k)) : k;
        }
    }

    /// <summary>Whether any limit at or above a circuit is within reach.</summary>
    public bool IsTight(int circuit) => TightAt(circuit) != None;

    /// <summary>Whether each end that a change moves outwards stays within the limits, here and above.</summary>
    /// <param name="upwards">
    /// Set to test the upper end, and <paramref name="downwards"/> the lower, even where they do not move.
    /// </param>
    public bool Fits(int circuit, KwRange change, bool upwards = false, bool downwards = false)
    {
        for (var k = TightAt(circuit); k != None; k = TightAt(circuits.ParentOf(k)))
        {
            var load = loads[k] + change;
            var isOver = (upwards || change.HighKw > 0) && load.HighKw > limits[k].HighKw;
            var isUnder = (downwards || change.LowKw < 0) && load.LowKw < limits[k].LowKw;
            if (isOver || isUnder)
            {
                return false;
            }
        }

        return true;
    }

    public void Add(int circuit, KwRange change)
    {
        for (var k = TightAt(circuit); k != None; k = TightAt(circuits.ParentOf(k)))
        {
            loads[k] += change;
        }
    }

    public bool TryAdd(int circuit, KwRange change)
    {
        var fits = Fits(circuit, change);
        if (fits)
        {
            Add(circuit, change);
        }

        return fits;
    }

    private int TightAt(int circuit) => circuit == None ? None : tight[circuit];
}
