using NNNMesh.Core.Problems;
using NNNMesh.Core.Steps;

namespace NNNMesh.Core.Mesh.Supervision;

/// <summary>
/// Runs nnn-d-fast under circuits: sweeps that find a price for each shared one, then ever wider polish sweeps.
/// </summary>
/// <remarks>
/// The best choice keeps the limits, or else is the survey's, which has as little on as possible. Only in the first case
/// do bounds that rest on the limits count. When the widest polish has found no such choice, the limits are relaxed.
/// </remarks>
/// <param name="isWarm">It is one step of many, so it settles for a small gap.</param>
/// <param name="isSteady">The target is the last dispatch's.</param>
internal sealed class CircuitSupervisor(double targetKw, double[] startPrices, bool isWarm, bool isSteady)
    : Supervisor(targetKw, startPrices[0])
{
    private const double WarmGap = 1e-4;

    /// <summary>With nothing left out, a larger gap than this means that the root's own search met its limits.</summary>
    private const double RoundingGap = 1e-6;
    private const int MaxPriceSweeps = 4;

    /// <summary>
    /// Prices are good enough once the steps next to them are lumped no more than a first list can make up for.
    /// </summary>
    private const int FineLump = FastSupervisor.FirstListLength / 2;

    private bool keepsLimits;
    private bool isRelaxed;
    private bool hasRepeated;
    private int priceSweeps;
    private int listLength;

    /// <summary>The price in each node.</summary>
    public double[] Prices { get; private set; } = startPrices;

    public override bool Accepts(Findings findings, RunStep? step) =>
        base.Accepts(findings, step)
        && (step is GatherStep ? findings.Circuits is null : findings.Circuits?.Prices.Length == Prices.Length);

    protected override double BoundIn(Findings findings) =>
        findings.Survey is not null || keepsLimits || findings.Circuits!.HasChoice ? findings.LowerBound : double.MinValue;

    protected override bool Prefers(Candidate candidate, Findings findings)
    {
        var circuits = findings.Circuits!;
        if (!circuits.HasChoice || !keepsLimits)
        {
            return circuits.HasChoice;
        }

        // Under a steady target, an answer that was good enough at the last step stays, or the relays would never rest.
        var isSettled = isSteady && !circuits.IsComplete && Certificate.Gap(Best.Cost, findings.LowerBound) <= WarmGap;
        return !isSettled && FastSupervisor.IsGain(candidate, Best, isSteady);
    }

    protected override RunStep? Plan(Findings findings)
    {
        var circuits = findings.Circuits!;
        keepsLimits |= circuits.HasChoice;
        Prices = circuits.Prices;
        var gap = Certificate.Gap(Best.Cost, LowerBound);
        var isProved = keepsLimits && Certificate.ProvesOptimal(Best.Cost, LowerBound);
        StopReason = isProved ? StopReason.Optimal : StopReason.Converged;
        var goodGap = isWarm ? WarmGap : circuits.IsComplete ? RoundingGap : 0;
        var isGood = keepsLimits && listLength > 0 && gap <= goodGap;
        if (isProved || (isGood && (isWarm || hasRepeated)))
        {
            return null;
        }

        if (isGood)
        {
            // All that is left is the margin for split ties, and the new prices are clear of those.
            hasRepeated = true;
            return new CircuitStep(Prices, listLength, FastSupervisor.SlackFor(Best.Cost, circuits.PriceBound), isRelaxed, Probe);
        }

        if (listLength == 0 && circuits.MarginalCount > FineLump && priceSweeps++ < MaxPriceSweeps)
        {
            return new CircuitStep(Prices, ListLength: 0, Slack: 0, isRelaxed, Probe);
        }

        // Until a polish has given the bound at its own prices, or an answer, nothing limits the slack.
        var slack = listLength > 0 && keepsLimits ? FastSupervisor.SlackFor(Best.Cost, circuits.PriceBound) : double.MaxValue;
        if (listLength < FastSupervisor.LongestListLength && !circuits.IsComplete)
        {
            listLength = listLength == 0 ? FastSupervisor.FirstListLength : FastSupervisor.ListGrowth * listLength;
            return new CircuitStep(Prices, listLength, slack, isRelaxed, Probe);
        }

        StopReason = StopReason.CoreLimit;
        if (keepsLimits)
        {
            return null;
        }

        isRelaxed = true;
        keepsLimits = true;
        return new CircuitStep(Prices, listLength, slack, isRelaxed, Probe);
    }
}
