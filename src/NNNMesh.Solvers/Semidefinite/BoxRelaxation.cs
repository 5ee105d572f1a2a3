using NNNMesh.Core.Problems;

namespace NNNMesh.Solvers.Semidefinite;

/// <summary>The optimum over 0 ≤ x ≤ 1, at which no more than one device is part on.</summary>
/// <param name="Marginal">That device, if there is one.</param>
internal sealed record BoxRelaxation(double[] X, double Price, int? Marginal)
{
    public static BoxRelaxation Solve(Problem problem)
    {
        var (powerKw, gamma) = (problem.PowerKw, problem.Gamma);
        var x = new double[problem.Count];
        var shortfallKw = default(CompensatedSum);
        shortfallKw.Add(problem.TargetKw);
        for (var i = 0; i < x.Length; i++)
        {
            x[i] = powerKw[i] < 0 || (powerKw[i] == 0 && problem.Cost[i] < 0) ? 1 : 0;
            shortfallKw.Add(-powerKw[i] * x[i]);
        }

        // From the least power, raise it by the cheapest kW first, until a kW costs what the penalty pays for it.
        var order = Enumerable.Range(0, x.Length).Where(i => powerKw[i] != 0).ToArray();
        var prices = Array.ConvertAll(order, i => problem.Cost[i] / powerKw[i]);
        Array.Sort(prices, order);
        for (var rank = 0; rank < order.Length; rank++)
        {
            var i = order[rank];
            var part = (shortfallKw.Value - (prices[rank] / gamma)) / Math.Abs(powerKw[i]);
            if (part <= 0)
            {
                break;
            }

            if (part < 1)
            {
                x[i] = powerKw[i] > 0 ? part : 1 - part;
                return new BoxRelaxation(x, prices[rank], i);
            }

            x[i] = 1 - x[i];
            shortfallKw.Add(-Math.Abs(powerKw[i]));
        }

        return new BoxRelaxation(x, gamma * shortfallKw.Value, null);
    }
}
