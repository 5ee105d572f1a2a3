using NNNMesh.Core.Problems;

namespace NNNMesh.Core.Tests.Exact;

/// <summary>The textbook table of the least cost of each total power, for problems whose powers are whole and positive.</summary>
internal static class WholeNumberOracle
{
    public static double Optimum(Problem problem)
    {
        var least = new double[(int)problem.PowerKw.Sum() + 1];
        least.AsSpan(1).Fill(double.PositiveInfinity);
        var reached = 0;
        foreach (var (powerKw, cost) in problem.PowerKw.Zip(problem.Cost))
        {
            var size = (int)powerKw;
            for (var total = reached; total >= 0; total--)
            {
                least[total + size] = double.MinNative(least[total + size], least[total] + cost);
            }

            reached += size;
        }

        return problem.BaseCost.Value + least.Select((cost, total) => cost + Problem.Penalty(problem.Gamma, total - problem.TargetKw)).Min();
    }
}
