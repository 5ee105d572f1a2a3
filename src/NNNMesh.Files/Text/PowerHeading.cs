namespace NNNMesh.Files.Text;

/// <summary>What the header of a column of powers says of their unit, wherever in the header it says so.</summary>
/// <param name="Name">The rest of the header, in lower case and without spaces.</param>
/// <param name="Fault">Why the numbers cannot be taken as they are: the rest of a sentence that begins "The header".</param>
internal sealed record PowerHeading(string Name, PowerUnit? Unit, string? Fault)
{
    /// <summary>In the middle of a name these may mean something else: HP is also a heat pump.</summary>
    private const string Weak = " hp ps cv ch pk tr rt shp we wt wp wc wel wth js tw ";

    private const string OtherQuantities =
        " amperage voltage volts tonnage ton tons tonne tonnes mbtu mbtuh joule joules kg lb lbs gal gallons litres liters gpm cfm dbm ";

    private const string Heads = " power capacity rating load output size demand consumption leistung ";

    /// <summary>An unknown word that ends a name is taken for a unit's symbol up to this length.</summary>
    private const int LongestSymbol = 4;

    /// <summary>The unit is only suggested, as by Wattage, so the user may say otherwise.</summary>
    public bool IsImplied { get; private init; }

    public static PowerHeading Read(string header)
    {
        var words = HeaderWords.Of(header);
        var units = new List<PowerUnit>();
        var others = new List<HeaderWord>();
        string? fault = null;
        for (var i = 0; i < words.Count;)
        {
            var (unit, length) = HeaderWords.Longest(words, i, text => PowerUnit.FindAny(text));
            var (cause, causeLength) = HeaderWords.Longest(words, i, NoPower);
            var isLast = i + length == words.Count;
            if (cause is not null && causeLength > length)
            {
                fault ??= $"gives {cause}";
                length = causeLength;
            }
            else if (unit is not null && (length > 1 || isLast || words[i].IsBracketed || !words[i].IsAnyOf(Weak)))
            {
                fault ??= FaultAround(words, i, length);
                units.Add(unit);
            }
            else
            {
                others.Add(words[i]);
                length = 1;
            }

            i += length;
        }

        var name = HeaderWords.NameOf(others);
        fault ??= units.Exists(unit => unit != units[0]) ? "gives more than one unit." : null;
        return fault is not null ? new PowerHeading(name, null, fault)
            : units.Count > 0 ? new PowerHeading(name, units[0], null)
            : WithoutUnit(name, words);
    }

    /// <summary>Short symbols such as A are left to <see cref="WithoutUnit"/>, since "Phase A (kW)" is a power.</summary>
    private static string? NoPower(string text) =>
        text is ['m', 'W'] ? ForeignUnits.Cause("milliwatt")
        : PowerSpellings.Energy(text) is not null ? ForeignUnits.Cause("kwh")
        : text.Length > 2 || text == "%" ? SymbolCause(text.ToLowerInvariant())
        : null;

    private static string? SymbolCause(string lower) =>
        lower.StartsWith("current", StringComparison.Ordinal) ? null : ForeignUnits.Cause(lower == "%" ? "percent" : lower);

    private static string? FaultAround(List<HeaderWord> words, int start, int length)
    {
        var after = words.GetRange(start + length, words.Count - start - length);
        var isScaled = words.Exists(word => HeaderWords.IsMultiplier(word) && word.IsBracketed == words[start].IsBracketed);
        return after is [{ IsPer: true }, var divisor, ..] && divisor.Lower is not ("unit" or "device" or "item" or "piece")
                ? $"gives a power per {SafeText.Quote(divisor.Text)}, which is no power."
            : after is [{ Lower: "yr" or "year" or "years" or "month" or "mo" }, ..] ? $"gives {ForeignUnits.Cause("kwh")}"
            : words.GetRange(0, start).Exists(word => word.IsPer && word.IsBracketed) ? "gives something per power, which is no power."
            : isScaled ? "scales its unit by a number."
            : null;
    }

    private static PowerHeading WithoutUnit(string name, List<HeaderWord> words)
    {
        if (words.Find(word => word.Lower.EndsWith("wattage", StringComparison.Ordinal)) is { Text: not null } wattage)
        {
            return new PowerHeading(name, PowerUnit.Find(wattage.Lower.AsSpan(..^3)) ?? PowerUnit.Find("W"), null) { IsImplied = true };
        }

        for (var i = 0; i < words.Count; i++)
        {
            var word = words[i];
            var endsName = i > 0 && i == words.Count - 1;
            var standsAsUnit = word.IsBracketed
                || (endsName && (words[i - 1].Lower == "in" || (word.Text.Length <= LongestSymbol && words[i - 1].IsAnyOf(Heads))));
            if ((standsAsUnit || endsName || words.Count == 1) && ForeignUnits.Cause(word.Lower) is { } cause)
            {
                return new PowerHeading(name, null, $"gives {cause}");
            }

            var isSuspect = word.IsAnyOf(OtherQuantities) || word.IsAnyOf(Weak) || HeaderWords.IsMultiplier(word);
            if (isSuspect || (standsAsUnit && !HeaderWords.IsRemark(word) && !word.IsAnyOf(Heads)))
            {
                return new PowerHeading(name, null, $"has {SafeText.Quote(word.Text)}, which is no known unit of power.");
            }
        }

        return new PowerHeading(name, null, null);
    }
}
