using NNNMesh.Core.Mesh.Graphs;
using NNNMesh.Core.Mesh.Messages;

namespace NNNMesh.Core.Mesh.Supervision;

/// <summary>Where a dispatch's annealing ended.</summary>
/// <param name="Price">The best price.</param>
/// <param name="MeanPrice">The mean of the prices that the agents hold.</param>
/// <param name="Scale">The last temperature, as a price; 0 when there was no annealing.</param>
internal sealed record Temper(double Price, double MeanPrice, double Scale);

internal static class Tune
{
    public static Dictionary<string, double> Values { get; } = [];
    public static double Get(string name, double value) => Values.GetValueOrDefault(name, value);
}

/// <summary>Sets each annealing stage from the last one's sums. Every setting is a ratio of those, so no choice of units matters.</summary>
internal sealed class AnnealingPlan(SurveyFindings survey, Layout layout, double targetKw, Temper? warm, bool willPolish)
{
    private readonly double meanSizeKw = survey.FreeSizeKw / Math.Max(1, survey.FreeCount);
    private readonly int stages = warm is not null && willPolish ? 2 : (int)Tune.Get("stages", 10);
    private AnnealStep? last;
    private double scale;
    private double stiffness = Tune.Get("kappa", 1);
    private double? meanPrice = warm?.Scale > 0 ? warm.MeanPrice : null;
    private int stage;

    public Temper Temper(double price) => new(price, meanPrice ?? price, scale);

    public AnnealStep? Next(Findings findings, PriceProbe probe, double slack)
    {
        var centre = probe.Price;
        var width = findings.Bracket.High - findings.Bracket.Low;
        var rounds = warm is null ? (int)Tune.Get("rounds", 6) : 4;
        if (findings.Neurons is { } sums)
        {
            var hosts = layout.Places.Count;
            var offset = sums.Offset / hosts;
            var disagreement = Math.Sqrt(Math.Max(0, (sums.OffsetSquared / hosts) - (offset * offset)));
            meanPrice = last!.Centre + offset;
            if (stage == stages)
            {
                return null;
            }

            var newton = (targetKw - sums.PowerKw - (meanPrice.Value / survey.Gamma)) / (sums.Slope + (1 / survey.Gamma));
            var previous = scale;
            var progress = (double)stage / (stages - 1);
            var wanted = Tune.Get("n0", 4) * Math.Pow(Tune.Get("n1", 0.7) / Tune.Get("n0", 4), progress);
            scale *= Math.Clamp(wanted / Math.Max(sums.Softness, 1e-9), 1 / Tune.Get("cool", 8), Tune.Get("heat", 2));
            var lead = (meanPrice.Value + Math.Clamp(newton, -2 * previous, 2 * previous) - probe.Price) * Math.Min(1, scale / previous);
            centre = probe.Price + Math.Clamp(lead, -width - (Tune.Get("lead", 3) * scale), width + (Tune.Get("lead", 3) * scale));
            if (disagreement > Tune.Get("agree", 0.5) * previous)
            {
                stiffness *= 2;
                rounds += 2;
            }
        }
        else
        {
            scale = warm?.Scale > 0 ? warm.Scale : Tune.Get("s0", 0.2) * Math.Max(Math.Abs(probe.Price), findings.Bracket.PriceDeviation);
            scale = scale > 0 ? scale : slack / survey.FreeSizeKw;
        }

        if (survey.FreeCount == 0)
        {
            return null;
        }

        stage++;
        scale = Math.Clamp(scale, (1e-9 * Math.Abs(centre)) + 1e-90, 1e100);
        var w = Tune.Get("w", 0.5);
        var imbalanceKw = Math.Sqrt(survey.PowerSquaredSum / layout.Places.Count);
        var rho = stiffness * imbalanceKw / (scale * Math.Max(1, layout.MeanDegree));
        return last = new AnnealStep(survey.Gamma, rounds, centre, centre - (meanPrice ?? centre), Tune.Get("reach", 20) * scale, w * scale * meanSizeKw, (1 - w) * scale, rho, probe);
    }
}
