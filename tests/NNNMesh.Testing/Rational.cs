using System.Numerics;

namespace NNNMesh.Testing;

/// <summary>Numerator × 2^Exponent. Every double is such a rational, and so are their sums and products.</summary>
internal readonly record struct Rational(BigInteger Numerator, int Exponent)
{
    public static implicit operator Rational(double value)
    {
        if (!double.IsFinite(value))
        {
            throw new ArgumentOutOfRangeException(nameof(value), value, "Not a finite number.");
        }

        var exponent = value == 0 ? 0 : Math.ILogB(value) - 52;
        return new Rational((long)Math.ScaleB(value, -exponent), exponent);
    }

    public static Rational operator +(Rational left, Rational right)
    {
        var exponent = Math.Min(left.Exponent, right.Exponent);
        var sum = (left.Numerator << (left.Exponent - exponent)) + (right.Numerator << (right.Exponent - exponent));
        return new Rational(sum, exponent);
    }

    public static Rational operator -(Rational left, Rational right) => left + (right with { Numerator = -right.Numerator });

    public static Rational operator *(Rational left, Rational right) =>
        new(left.Numerator * right.Numerator, left.Exponent + right.Exponent);

    public bool IsBelow(Rational other) => (this - other).Numerator.Sign < 0;

    public double ToDouble()
    {
        var dropped = (int)Math.Max(0, Numerator.GetBitLength() - 62);
        return Math.ScaleB((long)(Numerator >> dropped), Exponent + dropped);
    }
}
