using NNNMesh.Core.Exact;
using NNNMesh.Core.Problems;

namespace NNNMesh.Cli.Solving;

/// <summary>
/// Compiling the exact search takes hundreds of times as long as a small solve. A toy problem has that done on another
/// core while the fleet is read, which also keeps it out of the reported time.
/// </summary>
internal static class WarmUp
{
    private const int DeviceCount = 40;

    public static Thread Start()
    {
        var thread = new Thread(SolveToy) { IsBackground = true };
        thread.Start();
        return thread;
    }

    private static void SolveToy()
    {
        var (powerKw, cost) = (new double[DeviceCount], new double[DeviceCount]);
        for (var i = 0; i < DeviceCount; i++)
        {
            (powerKw[i], cost[i]) = (10 + (0.7 * i), 10 + (0.7 * i) + (i * 7 % 11));
        }

        ExactSearch.Solve(new Problem(powerKw, cost, TargetKw: 400.03, Gamma: 100), new ExactLimits());
    }
}
