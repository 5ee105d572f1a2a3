using NNNMesh.Core.Paper;
using NNNMesh.Core.Problems;

namespace NNNMesh.Core.Steps;

/// <summary>A change in the devices' own cost, and in their power.</summary>
internal readonly record struct Totals(double Cost, double PowerKw)
{
    public static Totals operator +(Totals left, Totals right) =>
        new(left.Cost + right.Cost, left.PowerKw + right.PowerKw);
}

/// <summary>The devices' own cost, without the penalty, and the power of one choice. The cost is never rounded.</summary>
internal readonly record struct ExactTotals(ExactSum Cost, double PowerKw)
{
    public static ExactTotals operator +(ExactTotals left, ExactTotals right) =>
        new(left.Cost + right.Cost, left.PowerKw + right.PowerKw);

    public Candidate ToCandidate(double targetKw, double gamma) =>
        new(0, Cost.Value + Problem.Penalty(gamma, PowerKw - targetKw), PowerKw);
}

/// <summary>The devices in one bin of the price histogram.</summary>
/// <param name="FirstMoment">Both moments are weighted by size, and taken about the bin's edge that is nearer zero.</param>
internal readonly record struct HistogramBin(int Index, int Count, double SizeKw, double FirstMoment, double SecondMoment);

/// <summary>Unnamed devices whose flip changes the power and the reduced cost by the same amounts.</summary>
/// <param name="Turns">The lowest of the devices' turns, in order. The lowest flips first.</param>
internal readonly record struct FlipGroup(double PowerKw, double Cost, int Count, float[]? Turns = null)
{
    public const int MaxTurns = 32;
}

/// <summary>The size of a subtree's part of the problem.</summary>
internal sealed record SurveySums(
    int DeviceCount, double SizeKw, double CostSize, int FreeCount, double FreeSizeKw, double PowerSquaredSum)
{
    public SurveySums Add(SurveySums other) => new(
        DeviceCount + other.DeviceCount,
        SizeKw + other.SizeKw,
        CostSize + other.CostSize,
        FreeCount + other.FreeCount,
        FreeSizeKw + other.FreeSizeKw,
        PowerSquaredSum + other.PowerSquaredSum);
}

/// <summary>The state of the neurons after a stage.</summary>
/// <param name="PowerKw">Σ p·x.</param>
/// <param name="Slope">The rise of that power with the price.</param>
/// <param name="Softness">Σ x(1 − x): how much is still undecided.</param>
/// <param name="Offset">Σ (price − centre) over the agents, and then the sum of its squares.</param>
internal sealed record NeuronSums(double PowerKw, double Slope, double Softness, double Offset, double OffsetSquared)
{
    public bool IsFinite => double.IsFinite(PowerKw + Slope + Softness + Offset + OffsetSquared);

    public NeuronSums Add(NeuronSums other) => new(
        PowerKw + other.PowerKw,
        Slope + other.Slope,
        Softness + other.Softness,
        Offset + other.Offset,
        OffsetSquared + other.OffsetSquared);
}

/// <summary>How each random draw differs from the rounded choice.</summary>
/// <param name="Changes">Draw k is at k − 1, since draw 0 is the rounded choice itself.</param>
/// <param name="CostSize">Σ|cost| of the devices that stray in any draw, which sets the changes' rounding.</param>
internal sealed record DrawSums(Totals[] Changes, double CostSize = 0)
{
    public const int Count = 128;

    /// <summary>How far out of turn each draw is, which decides between draws of one cost. Empty stands for zeros.</summary>
    public float[] Turns { get; init; } = [];

    public static DrawSums? Add(DrawSums? left, DrawSums? right)
    {
        if (left is null || right is null)
        {
            return left ?? right;
        }

        var sum = new Totals[Count];
        for (var i = 0; i < Count; i++)
        {
            sum[i] = left.Changes[i] + right.Changes[i];
        }

        var hasBoth = left.Turns.Length == right.Turns.Length;
        return new DrawSums(sum, left.CostSize + right.CostSize)
        {
            Turns = hasBoth ? [.. left.Turns.Zip(right.Turns, (one, other) => one + other)] : [.. left.Turns, .. right.Turns],
        };
    }
}

/// <summary>The flips offered to the root.</summary>
/// <param name="CheapestLeftOut">No other flip costs less. It is <see cref="double.MaxValue"/> when there is none.</param>
internal sealed record CoreSums(IReadOnlyList<FlipGroup> Groups, double CheapestLeftOut)
{
    /// <summary>Offers no flip, and claims nothing of the rest.</summary>
    public static CoreSums Nothing { get; } = new([], 0);
}

/// <summary>What a subtree adds up in one sweep. The optional parts depend on the step.</summary>
/// <param name="FloorKw">The power at a price below every device's.</param>
/// <param name="Histogram">The bins that hold a device, in order.</param>
/// <param name="AtPrice">The choice that is best at the probe's price, which gives the bound.</param>
/// <param name="Choice">The step's own choice: the present state, the rounded neurons, or the polish's base.</param>
internal sealed record SweepSums(
    double FloorKw, IReadOnlyList<HistogramBin> Histogram, ExactTotals AtPrice, ExactTotals Choice)
{
    /// <summary>In a recount, the best choice so far.</summary>
    public ExactTotals? Kept { get; init; }

    public SurveySums? Survey { get; init; }

    public NeuronSums? Neurons { get; init; }

    /// <summary>Null too when no draw differs from the rounded choice.</summary>
    public DrawSums? Draws { get; init; }

    public CoreSums? Core { get; init; }

    public PaperSums? Paper { get; init; }

    public CircuitSums? Circuits { get; init; }
}
