using NNNMesh.Core.Fast;
using NNNMesh.Core.Mesh.Dispatching;
using NNNMesh.Core.Mesh.Graphs;
using NNNMesh.Core.Problems;
using NNNMesh.Core.Steps;

namespace NNNMesh.Core.Mesh.Supervision;

/// <summary>Runs nnn-d-fast: annealing stages, then ever wider polish sweeps. It stops once the answer is proved.</summary>
/// <param name="warm">Where the last dispatch's annealing ended, or null for a cold start.</param>
/// <param name="isSteady">The target is the last dispatch's.</param>
internal sealed class FastSupervisor(
    DispatchRequest request, double targetKw, Layout layout, AnnealingEnd? warm, bool isSteady)
    : Supervisor(targetKw, warm?.Price ?? 0)
{
    public const int FirstListLength = 32;
    public const int LongestListLength = 2048;
    public const int ListGrowth = 4;

    // Less than this is rounding, and no reason to switch anything.
    private const double LeastGain = 1e-12;

    // An answer left unproved could otherwise be bettered by a hair at every step, and the relays would never rest.
    private const double LeastGainWhenSteady = 1e-6;

    // The bound at the coming sweep's price is not known yet. The last one, at a rougher price, is seldom higher.
    private const double SlackAllowance = 1.05;

    /// <summary>With fewer tied devices than this for each agent, the agents cannot even out the turns among their own.</summary>
    private const int FewTiedDevices = 8;

    private AnnealingPlan? annealing;

    /// <summary>The first bracket that held several devices, all of one price. Later ones look inside it.</summary>
    private PriceBracket? tie;
    private bool isBestDrawn;
    private bool isDealing;
    private int listLength;

    /// <summary>What the next dispatch may start from.</summary>
    public AnnealingEnd AnnealingEnd => annealing?.End(Probe.Price) ?? warm ?? new AnnealingEnd(Probe.Price, 0, 0);

    public static bool IsGain(Candidate candidate, Candidate best, bool isSteady)
    {
        var leastGain = isSteady ? LeastGainWhenSteady : LeastGain;
        return candidate.Cost < best.Cost - (leastGain * Math.Abs(best.Cost));
    }

    /// <summary>It is never negative, since an agent takes a negative cost of the flips left out for misconduct.</summary>
    public static double SlackFor(double bestCost, double lastPriceBound) =>
        Math.Max(0, SlackAllowance * (bestCost - lastPriceBound));

    protected override bool Prefers(Candidate candidate, Findings findings)
    {
        var isPreferred = isDealing ? !IsGain(Best, candidate, isSteady: false) : IsGain(candidate, Best, isSteady);
        isBestDrawn = isPreferred ? findings.Neurons is not null : isBestDrawn;
        return isPreferred;
    }

    protected override RunStep? Plan(Findings findings)
    {
        var bracket = findings.Bracket;
        tie ??= bracket.Count > 1 && bracket.PriceDeviation <= TieSplit.WidthAt(bracket.MeanPrice) ? bracket : null;
        if (Certificate.ProvesOptimal(Best.Cost, LowerBound))
        {
            StopReason = StopReason.Optimal;
            return Deal(findings);
        }

        StopReason = StopReason.Converged;
        if (findings.Polish is { } polish)
        {
            return Widen(polish);
        }

        annealing ??= new AnnealingPlan(Survey, layout, TargetKw, warm, request.Polish);
        if (annealing.Next(findings, Probe, Best.Cost - LowerBound) is { } stage)
        {
            return stage;
        }

        return request.Polish ? Gather(FirstListLength, findings.LowerBound) : null;
    }

    /// <summary>
    /// A draw that is optimal takes its share of a tie at random. A polish takes it in turn, and switches no more than it must.
    /// </summary>
    private GatherStep? Deal(Findings findings)
    {
        var isSpread = layout.Places.Count > 1 && tie?.Count < FewTiedDevices * layout.Places.Count;
        isDealing = isSpread && request.Polish && isBestDrawn && !isDealing;
        if (!isDealing)
        {
            return null;
        }

        var slack = SlackFor(Best.Cost, findings.LowerBound) + (TieSplit.WidthAt(tie!.MeanPrice) * Survey.FreeSizeKw);
        return new GatherStep(slack, FirstListLength, Probe with { Price = tie.MeanPrice });
    }

    private GatherStep? Widen(PolishFindings polish)
    {
        // A bound above the cost only stays so, however wide the core.
        var gap = Certificate.Gap(Best.Cost, LowerBound);
        if (gap < 0 || (isSteady && gap <= LeastGainWhenSteady))
        {
            return null;
        }

        StopReason = StopReason.CoreLimit;
        return listLength < LongestListLength ? Gather(ListGrowth * listLength, polish.PriceBound) : null;
    }

    private GatherStep Gather(int length, double lastPriceBound)
    {
        listLength = length;
        return new GatherStep(SlackFor(Best.Cost, lastPriceBound), length, Probe);
    }
}
