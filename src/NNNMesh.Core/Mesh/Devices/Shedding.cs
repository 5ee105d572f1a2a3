using NNNMesh.Core.Circuits;

namespace NNNMesh.Core.Mesh.Devices;

/// <summary>A device on a circuit that could be switched now, and the state that it is to take.</summary>
/// <param name="Price">Its cost for each kW.</param>
internal sealed record CircuitPlace(int Device, int Circuit, CircuitDraw Draw, WantedState Wanted, double Price)
{
    public bool IsDue => Wanted.IsOn != Draw.IsOn;

    /// <summary>What its need or store bids.</summary>
    public double Urgency { get; init; }

    /// <summary>The owner goes before any need, and a forced need before the rest, which have 0.</summary>
    public int Rank => Wanted.Cause == SwitchCause.Override ? int.MaxValue : Draw.Flags.Precedence();

    /// <summary>
    /// What it takes of the room beyond what it would take if it were barred, which for most is by being off.
    /// </summary>
    public KwRange ClaimKw => Draw.Believed(Wanted.IsOn) - Draw.Believed(!Wanted.IsOn);
}

/// <summary>Decides which devices go without, where those that want to run do not all fit.</summary>
internal static class Shedding
{
    /// <summary>
    /// Devices go by rank, then those that already run, then the most urgent, and then the cheapest. Whatever fits after
    /// all once those are dropped is let back in, so that a small device is not shed beside a large one that suffices.
    /// </summary>
    /// <param name="loads">With every candidate in its wanted state.</param>
    public static List<CircuitPlace> Bar(IEnumerable<CircuitPlace> candidates, CircuitLoads loads)
    {
        var dropped = new List<CircuitPlace>();
        var leastDeservingFirst = candidates
            .Where(place => loads.IsTight(place.Circuit))
            .OrderBy(place => place.Rank)
            .ThenByDescending(place => place.IsDue)
            .ThenBy(place => place.Urgency)
            .ThenByDescending(place => place.Price);
        foreach (var place in leastDeservingFirst)
        {
            var claimKw = place.ClaimKw;
            if (!loads.Fits(place.Circuit, default, upwards: claimKw.HighKw > 0, downwards: claimKw.LowKw < 0))
            {
                loads.Add(place.Circuit, default(KwRange) - claimKw);
                dropped.Add(place);
            }
        }

        dropped.Reverse();
        return dropped.FindAll(place => !loads.TryAdd(place.Circuit, place.ClaimKw));
    }
}
