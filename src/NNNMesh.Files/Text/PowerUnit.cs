using System.Globalization;

namespace NNNMesh.Files.Text;

/// <summary>A unit of power. A metric one is a power of ten of the kilowatt, and converts exactly.</summary>
internal sealed class PowerUnit
{
    private readonly string word;
    private readonly int exponent;
    private readonly double? sizeKw;

    public PowerUnit(string symbol, string word, int exponent) => (Symbol, this.word, this.exponent) = (symbol, word, exponent);

    public PowerUnit(string symbol, double sizeKw, bool isHeat = false)
        : this(symbol, symbol, 0) => (this.sizeKw, IsHeat) = (sizeKw, isHeat);

    public static PowerUnit Kilowatt { get; } = new("kW", "kilowatt", 0);

    public static PowerUnit Megawatt { get; } = new("MW", "megawatt", 3);

    public string Symbol { get; }

    public bool IsMetric => sizeKw is null;

    /// <summary>Makers rate heating and cooling in it, which is seldom what the device draws.</summary>
    public bool IsHeat { get; }

    private static PowerUnit[] All { get; } = [new("W", "watt", -3), Kilowatt, Megawatt, new("GW", "gigawatt", 6)];

    /// <summary>The unit of this symbol or word, in any letter case but mW, which is a billionth of a MW.</summary>
    public static PowerUnit? Find(ReadOnlySpan<char> name)
    {
        foreach (var unit in All)
        {
            if (name.Equals(unit.Symbol, StringComparison.OrdinalIgnoreCase) || name.TrimEnd("sS").Equals(unit.word, StringComparison.OrdinalIgnoreCase))
            {
                return name is "mW" ? null : unit;
            }
        }

        return null;
    }

    /// <summary>The same, or one of the rarer spellings and units, such as MWe, hp or Btu/h.</summary>
    public static PowerUnit? FindAny(ReadOnlySpan<char> name) => name.IsEmpty ? null : Find(name) ?? PowerSpellings.Power(name);

    public double ToKw(double value) => value * sizeKw ?? Shift(value, exponent);

    /// <summary>Turns a price for one of this unit into the price for one kW.</summary>
    public double ToPerKw(double price) => price / sizeKw ?? Shift(price, -exponent);

    /// <summary>Moving the decimal point gives 1.001 MW as 1001 kW, where multiplying gives 1000.9999999999999.</summary>
    public static double Shift(double value, int places)
    {
        if (places == 0 || !double.IsFinite(value))
        {
            return value;
        }

        Span<char> text = stackalloc char[48];
        value.TryFormat(text, out var length, provider: CultureInfo.InvariantCulture);
        if (text[..length].IndexOf('E') is >= 0 and var mark)
        {
            places += int.Parse(text[(mark + 1)..length], CultureInfo.InvariantCulture);
            length = mark;
        }

        text[length++] = 'E';
        places.TryFormat(text[length..], out var written, provider: CultureInfo.InvariantCulture);
        return double.Parse(text[..(length + written)], CultureInfo.InvariantCulture);
    }
}
