using NNNMesh.Core.Problems;

namespace NNNMesh.Testing;

/// <summary>The plainest possible oracle.</summary>
internal static class Enumeration
{
    public static double Optimum(Problem problem)
    {
        var on = new bool[problem.Count];
        var best = double.PositiveInfinity;
        for (var choice = 0; choice < 1 << problem.Count; choice++)
        {
            for (var i = 0; i < on.Length; i++)
            {
                on[i] = ((choice >> i) & 1) == 1;
            }

            best = Math.Min(best, problem.CostOf(on));
        }

        return best;
    }
}
