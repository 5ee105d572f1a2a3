using NNNMesh.Core.Mesh.Graphs;
using NNNMesh.Core.Steps;

namespace NNNMesh.Core.Mesh.Supervision;

/// <summary>Where a dispatch's annealing ended.</summary>
/// <param name="Price">The best price.</param>
/// <param name="MeanPrice">The mean of the prices that the agents hold.</param>
/// <param name="Scale">The temperature, as a price, that the convex stages reached; 0 without annealing.</param>
internal sealed record AnnealingEnd(double Price, double MeanPrice, double Scale);

/// <summary>Sets each annealing stage from the last one's sums. Every setting is a ratio, so units do not matter.</summary>
/// <remarks>
/// A cold plan has six convex stages, which find the price, and then four hardened ones, in which large devices take
/// a corner. A warm plan that will be polished has one convex stage, from where the last dispatch ended.
/// </remarks>
internal sealed class AnnealingPlan(
    SurveyFindings survey, Layout layout, double targetKw, AnnealingEnd? warm, bool willPolish)
{
    private const int ColdStages = 10;
    private const int ConvexStages = 6;
    private const int WarmStages = 1;
    private const int ColdRounds = 6;
    private const int WarmRounds = 4;

    /// <summary>Added to a stage when the last one left the prices further apart than half the temperature.</summary>
    private const int ExtraRounds = 2;

    // The temperature is steered so that Σx(1 − x) falls between these. Then a draw strays in a handful of devices,
    // whatever the fleet's size, and a few very dear or very large units have no say in the scale.
    private const double FirstSoftness = 6;
    private const double LastSoftness = 1.5;
    private const double FastestCooling = 8;
    private const double FastestHeating = 2;

    /// <summary>The part of the temperature that all share. It lets small devices stray, and fill the mismatch.</summary>
    private const double SharedPart = 0.4;

    /// <summary>How many temperatures a price may move between stages, and how many it may stray within one.</summary>
    private const double Stride = 5;
    private const double Reach = 20;

    /// <summary>A device with more than an eighth of the fleet's slope becomes concave, and must take a corner.</summary>
    private const double HardeningBesideSlope = 8;

    private readonly int stages = warm is not null && willPolish ? WarmStages : ColdStages;

    /// <summary>The mean of the agents' prices, once they hold any.</summary>
    private double? meanPrice = warm?.Scale > 0 ? warm.MeanPrice : null;

    /// <summary>How hard the links pull the agents' prices together.</summary>
    private double stiffness = 3;

    /// <summary>The mean price that the stage starts from.</summary>
    private double centre;

    /// <summary>The temperature, as a price.</summary>
    private double scale;
    private double lastConvexScale;
    private double hardening;
    private int stagesDone;

    public AnnealingEnd End(double price) => new(price, meanPrice ?? price, lastConvexScale);

    /// <summary>The stage to run after these findings, or null when the annealing is over.</summary>
    /// <param name="slack">The best cost less the bound.</param>
    public AnnealStep? Next(Findings findings, PriceProbe probe, double slack)
    {
        var rounds = warm is null ? ColdRounds : WarmRounds;
        if (findings.Neurons is { } sums)
        {
            var offset = sums.Offset / layout.Places.Count;
            var variance = (sums.OffsetSquared / layout.Places.Count) - (offset * offset);
            if (variance > 0.25 * scale * scale)
            {
                stiffness *= 2;
                rounds += ExtraRounds;
            }

            meanPrice = centre + offset;
            Follow(sums, meanPrice.Value, probe);
        }
        else
        {
            centre = probe.Price;
            scale = FirstScale(findings.Bracket, probe, slack);
        }

        if (stagesDone == stages || survey.FreeCount == 0)
        {
            return null;
        }

        stagesDone++;
        return Step(rounds, probe);
    }

    private double FirstScale(PriceBracket bracket, PriceProbe probe, double slack)
    {
        if (warm?.Scale > 0)
        {
            return warm.Scale;
        }

        // Where every price near the target is zero, only the slack gives a scale.
        var priceScale = 0.5 * Math.Max(Math.Abs(probe.Price), bracket.PriceDeviation);
        return priceScale > 0 ? priceScale : slack / survey.FreeSizeKw;
    }

    /// <summary>Moves the temperature towards the wanted softness, and all prices by one clipped Newton step.</summary>
    private void Follow(NeuronSums sums, double price, PriceProbe probe)
    {
        var slope = sums.Slope + (1 / survey.Gamma);
        var newton = (targetKw - sums.PowerKw - (price / survey.Gamma)) / slope;
        var lastScale = scale;
        var wanted = FirstSoftness * Math.Pow(LastSoftness / FirstSoftness, (double)stagesDone / (ColdStages - 1));
        centre = price + Math.Clamp(newton, -Stride * scale, Stride * scale);
        scale *= Math.Clamp(wanted / Math.Max(sums.Softness, double.Epsilon), 1 / FastestCooling, FastestHeating);
        if (stagesDone < ConvexStages)
        {
            lastConvexScale = scale;

            // A convex stage's price lies near the histogram's, and the nearer the colder it is.
            var leeway = probe.High - probe.Low + (Stride * scale);
            centre = probe.Price + Math.Clamp((centre - probe.Price) * Math.Min(1, scale / lastScale), -leeway, leeway);
            return;
        }

        if (stagesDone == ConvexStages)
        {
            hardening = Math.Min(survey.Gamma, HardeningBesideSlope / slope);
        }

        // Once a large device takes a corner the price may have far to go, and heat lengthens its stride.
        scale = Math.Max(scale, Math.Min(Math.Abs(newton), 2 * FastestHeating * lastScale));
    }

    private AnnealStep Step(int rounds, PriceProbe probe)
    {
        // Colder than this, ties would not soften at all and prices would be lost in rounding.
        scale = Math.Clamp(scale, (1e-9 * Math.Abs(centre)) + 1e-90, 1e100);

        // An agent's typical imbalance then moves its price by a fraction of the temperature.
        var imbalanceKw = Math.Sqrt(survey.PowerSquaredSum / layout.Places.Count);
        return new AnnealStep(
            survey.Gamma,
            rounds,
            centre,
            Shift: centre - (meanPrice ?? centre),
            Reach: Reach * scale,
            Theta: SharedPart * scale * survey.FreeSizeKw / survey.FreeCount,
            ThetaPerKw: (1 - SharedPart) * scale,
            Rho: stiffness * imbalanceKw / (scale * Math.Max(1, layout.MeanDegree)),
            probe,
            hardening);
    }
}
