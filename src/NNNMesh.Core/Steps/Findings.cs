using NNNMesh.Core.Paper;

namespace NNNMesh.Core.Steps;

/// <summary>The bin of the price histogram in which supply meets the target.</summary>
/// <param name="BelowKw">The fleet's power with the price at <paramref name="Low"/>.</param>
/// <param name="InsideKw">The power of the <paramref name="Count"/> devices priced inside the bin.</param>
internal sealed record PriceBracket(
    double Low, double High, double BelowKw, double InsideKw, int Count, double MeanPrice, double PriceDeviation)
{
    public bool IsFinite => double.IsFinite(Low + High + BelowKw + InsideKw + MeanPrice + PriceDeviation);
}

/// <summary>One of a step's choices. Its cost is the whole of f.</summary>
/// <param name="Number">The draw's number, or 0 for the step's own choice.</param>
/// <param name="Margin">How far cancellation may have moved the cost. It is 0 unless that matters.</param>
internal sealed record Candidate(int Number, double Cost, double PowerKw, double Margin = 0)
{
    public double HighestCost => Cost + Margin;

    public bool IsSound => double.IsFinite(HighestCost + PowerKw) && Margin >= 0 && Number is >= 0 and <= DrawSums.Count;
}

/// <summary>The size of the problem.</summary>
internal sealed record SurveyFindings(double Gamma, int FreeCount, double FreeSizeKw, double PowerSquaredSum)
{
    /// <summary>The size of the fleet's costs for each kW, without any bids. It is 0 from an agent of version 1.0.</summary>
    public double MeanPrice { get; init; }

    public bool IsSound => Gamma > 0 && MeanPrice >= 0 && double.IsFinite(Gamma + FreeSizeKw + PowerSquaredSum + MeanPrice);
}

/// <summary>How a polish sweep ended.</summary>
/// <param name="PriceBound">g(λ) at the sweep's price, which flips are costed from.</param>
internal sealed record PolishFindings(double PriceBound);

/// <summary>All that the dispatcher learns from a sweep: fleet-wide figures. The step decides which one part is set.</summary>
internal sealed record Findings(
    double LowerBound,
    PriceBracket Bracket,
    Candidate Best,
    SurveyFindings? Survey = null,
    NeuronSums? Neurons = null,
    PolishFindings? Polish = null,
    PaperSums? Paper = null)
{
    /// <summary>After a recount, the choice that the agents keep. Null too when some agent is too old to recount.</summary>
    public Candidate? Kept { get; init; }

    /// <summary>In a run with circuits, after the survey and after each <see cref="CircuitStep"/>.</summary>
    public CircuitFindings? Circuits { get; init; }

    public bool IsSound =>
        double.IsFinite(LowerBound)
        && Bracket.IsFinite
        && Best.IsSound
        && Kept is null or { IsSound: true }
        && Survey is null or { IsSound: true }
        && Neurons is null or { IsFinite: true }
        && Circuits is null or { IsSound: true }
        && Paper is null or { IsFinite: true }
        && double.IsFinite(Polish?.PriceBound ?? 0);
}
