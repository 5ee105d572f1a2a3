using System.Globalization;

namespace NNNMesh.Files.Text;

/// <summary>The units written in a header, or beside a number: a power, money, a price per energy, a time or a percentage.</summary>
internal sealed record Units
{
    private const string CurrencyCodes = " chf sek nok dkk pln czk huf jpy cny inr brl zar kr zł ";

    public static Units None { get; } = new();

    public PowerUnit? Power { get; private init; }

    /// <summary>The unit whose hour a price is for: kW for a price per kWh.</summary>
    public PowerUnit? Energy { get; private init; }

    public string? Currency { get; private init; }

    /// <summary>The power of ten that turns an amount into whole units of its currency: -2 for cents.</summary>
    public int MoneyExponent { get; private init; }

    /// <summary>The length of the unit of time.</summary>
    public double? Seconds { get; private init; }

    public bool IsPercent { get; private init; }

    public bool IsMoney => Currency is not null || MoneyExponent != 0;

    public bool IsNone => Power is null && Energy is null && !IsMoney && Seconds is null && !IsPercent;

    /// <summary>Null unless every word is a unit, and no kind of unit comes twice.</summary>
    public static Units? Of(List<string> words)
    {
        var units = None;
        for (var i = 0; i < words.Count && units is not null; i++)
        {
            units = units.With(words[i]);
        }

        return units;
    }

    /// <summary>The units beside a number, in any known spelling. Null unless all of the text is understood.</summary>
    public static Units? Beside(string text)
    {
        var plain = Of(Words(text));
        if (plain is { IsMoney: false } and not { Energy: not null, Seconds: not null })
        {
            return plain;
        }

        var bare = text.Trim(' ', '+', '-', '(', ')');
        return PowerUnit.FindAny(bare) is { } power ? new Units { Power = power }
            : OfEnergy(bare) is { } energy ? energy
            : new MoneyHeading(bare) is { IsMoney: true, IsOnlyUnits: true } money
                ? (plain ?? new Units { Energy = money.Per }) with { Currency = money.Currency, MoneyExponent = money.Exponent }
            : plain;
    }

    /// <summary>Null unless the text is a unit of energy.</summary>
    public static Units? OfEnergy(string text) => PowerSpellings.Energy(text) is { } energy ? new Units { Energy = energy } : null;

    public static bool IsUnitWord(string word) => None.With(word) is not null;

    /// <summary>Splits at punctuation and at the humps of camelCase. A currency or percent sign is a word.</summary>
    public static List<string> Words(ReadOnlySpan<char> text)
    {
        var words = new List<string>();
        var start = 0;
        for (var i = 0; i <= text.Length; i++)
        {
            var inWord = i < text.Length && char.IsLetterOrDigit(text[i]);
            if (inWord && !(i > start && StartsWord(text, i)))
            {
                continue;
            }

            if (i > start)
            {
                words.Add(text[start..i].ToString());
            }

            start = inWord ? i : i + 1;
            if (i < text.Length && (text[i] == '%' || IsCurrencySign(text[i])))
            {
                words.Add(text[i].ToString());
            }
        }

        return words;
    }

    private static bool StartsWord(ReadOnlySpan<char> text, int i) =>
        IsPrefixedWatt(text[i..]) || (char.IsUpper(text[i]) && char.IsLower(text[i - 1]) && !IsPrefixedWatt(text[(i - 1)..]));

    private static bool IsPrefixedWatt(ReadOnlySpan<char> text) => text is ['k' or 'm', 'W', ..] && text[2..] is [] or ['h', ..] or [not (>= 'a' and <= 'z'), ..];

    private static bool IsCurrencySign(char letter) => char.GetUnicodeCategory(letter) == UnicodeCategory.CurrencySymbol;

    private static double? SecondsOf(string word) => word switch
    {
        "ms" or "millis" or "milliseconds" => 0.001,
        "s" or "sec" or "secs" or "second" or "seconds" => 1,
        "min" or "mins" or "minute" or "minutes" => 60,
        "h" or "hr" or "hrs" or "hour" or "hours" => 3600,
        "day" or "days" => 86_400,
        _ => null,
    };

    private static string? CurrencyOf(string word) => word switch
    {
        "euro" or "euros" or "eur" => "€",
        "dollar" or "dollars" or "usd" or "aud" or "cad" or "nzd" => "$",
        "gbp" => "£",
        _ => (word.Length == 1 && IsCurrencySign(word[0])) || CurrencyCodes.Contains($" {word} ", StringComparison.Ordinal) ? word.ToUpperInvariant() : null,
    };

    private Units? With(string word)
    {
        var lower = word.ToLowerInvariant();
        return lower is "per" or "in" or "us" ? this
            : PowerUnit.Find(word) is { } power ? (Power is null ? this with { Power = power } : null)
            : lower.EndsWith('h') && PowerUnit.Find(word.AsSpan(..^1)) is { } energy ? (Energy is null ? this with { Energy = energy } : null)
            : lower is "ct" or "c" or "¢" or "p" or "cent" or "cents" or "pence" ? this with { MoneyExponent = -2 }
            : lower is "%" or "percent" or "pct" ? this with { IsPercent = true }
            : SecondsOf(lower) is { } seconds ? (Seconds is null ? this with { Seconds = seconds } : null)
            : CurrencyOf(lower) is { } currency ? this with { Currency = currency }
            : null;
    }
}
