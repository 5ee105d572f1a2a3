using NNNMesh.Core.Problems;

namespace NNNMesh.Core.Exact;

/// <summary>Passes over a growing core, with ever wider lists of states, lower the best cost and raise the bound until they meet.</summary>
internal sealed class PassSchedule(CentredProblem centred, SearchLedger ledger, ExactLimits limits)
{
    private const int FirstCoreSize = 32;
    private const int FirstWidth = 256;
    private const int OrderCount = 3;

    private int width = Math.Min(FirstWidth, limits.MaxWidth);
    private CountSplit? countSplit;
    private long countSplitDue;

    /// <summary>Whether the search may give up on meeting a giant device.</summary>
    public bool YieldsToGiant { get; init; }

    public bool SplitsOnCount { get; init; }

    /// <summary>Returns the giant, or null when the search is over.</summary>
    public int? Run()
    {
        if (ledger.IsProved)
        {
            return null;
        }

        var candidates = new Candidates(centred);
        var pass = new CorePass(centred, ledger, limits.MaxWidth);
        var (coreSize, failures, failuresAtFullWidth) = (FirstCoreSize, 0, 0);
        while (Narrow(candidates))
        {
            if (YieldsToGiant && failures >= OrderCount && candidates.Giant() is { } giant)
            {
                return giant;
            }

            var devices = candidates.Cheapest(coreSize, out var othersCost);
            var coreBound = pass.Run(new FlipCore(centred, devices), (FlipOrder)(failures % OrderCount), width, candidates.Floor);
            ledger.RaiseBound(Math.Min(coreBound, othersCost + candidates.Floor));
            ledger.Spend((PassPlan.WorkPerFlip * devices.Length) + (candidates.Count / 8));

            var isCoreSolved = coreBound >= ledger.Cutoff;
            if (isCoreSolved ? coreSize == limits.MaxCoreSize : width == limits.MaxWidth && ++failuresAtFullWidth == OrderCount)
            {
                ledger.Stop ??= StopReason.MemoryLimit;
            }

            coreSize = Math.Min(coreSize * (isCoreSolved ? 8 : 2), limits.MaxCoreSize);
            if (!isCoreSolved && !ledger.IsOver)
            {
                failures++;
                ledger.CostLattice = CostLattice.Of(centred, candidates);
                SplitOnCount(candidates);
                width = Math.Min(2 * width, limits.MaxWidth);
            }
        }

        return null;
    }

    /// <summary>Applies the bounds that hold for all candidates at once. False when the search is over.</summary>
    private bool Narrow(Candidates candidates)
    {
        if (!ledger.IsProved)
        {
            candidates.Narrow(ledger.Cutoff);
            ledger.NoteStep(candidates.StepKw);
            ledger.RaiseBound(candidates.Count == 0 ? double.PositiveInfinity : candidates.Floor);
        }

        return !ledger.IsOver;
    }

    /// <summary>It gets no more work than the passes have had, so it at most doubles the time of a fleet that it cannot help.</summary>
    private void SplitOnCount(Candidates candidates)
    {
        var hasRoom = width <= limits.MaxWidth / 2 && candidates.Count <= 4L * limits.MaxCoreSize;
        if (!SplitsOnCount || !hasRoom || ledger.Settled == 0 || ledger.Work < Math.Max(countSplitDue, (long)CountSplit.WorkPerDevice * candidates.Count))
        {
            return;
        }

        countSplit ??= new CountSplit(centred, candidates, ledger);
        countSplit.Search(new ExactLimits { MaxMemoryBytes = limits.MaxMemoryBytes / 2, MaxWork = ledger.Work / 2 });
        ledger.RaiseBound(countSplit.Bound);
        countSplitDue = 2 * ledger.Work;
    }
}
