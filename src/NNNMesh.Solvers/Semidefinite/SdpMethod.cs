using NNNMesh.Core.Problems;

namespace NNNMesh.Solvers.Semidefinite;

/// <summary>The paper's Algorithm 3: relax, then switch devices on in order of their relaxed x until one fails to lower the cost.</summary>
internal static class SdpMethod
{
    public const int MaxDevices = 1_000_000;

    public static Solution Solve(Problem problem, Action<int, double>? progress, CancellationToken cancellation)
    {
        var relaxed = ShorRelaxation.Solve(problem, cancellation);
        var stopReason = cancellation.IsCancellationRequested ? StopReason.Cancelled : StopReason.Converged;

        // Where x ties, the device that gains most at the price goes first, as it would on an interior-point solver's path.
        var order = Enumerable.Range(0, problem.Count).OrderByDescending(i => relaxed.X[i]).ThenBy(i => problem.Cost[i] - (relaxed.Price * problem.PowerKw[i]));
        var on = new bool[problem.Count];
        var mismatchKw = -problem.TargetKw;
        foreach (var i in order)
        {
            if (problem.Cost[i] + (problem.Gamma * problem.PowerKw[i] * (mismatchKw + (problem.PowerKw[i] / 2))) >= 0)
            {
                break;
            }

            on[i] = true;
            mismatchKw += problem.PowerKw[i];
        }

        var cost = problem.CostOf(on);
        progress?.Invoke(1, cost);
        return new Solution(on, cost, relaxed.Bound, stopReason);
    }
}
