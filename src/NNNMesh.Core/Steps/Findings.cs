using NNNMesh.Core.Paper;

namespace NNNMesh.Core.Steps;

/// <summary>The step of the price ladder in which supply meets the target.</summary>
/// <param name="BelowKw">The fleet's power with the price at <paramref name="Low"/>.</param>
/// <param name="InsideKw">The power of the <paramref name="Count"/> devices priced from there to <paramref name="High"/>.</param>
internal sealed record PriceBracket(double Low, double High, double BelowKw, double InsideKw, int Count, double MeanPrice, double PriceDeviation);

/// <summary>The best of a step's choices. Its cost is the whole of f.</summary>
internal sealed record Candidate(int Number, double Cost, double PowerKw);

/// <summary>The size of the problem.</summary>
internal sealed record SurveyFindings(double Gamma, int FreeCount, double FreeSizeKw, double PowerSquaredSum);

/// <summary>How a polish sweep ended.</summary>
/// <param name="PriceBound">g(λ) at the sweep's price, which flips are costed from.</param>
internal sealed record PolishFindings(double PriceBound);

/// <summary>All that the dispatcher learns from a sweep: fleet-wide figures. One of the last four parts is set.</summary>
internal sealed record Findings(
    double LowerBound, PriceBracket Bracket, Candidate Best, SurveyFindings? Survey, NeuronSums? Neurons, PolishFindings? Polish, PaperSums? Paper)
{
    public bool IsSound =>
        double.IsFinite(LowerBound + Best.Cost + Best.PowerKw + Bracket.Low + Bracket.High + Bracket.BelowKw + Bracket.InsideKw + Bracket.MeanPrice + Bracket.PriceDeviation)
        && Best.Number is >= 0 and <= DrawSums.Count
        && (Survey is null || (Survey.Gamma > 0 && double.IsFinite(Survey.Gamma + Survey.FreeSizeKw + Survey.PowerSquaredSum)))
        && double.IsFinite(Polish?.PriceBound ?? 0)
        && Neurons?.IsFinite != false
        && Paper?.IsFinite != false;
}
