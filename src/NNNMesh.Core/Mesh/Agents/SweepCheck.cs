using NNNMesh.Core.Input;
using NNNMesh.Core.Steps;

namespace NNNMesh.Core.Mesh.Agents;

/// <summary>Checks a child's sums before they are added, so that a fault is blamed where it entered the tree.</summary>
internal static class SweepCheck
{
    // Beyond any honest total, yet small enough that the penalty on it stays finite.
    private const double MaxTotal = 10.0 * Limits.MaxDevices * Limits.MaxMagnitude;
    private const double MaxMoment = 1e290;

    /// <summary>Flips go up and down, and are ranked outright and for each kW.</summary>
    private const int FlipLists = 4;

    /// <param name="step">Null for the survey.</param>
    public static bool IsPlausible(SweepSums sums, RunStep? step, int binCount) =>
        IsTotal(sums.FloorKw)
        && IsTotal(sums.AtPrice)
        && IsTotal(sums.Choice)
        && IsTotal(sums.Kept.GetValueOrDefault())
        && IsHistogram(sums.Histogram, binCount)
        && (sums.Draws is null || (step is AnnealStep && IsDraws(sums.Draws)))
        && HasPartFor(step, sums);

    private static bool HasPartFor(RunStep? step, SweepSums sums) => step switch
    {
        AnnealStep => sums.Neurons is { } neurons && IsNeurons(neurons),
        CircuitStep => true,
        PaperStep => sums.Paper is { IsFinite: true },
        GatherStep gather => sums.Core is { } core && IsCore(core, gather.ListLength),
        _ => sums.Survey is { } survey && IsSurvey(survey),
    };

    private static bool IsSurvey(SurveySums survey) =>
        IsCount(survey.DeviceCount)
        && survey.FreeCount is >= 0 and <= Limits.MaxDevices
        && IsSize(survey.SizeKw)
        && IsSize(survey.CostSize)
        && IsSize(survey.FreeSizeKw)
        && IsSize(survey.PowerSquaredSum);

    private static bool IsNeurons(NeuronSums neurons) =>
        IsTotal(neurons.PowerKw)
        && IsMoment(neurons.Offset)
        && IsSize(neurons.Slope)
        && IsSize(neurons.Softness)
        && IsSize(neurons.OffsetSquared);

    private static bool IsDraws(DrawSums draws) =>
        draws.Changes.Length == DrawSums.Count
        && IsSize(draws.CostSize)
        && draws.Turns.Length is 0 or DrawSums.Count
        && draws.Turns.All(turn => Math.Abs(turn) <= Limits.MaxDevices)
        && draws.Changes.All(change => IsTotal(change.Cost) && IsTotal(change.PowerKw));

    private static bool IsCore(CoreSums core, int listLength) =>
        core.CheapestLeftOut >= 0 && core.Groups.Count <= FlipLists * listLength && core.Groups.All(IsGroup);

    private static bool IsHistogram(IReadOnlyList<HistogramBin> bins, int binCount)
    {
        var lastIndex = -1;
        foreach (var bin in bins)
        {
            if (bin.Index <= lastIndex || bin.Index >= binCount || !IsBin(bin))
            {
                return false;
            }

            lastIndex = bin.Index;
        }

        return true;
    }

    private static bool IsBin(HistogramBin bin) =>
        IsCount(bin.Count) && bin.SizeKw is > 0 and <= MaxTotal && IsMoment(bin.FirstMoment) && IsSize(bin.SecondMoment);

    private static bool IsGroup(FlipGroup group) =>
        IsCount(group.Count)
        && group.PowerKw != 0
        && IsTotal(group.PowerKw)
        && IsMoment(group.Cost)
        && !(group.Turns?.Length > Math.Min(group.Count, FlipGroup.MaxTurns));

    private static bool IsCount(int count) => count is > 0 and <= Limits.MaxDevices;

    public static bool IsTotal(ExactTotals totals) => IsTotal(totals.Cost.Value) && IsTotal(totals.PowerKw);

    public static bool IsTotal(double value) => Math.Abs(value) <= MaxTotal;

    private static bool IsMoment(double value) => Math.Abs(value) <= MaxMoment;

    public static bool IsSize(double value) => value is >= 0 and <= MaxMoment;
}
