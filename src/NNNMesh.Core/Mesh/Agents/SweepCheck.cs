using NNNMesh.Core.Input;
using NNNMesh.Core.Steps;

namespace NNNMesh.Core.Mesh.Agents;

/// <summary>Checks a child's sums before they are added, so that a fault is blamed where it entered the tree.</summary>
internal static class SweepCheck
{
    // Beyond any honest total, yet small enough that the penalty on it stays finite.
    private const double MaxTotal = 10.0 * Limits.MaxDevices * Limits.MaxMagnitude;
    private const double MaxMoment = 1e290;

    /// <param name="step">Null for the survey.</param>
    public static bool IsPlausible(SweepSums sums, RunStep? step, int binCount) =>
        IsTotal(sums.FloorKw) && IsTotal(sums.AtPrice) && IsTotal(sums.Choice) && IsLadder(sums.Histogram, binCount)
        && (sums.Draws is null || (step is AnnealStep && sums.Draws.Changes.Length == DrawSums.Count && sums.Draws.Changes.All(IsTotal)))
        && step switch
        {
            AnnealStep => sums.Neurons is { } neurons && IsTotal(neurons.PowerKw) && IsMoment(neurons.Offset)
                && IsSize(neurons.Slope) && IsSize(neurons.Softness) && IsSize(neurons.OffsetSquared),
            PaperStep => sums.Paper is { IsFinite: true },
            GatherStep gather => sums.Core is { CheapestLeftOut: >= 0 } core && core.Groups.Count <= 4 * gather.ListLength && core.Groups.All(IsGroup),
            _ => sums.Survey is { DeviceCount: > 0 and <= Limits.MaxDevices, FreeCount: >= 0 and <= Limits.MaxDevices } survey
                && IsSize(survey.SizeKw) && IsSize(survey.CostSize) && IsSize(survey.FreeSizeKw) && IsSize(survey.PowerSquaredSum),
        };

    private static bool IsLadder(IReadOnlyList<HistogramBin> bins, int binCount)
    {
        var lastIndex = -1;
        foreach (var bin in bins)
        {
            if (bin.Index <= lastIndex || bin.Index >= binCount || bin.Count is <= 0 or > Limits.MaxDevices
                || !(bin.SizeKw is > 0 and <= MaxTotal && IsMoment(bin.FirstMoment) && IsSize(bin.SecondMoment)))
            {
                return false;
            }

            lastIndex = bin.Index;
        }

        return true;
    }

    private static bool IsGroup(FlipGroup group) =>
        group.Count is > 0 and <= Limits.MaxDevices && group.PowerKw != 0 && IsTotal(group.PowerKw) && IsMoment(group.Cost);

    private static bool IsTotal(Totals totals) => IsTotal(totals.Cost) && IsTotal(totals.PowerKw);

    private static bool IsTotal(double value) => Math.Abs(value) <= MaxTotal;

    private static bool IsMoment(double value) => Math.Abs(value) <= MaxMoment;

    private static bool IsSize(double value) => value is >= 0 and <= MaxMoment;
}
