using NNNMesh.Core.Methods;
using NNNMesh.Core.Problems;

namespace NNNMesh.Solvers.Study;

/// <summary>The example whose trajectories the paper draws. Its optimum is (1, 0).</summary>
internal static class TwoDeviceExample
{
    public static Problem Problem { get; } = new([3, 1], [2, 1], 2.8, 4);

    public static AnnealingOptions Options { get; } = new() { Stages = 15, CurvatureRule = CurvatureRule.Given, Curvatures = [-10] };
}
