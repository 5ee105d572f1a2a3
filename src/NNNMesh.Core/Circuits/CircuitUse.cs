namespace NNNMesh.Core.Circuits;

/// <summary>What an answer does with a circuit that binds it, or that it could not keep within its limits.</summary>
public sealed record CircuitUse
{
    internal CircuitUse(string id, double loadKw, double limitKw, double worthPerKw, bool isExceeded)
    {
        Id = id;
        LoadKw = loadKw;
        LimitKw = limitKw;
        WorthPerKw = worthPerKw;
        IsExceeded = isExceeded;
    }

    /// <summary>The circuit.</summary>
    public string Id { get; }

    /// <summary>What flows in it with this answer, base loads included.</summary>
    public double LoadKw { get; }

    /// <summary>The limit that binds or is exceeded: the upper or the lower one.</summary>
    public double LimitKw { get; }

    /// <summary>What moving that limit outwards would save, in cost units per kW, if devices could run in part.</summary>
    public double WorthPerKw { get; }

    /// <summary>The load is beyond the limit, because of base loads and of devices that were not free to switch.</summary>
    public bool IsExceeded { get; }

    /// <summary>The circuits that are exceeded, and then those that bind, the most valuable first.</summary>
    /// <param name="loads">What the devices in and below each circuit may draw.</param>
    internal static List<CircuitUse> ListOf(CircuitTree circuits, KwRange[] bases, KwRange[] loads, double[] worths)
    {
        var uses = new List<CircuitUse>();
        for (var k = 0; k < circuits.Count; k++)
        {
            var room = circuits.LimitsOf(k) - bases[k];
            room = room.Widened(circuits.SafeToleranceKw(k, room));
            var isOver = loads[k].HighKw > room.HighKw;
            var isUnder = loads[k].LowKw < room.LowKw;
            if (isOver || isUnder || worths[k] != 0)
            {
                var circuit = circuits[k];
                var isUpper = isOver || (!isUnder && worths[k] > 0);
                var loadKw = isUpper ? bases[k].HighKw + loads[k].HighKw : bases[k].LowKw + loads[k].LowKw;
                var limitKw = isUpper ? circuit.MaxKw : circuit.MinKw ?? 0;
                uses.Add(new CircuitUse(circuit.Id, loadKw, limitKw, Math.Abs(worths[k]), isOver || isUnder));
            }
        }

        return [.. uses.OrderByDescending(use => use.IsExceeded).ThenByDescending(use => use.WorthPerKw)];
    }
}
