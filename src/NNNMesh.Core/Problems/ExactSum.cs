using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace NNNMesh.Core.Problems;

/// <summary>A sum of doubles that loses nothing, so that a cost of 2 survives 1e18 being added and taken away.</summary>
/// <remarks>
/// The total is exactly sum + error + the overflow's parts. Ordinary figures fit in the first two, and allocate nothing.
/// An overflow array is never changed, so copies of the struct are independent.
/// </remarks>
internal struct ExactSum
{
    /// <summary>For fewer values the lanes save less than it takes to compile them, which a short command would feel.</summary>
    public const int MinLaneValues = 256;

    private double sum;
    private double error;
    private double[]? overflow;

    /// <summary>The total, rounded once.</summary>
    public readonly double Value
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => overflow is null ? sum + error : Grow(Grow(overflow, error), sum).Sum();
    }

    public static implicit operator ExactSum(double value) => new() { sum = value };

    public static ExactSum operator +(ExactSum left, ExactSum right)
    {
        left.Add(right.sum);
        left.Add(right.error);
        foreach (var part in right.overflow ?? [])
        {
            left.Add(part);
        }

        return left;
    }

    /// <summary>The sum of the values that are chosen. Null stands for values that are all zero.</summary>
    public static ExactSum Where(double[]? values, ReadOnlySpan<bool> isChosen)
    {
        var total = default(ExactSum);
        if (values is not null)
        {
            total.AddWhere(values, isChosen);
        }

        return total;
    }

    /// <summary>What the double <c>left + right</c> lacks of the true sum. This is Knuth's two-sum.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double LostInAdding(double left, double right)
    {
        var total = left + right;
        var added = total - left;
        return (left - (total - added)) + (right - added);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(double value)
    {
        var lost = LostInAdding(sum, value);
        var lostAgain = LostInAdding(error, lost);
        sum += value;
        error += lost;
        if (Math.Abs(lostAgain) > 0)
        {
            overflow = Grow(overflow ?? [], lostAgain);
        }
    }

    public void AddWhere(double[] values, ReadOnlySpan<bool> isChosen)
    {
        var done = isChosen.Length < MinLaneValues ? 0 : AddInLanes(values, isChosen);
        for (var i = done; i < isChosen.Length; i++)
        {
            // A product, since the processor would guess a branch wrong half of the time.
            Add(values[i] * (isChosen[i] ? 1 : 0));
        }
    }

    /// <summary>The figures that add up to what <see cref="Value"/> rounds away. Most sums have one, or none.</summary>
    public readonly double[] Remainder()
    {
        var rest = this;
        rest.Add(-Value);
        return Grow(Grow(rest.overflow ?? [], rest.error), rest.sum);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> LostInAdding(Vector256<double> left, Vector256<double> right)
    {
        var total = left + right;
        var added = total - left;
        return (left - (total - added)) + (right - added);
    }

    /// <summary>Adds chosen values four at a time, for as long as that loses nothing. Returns how many it has passed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int AddInLanes(double[] values, ReadOnlySpan<bool> isChosen)
    {
        if (!Vector256.IsHardwareAccelerated || !BitConverter.IsLittleEndian)
        {
            return 0;
        }

        // Four states are the bytes of one number, and each lane tests its own byte.
        var fours = MemoryMarshal.Cast<bool, uint>(isChosen);
        var ownByte = Vector256.Create(0xFFUL, 0xFF00, 0xFF_0000, 0xFF00_0000);
        var sums = Vector256<double>.Zero;
        var errors = Vector256<double>.Zero;
        var done = 0;
        for (; done < fours.Length; done++)
        {
            var isLeftOut = Vector256.Equals(Vector256.Create((ulong)fours[done]) & ownByte, Vector256<ulong>.Zero);
            var terms = Vector256.AndNot(Vector256.Create(values, 4 * done), isLeftOut.AsDouble());
            var lost = LostInAdding(sums, terms);
            if (LostInAdding(errors, lost) != Vector256<double>.Zero)
            {
                break;
            }

            sums += terms;
            errors += lost;
        }

        for (var lane = 0; lane < Vector256<double>.Count; lane++)
        {
            Add(sums[lane]);
            Add(errors[lane]);
        }

        return 4 * done;
    }

    /// <summary>Adds to parts that rise in size and share no digits, and keeps them so. This is Shewchuk's expansion.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static double[] Grow(double[] parts, double value)
    {
        Span<double> grown = stackalloc double[parts.Length + 1];
        var count = 0;
        foreach (var part in parts)
        {
            var lost = LostInAdding(value, part);
            value += part;
            if (Math.Abs(lost) > 0)
            {
                grown[count++] = lost;
            }
        }

        if (value != 0)
        {
            grown[count++] = value;
        }

        return grown[..count].ToArray();
    }
}
