using NNNMesh.Core.Methods;

namespace NNNMesh.Solvers.Study;

/// <summary>The paper's score Q for one trial: 1 for the cheapest method, 0 for the dearest, and even steps between.</summary>
internal static class RankScore
{
    private const double Tie = 1e-9;

    /// <summary>The means over 100 trials in the paper's Table 1.</summary>
    public static IReadOnlyDictionary<Method, double> Published { get; } = new Dictionary<Method, double>
    {
        [Method.Sdp] = 0.9089,
        [Method.Greedy] = 0.8411,
        [Method.NnnDDa] = 0.7005,
        [Method.NnnD] = 0.5443,
        [Method.NnnCDa] = 0.2891,
        [Method.NnnC] = 0.2161,
        [Method.Hnn] = 0,
    };

    /// <summary>A method earns a point for each other that it beats and half for each that it ties, so tied methods share their mean rank.</summary>
    public static double[] Of(double[] costs) =>
        Array.ConvertAll(costs, cost => (costs.Sum(other => AreTied(cost, other) ? 0.5 : cost < other ? 1 : 0) - 0.5) / (costs.Length - 1));

    public static bool AreTied(double cost, double other) => Math.Abs(cost - other) <= Tie * Math.Max(Math.Abs(cost), Math.Abs(other));
}
