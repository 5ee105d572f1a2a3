using NNNMesh.Core.Problems;

namespace NNNMesh.Core.Circuits;

/// <summary>
/// What a node's total power adds to the excess: its unused room at the limit's price, or the mismatch at the root.
/// </summary>
internal readonly struct Goal
{
    private readonly KwRange limits;

    /// <summary>The price outside less the price inside. Above zero the upper limit binds, and below zero the lower.</summary>
    private readonly double worth;

    /// <summary>Zero but at the root.</summary>
    private readonly double gamma;
    private readonly double idealKw;

    private Goal(KwRange limits, double worth, double gamma, double idealKw, double least)
    {
        this.limits = limits;
        this.worth = worth;
        this.gamma = gamma;
        this.idealKw = idealKw;
        Least = least;
    }

    /// <summary>No power that the devices can make adds less.</summary>
    public double Least { get; }

    public static Goal OfNode(KwRange limits, double worth) =>
        new(limits, worth, gamma: 0, worth > 0 ? limits.HighKw : worth < 0 ? limits.LowKw : 0, least: 0);

    /// <param name="leastMismatchKw">The distance from the ideal power that no choice avoids.</param>
    public static Goal OfRoot(double idealKw, double gamma, double leastMismatchKw) =>
        new(KwRange.Unlimited, worth: 0, gamma, idealKw, Problem.Penalty(gamma, leastMismatchKw));

    public double DistanceKw(double powerKw) => Math.Abs(powerKw - idealKw);

    /// <summary>Infinite outside the limits.</summary>
    public double ExcessAt(double powerKw) =>
        gamma > 0 ? Problem.Penalty(gamma, powerKw - idealKw)
        : limits.Contains(powerKw) ? worth * (idealKw - powerKw)
        : double.PositiveInfinity;

    /// <summary>The least that it can come to, moves included, when each kW up or down costs at least these rates.</summary>
    public double LeastFrom(double powerKw, double upRate, double downRate)
    {
        if (gamma > 0)
        {
            var rate = powerKw > idealKw ? downRate : upRate;
            var distanceKw = DistanceKw(powerKw);
            var isWorthMoving = gamma * distanceKw > rate;
            var least = isWorthMoving ? rate * (distanceKw - (0.5 * rate / gamma)) : Problem.Penalty(gamma, distanceKw);
            return Math.Max(least, Least);
        }

        var insideKw = Math.Min(Math.Max(powerKw, limits.LowKw), limits.HighKw);
        var gettingIn = insideKw == powerKw ? 0 : Math.Abs(insideKw - powerKw) * (powerKw > insideKw ? downRate : upRate);
        return gettingIn + (DistanceKw(insideKw) * Math.Min(Math.Abs(worth), worth > 0 ? upRate : downRate));
    }
}
