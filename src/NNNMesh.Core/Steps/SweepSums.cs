using NNNMesh.Core.Paper;
using NNNMesh.Core.Problems;

namespace NNNMesh.Core.Steps;

/// <summary>The devices' own cost, without the penalty, and the power of one choice.</summary>
internal readonly record struct Totals(double Cost, double PowerKw)
{
    public static Totals operator +(Totals left, Totals right) => new(left.Cost + right.Cost, left.PowerKw + right.PowerKw);

    public double WholeCost(double targetKw, double gamma) => Cost + Problem.Penalty(gamma, PowerKw - targetKw);
}

/// <summary>The devices on one step of the price ladder. The moments are weighted by size, about the step's end that is nearer zero.</summary>
internal readonly record struct HistogramBin(int Index, int Count, double SizeKw, double FirstMoment, double SecondMoment);

/// <summary><paramref name="Count"/> unnamed devices whose flip changes the power and the reduced cost by the same amounts.</summary>
internal readonly record struct FlipGroup(double PowerKw, double Cost, int Count);

internal sealed record SurveySums(int DeviceCount, double SizeKw, double CostSize, int FreeCount, double FreeSizeKw, double PowerSquaredSum)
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
/// <param name="Offset">Σ (price − centre) over the hosts, and then the sum of its squares.</param>
internal sealed record NeuronSums(double PowerKw, double Slope, double Softness, double Offset, double OffsetSquared)
{
    public bool IsFinite => double.IsFinite(PowerKw + Slope + Softness + Offset + OffsetSquared);

    public NeuronSums Add(NeuronSums other) =>
        new(PowerKw + other.PowerKw, Slope + other.Slope, Softness + other.Softness, Offset + other.Offset, OffsetSquared + other.OffsetSquared);
}

/// <summary>How each random draw differs from the rounded choice. Draw k is at k − 1; draw 0 is the rounded choice itself.</summary>
internal sealed record DrawSums(Totals[] Changes)
{
    public const int Count = 128;

    public DrawSums Add(DrawSums other)
    {
        var sum = new Totals[Count];
        for (var i = 0; i < Count; i++)
        {
            sum[i] = Changes[i] + other.Changes[i];
        }

        return new DrawSums(sum);
    }
}

/// <summary>The flips offered to the root, and the cost of the cheapest one left out (<see cref="double.MaxValue"/> when none is).</summary>
internal sealed record CoreSums(IReadOnlyList<FlipGroup> Groups, double CheapestLeftOut);

/// <summary>What a subtree adds up in one sweep. The optional parts depend on the step.</summary>
/// <param name="FloorKw">The power at a price below every device's.</param>
/// <param name="Histogram">The bins that hold a device, in order.</param>
/// <param name="AtPrice">The choice that is best at the probe's price, which gives the bound.</param>
/// <param name="Choice">The step's own choice: the present state, the rounded neurons, or the polish's base.</param>
internal sealed record SweepSums(double FloorKw, IReadOnlyList<HistogramBin> Histogram, Totals AtPrice, Totals Choice)
{
    public SurveySums? Survey { get; init; }

    public NeuronSums? Neurons { get; init; }

    /// <summary>Null too when no draw differs from the rounded choice.</summary>
    public DrawSums? Draws { get; init; }

    public CoreSums? Core { get; init; }

    public PaperSums? Paper { get; init; }
}
