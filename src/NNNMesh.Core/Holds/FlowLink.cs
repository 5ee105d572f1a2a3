using NNNMesh.Core.Input;

namespace NNNMesh.Core.Holds;

/// <summary>What one end of a link proposes for a round.</summary>
/// <param name="FlowKw">How much of the sender's share the other end is to carry, in all.</param>
/// <param name="WeightKw">The flow that one level of difference in price drives in a round.</param>
internal readonly record struct FlowOffer(double Level, double FlowKw, double WeightKw)
{
    public bool IsSound =>
        Math.Abs(Level) <= 4 * Ladder.TopLevel
        && Limits.FigureFault(FlowKw) is null
        && WeightKw is > 0 and <= Limits.MaxDevices * Limits.MaxMagnitude;
}

/// <summary>One end of a link in consensus ADMM on the price.</summary>
/// <remarks>
/// Offers give totals and not changes, and the link's state is the mean of the last pair. So two ends that have seen the same
/// pair hold opposite flows, whatever either lost or forgot before, and the agents' shares keep their sum.
/// </remarks>
internal sealed class FlowLink(double level, double flowKw, double usualWeightKw)
{
    /// <summary>Each offer overshoots by this factor, which speeds ADMM up and is stable below 2.</summary>
    private const double Relaxation = 1.5;

    /// <summary>The weight moves by at most this factor in a round, within these shares of the usual one.</summary>
    private const double WeightStep = 1.5;
    private const double LeastWeight = 1.0 / 256;
    private const double MostWeight = 64;

    /// <summary>It moves when the price's drift and the ends' difference are out of proportion by this.</summary>
    private const double Imbalance = 3;

    /// <summary>ADMM converges only once its weights stand still. After so many rounds they move half as fast.</summary>
    private const double FadingRounds = 15;

    /// <summary>A price that has not slowed by half for so many rounds is crossing a gap between devices.</summary>
    private const int GapRounds = 8;

    /// <summary>Late in a disturbance a link grows by this factor a round, up to this share, to part devices of nearly one price.</summary>
    private const double LateStep = 1.05;
    private const double LateWeight = 4;

    private readonly double usualWeightKw = usualWeightKw;
    private double rounds;
    private (double Drift, int Rounds) trend;

    public double Level { get; private set; } = level;

    /// <summary>How much of this agent's share the peer carries.</summary>
    public double FlowKw { get; private set; } = flowKw;

    public double WeightKw { get; private set; } = usualWeightKw;

    /// <summary>How much more this end would hand over, at its own price.</summary>
    public double PushKw(double ownLevel) => WeightKw * (ownLevel - Level);

    public FlowOffer Offer(double ownLevel) =>
        new(Level + (Relaxation * (ownLevel - Level)), FlowKw + (Relaxation * PushKw(ownLevel)), WeightKw);

    public void Settle(FlowOffer own, FlowOffer other)
    {
        var mean = Math.Clamp((own.Level + other.Level) / 2, -Ladder.TopLevel, Ladder.TopLevel);
        var weightKw = Math.Sqrt(own.WeightKw * other.WeightKw) * WeightFactor(mean - Level, Math.Abs(own.Level - other.Level) / 2);
        WeightKw = Math.Clamp(weightKw, LeastWeight * usualWeightKw, MostWeight * usualWeightKw);
        Level = mean;
        FlowKw = (own.FlowKw - other.FlowKw) / 2;
    }

    /// <summary>Makes ready for the next disturbance. The weight must not rise, or its push would wake the link.</summary>
    public void Rest()
    {
        WeightKw = Math.Min(WeightKw, usualWeightKw);
        rounds = 0;
    }

    /// <summary>A light link lets the price cross a gap quickly, and a heavy one evens out what is left.</summary>
    private double WeightFactor(double drift, double difference)
    {
        trend = drift / trend.Drift > 0.5 ? trend with { Rounds = trend.Rounds + 1 } : (drift, 0);
        if (trend.Rounds >= GapRounds && Math.Abs(drift) * Imbalance > difference)
        {
            return 1 / WeightStep;
        }

        var fading = 1 / (1 + Math.Pow(rounds++ / FadingRounds, 2));
        var power = Math.Abs(drift) > Imbalance * difference ? -1 : difference > Imbalance * Math.Abs(drift) ? 1 : 0;
        var lateFactor = WeightKw < LateWeight * usualWeightKw ? Math.Pow(LateStep, 1 - fading) : 1;
        return Math.Pow(WeightStep, power * fading) * lateFactor;
    }
}
