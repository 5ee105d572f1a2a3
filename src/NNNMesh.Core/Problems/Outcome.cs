using NNNMesh.Core.Methods;

namespace NNNMesh.Core.Problems;

/// <summary>What a solve or a dispatch reached, without the list of devices.</summary>
/// <param name="Method">The method that ran.</param>
/// <param name="TargetKw">The power asked for.</param>
/// <param name="Gamma">The weight of the mismatch, in cost per kW².</param>
/// <param name="Cost">The devices' costs plus the price of the mismatch.</param>
/// <param name="LowerBound">No choice costs less than this.</param>
/// <param name="PowerKw">The power of the devices that are on.</param>
/// <param name="StopReason">Why the method stopped.</param>
/// <param name="SolveSeconds">The time spent solving, without start-up and reading.</param>
public sealed record Outcome(
    Method Method, double TargetKw, double Gamma, double Cost, double LowerBound, double PowerKw, StopReason StopReason, double SolveSeconds)
{
    /// <summary>The distance from the cost down to the bound, as a fraction of the cost.</summary>
    /// <remarks>A negative gap is an alarm: the bound is above the cost, so one of the two is wrong.</remarks>
    public double Gap => Certificate.Gap(Cost, LowerBound);

    /// <summary>Whether the bound proves the answer optimal, to 1e-9 relative.</summary>
    public bool Optimal => Certificate.ProvesOptimal(Cost, LowerBound);

    /// <summary>The power minus the target.</summary>
    public double MismatchKw => PowerKw - TargetKw;

    internal bool IsContradicted => Certificate.IsContradicted(Cost, LowerBound);
}
