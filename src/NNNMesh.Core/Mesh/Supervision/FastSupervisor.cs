using NNNMesh.Core.Mesh.Dispatching;
using NNNMesh.Core.Mesh.Graphs;
using NNNMesh.Core.Problems;
using NNNMesh.Core.Steps;

namespace NNNMesh.Core.Mesh.Supervision;

/// <summary>Runs nnn-d-fast: annealing stages, then ever wider polish sweeps, until the certificate closes or a limit is reached.</summary>
/// <param name="isSteady">The target is the last dispatch's.</param>
internal sealed class FastSupervisor(DispatchRequest request, double targetKw, Layout layout, AnnealingEnd? warm, bool isSteady)
    : Supervisor(targetKw, warm?.Price ?? 0)
{
    public const int FirstListLength = 32;
    public const int LongestListLength = 2048;

    // Less than this is rounding, and no reason to switch anything.
    private const double LeastGain = 1e-12;

    // An answer left unproved could otherwise be bettered by a hair at every step, and the relays would never rest.
    private const double LeastGainWhenSteady = 1e-6;

    private AnnealingPlan? annealing;
    private int listLength;

    public AnnealingEnd AnnealingEnd => annealing?.AnnealingEnd(Probe.Price) ?? warm ?? new AnnealingEnd(Probe.Price, 0, 0);

    protected override bool Prefers(Candidate candidate) => candidate.Cost < Best.Cost - ((isSteady ? LeastGainWhenSteady : LeastGain) * Math.Abs(Best.Cost));

    protected override RunStep? Plan(Findings findings)
    {
        if (Certificate.ProvesOptimal(Best.Cost, LowerBound))
        {
            StopReason = StopReason.Optimal;
            return null;
        }

        StopReason = StopReason.Converged;
        if (findings.Polish is { } polish)
        {
            return Widen(polish);
        }

        annealing ??= new AnnealingPlan(Survey, layout, TargetKw, warm, request.Polish);
        return annealing.Next(findings, Probe, Best.Cost - LowerBound) ?? (RunStep?)(request.Polish ? Gather(FirstListLength, findings.LowerBound) : null);
    }

    private GatherStep? Widen(PolishFindings polish)
    {
        if (isSteady && Certificate.Gap(Best.Cost, LowerBound) <= LeastGainWhenSteady)
        {
            return null;
        }

        StopReason = StopReason.CoreLimit;
        return listLength < LongestListLength ? Gather(4 * listLength, polish.PriceBound) : null;
    }

    /// <summary>The bound at the coming sweep's price is not known yet. The last one, at a rougher price, is seldom higher.</summary>
    private GatherStep Gather(int length, double lastPriceBound) => new(1.05 * (Best.Cost - lastPriceBound), listLength = length, Probe);
}
