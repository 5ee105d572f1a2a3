using NNNMesh.Core.Circuits;
using NNNMesh.Core.Problems;

namespace NNNMesh.Solvers.Baselines;

/// <summary>Tries every choice under circuits. It looks at the limits only for one that would be the best so far.</summary>
internal static class LimitedBruteForce
{
    public static Solution Solve(
        Problem problem, FleetCircuits circuits, Action<int, double>? progress, CancellationToken cancellation)
    {
        var limits = circuits.Tree.Limits;
        var bitsOfNode = BitsOfNodes(problem.Count, circuits);
        var witness = circuits.Witness.Index().Sum(device => device.Item ? 1 << device.Index : 0);
        return BruteForce.Solve(problem, progress, new BruteForce.Restriction(witness, Fits), cancellation);

        bool Fits(int choice)
        {
            for (var node = 1; node < limits.Length; node++)
            {
                if (!limits[node].Contains(LoadKw(choice, node)))
                {
                    return false;
                }
            }

            return true;
        }

        double LoadKw(int choice, int node)
        {
            var loadKw = 0.0;
            for (var bits = choice & bitsOfNode[node]; bits != 0; bits &= bits - 1)
            {
                loadKw += problem.PowerKw[int.TrailingZeroCount(bits)];
            }

            return loadKw;
        }
    }

    /// <summary>A bit for each device in or below each node.</summary>
    private static int[] BitsOfNodes(int deviceCount, FleetCircuits circuits)
    {
        var bits = new int[circuits.Tree.Count];
        for (var device = 0; device < deviceCount; device++)
        {
            for (var node = circuits.NodeOf(device); node != CircuitTree.None; node = circuits.Tree.Parents[node])
            {
                bits[node] |= 1 << device;
            }
        }

        return bits;
    }
}
