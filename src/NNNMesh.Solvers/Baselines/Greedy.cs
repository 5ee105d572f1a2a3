using NNNMesh.Core.Problems;

namespace NNNMesh.Solvers.Baselines;

/// <summary>The paper's Algorithm 2: switch on the device that lowers the cost most, until none does. Ties go to the first device.</summary>
internal static class Greedy
{
    public const int MaxDevices = 1_000_000;

    public static Solution Solve(Problem problem, Action<int, double>? progress, CancellationToken cancellation)
    {
        // Switching a device on changes the cost by c + γp²/2 + γp·mismatch, which is a line in the mismatch.
        var changes = new LowestLine(
            [.. problem.Cost.Select((cost, i) => cost + Problem.Penalty(problem.Gamma, problem.PowerKw[i]))],
            Array.ConvertAll(problem.PowerKw, powerKw => problem.Gamma * powerKw));
        var on = new bool[problem.Count];
        var (mismatchKw, deviceCost) = (-problem.TargetKw, problem.BaseCost.Value);
        var stopReason = StopReason.Converged;
        for (var step = 1; step <= on.Length; step++)
        {
            var (device, change) = changes.At(mismatchKw);
            if (change >= 0 || cancellation.IsCancellationRequested)
            {
                stopReason = change >= 0 ? StopReason.Converged : StopReason.Cancelled;
                break;
            }

            changes.Remove(device);
            on[device] = true;
            mismatchKw += problem.PowerKw[device];
            deviceCost += problem.Cost[device];
            progress?.Invoke(step, deviceCost + Problem.Penalty(problem.Gamma, mismatchKw));
        }

        return new Solution(on, problem.CostOf(on), double.NegativeInfinity, stopReason);
    }
}
