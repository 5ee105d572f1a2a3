namespace NNNMesh.Files.Text;

/// <summary>What a header, or the text beside a number, says of money and of what the money is for.</summary>
internal sealed class MoneyHeading
{
    private const string Heads = " cost costs price prices tariff rate bid offer kosten preis pris prix precio prijs cena hinta ";
    private const string Harmless = " h hr hrs hour hours std stunde device unit item each switch start cycle on activation ";
    private const string Spans = " yr yrs y a year years annum month months mo week wk day days d min minute s sec second jahr ";
    private const string Recurring = " annual annually yearly monthly weekly daily annualized annualised ";

    /// <summary>Rp is a rupiah or a Swiss cent, fils are hundredths or thousandths, and M is a thousand or a million.</summary>
    private const string Unclear = " rp fils m mm k ";

    private readonly List<HeaderWord> words;
    private readonly List<HeaderWord> others = [];
    private bool isAfterUnit;

    public MoneyHeading(string text)
    {
        words = HeaderWords.Of(text);
        for (var i = 0; i < words.Count;)
        {
            i += Take(i);
        }

        var unknown = others.Find(word => word.IsBracketed && !HeaderWords.IsRemark(word) && !word.IsAnyOf(Heads + Harmless));
        MoneyFault ??= !IsMoney && unknown.Text is not null ? NoMoney(unknown) : null;
    }

    public string? Currency { get; private set; }

    /// <summary>The power of ten that turns an amount into whole units of the currency.</summary>
    public int Exponent { get; private set; }

    public bool IsMoney => Currency is not null || Exponent != 0;

    /// <summary>The unit whose hour a price is for.</summary>
    public PowerUnit? Per { get; private set; }

    /// <summary>Like <see cref="PerFault"/>, the rest of a sentence that begins "The header".</summary>
    public string? MoneyFault { get; private set; }

    public string? PerFault { get; private set; }

    /// <summary>The rest of the header, in lower case and without spaces.</summary>
    public string Name => HeaderWords.NameOf(others);

    /// <summary>It is all units, and all known.</summary>
    public bool IsOnlyUnits => others.Count == 0 && (MoneyFault ?? PerFault) is null;

    private static string NoMoney(HeaderWord word) => $"has {SafeText.Quote(word.Text)}, which is no known unit of money.";

    /// <summary>A fuel's heat is not the device's output, so only watts and their hours count.</summary>
    private static PowerUnit? Basis(string text) =>
        (PowerSpellings.Energy(text) ?? PowerUnit.FindAny(text)) is { IsMetric: true } unit
            && text.ToLowerInvariant() is not ("we" or "wt")
            ? unit
            : null;

    /// <summary>Returns how many words it took.</summary>
    private int Take(int i)
    {
        var word = words[i];
        var followsPer = i > 0 && words[i - 1].IsPer;
        if (HeaderWords.Longest(words, i, Basis) is ({ } basis, var basisLength))
        {
            PerFault ??= Per is not null && Per != basis ? "gives more than one unit." : null;
            (Per, isAfterUnit) = (basis, true);
            return basisLength;
        }

        if (!followsPer && HeaderWords.Longest(words, i, Currencies.Find) is ({ } money, var length) && IsMeant(i, length))
        {
            TakeMoney(money);
            return length;
        }

        if (word.IsAnyOf(Harmless) && (followsPer || isAfterUnit))
        {
            return 1;
        }

        var isOtherEnergy = HeaderWords.Longest(words, i, text => PowerSpellings.Energy(text)).Found is not null || word.Text == "mWh";
        var isSpan = isAfterUnit && word.IsAnyOf(Spans) && word.IsBracketed == words[i - 1].IsBracketed && !IsDayAhead(i);
        if (!word.IsPer && (followsPer || isOtherEnergy || isSpan || word.IsAnyOf(Recurring)))
        {
            PerFault ??= $"gives a price {(word.IsAnyOf(Recurring) ? "that is" : "per")} {SafeText.Quote(word.Text)}, "
                + "which is none for an hour's running.";
            return 1;
        }

        TakeOther(i);
        return 1;
    }

    private bool IsDayAhead(int i) => i + 1 < words.Count && words[i + 1].Lower == "ahead";

    /// <summary>A lone c or p that begins a name is a variable, unless it is for something, as in p/kWh.</summary>
    private bool IsMeant(int i, int length) =>
        i > 0 || length > 1 || words[0].Lower is not ("c" or "p") || (words.Count > 1 && words[^1].Lower is [.., 'w', 'h']);

    private void TakeMoney(MoneyUnit money)
    {
        // The slash in "Bid/Offer ($/MWh)" was part of the name.
        PerFault = IsMoney || Per is not null || words.Exists(word => word.IsAnyOf(Recurring)) || !HasLaterPer() ? PerFault : null;
        var common = Currencies.Common(Currency, money.Currency);
        MoneyFault ??= common is null && Currency is not null ? "gives more than one currency." : null;
        Currency = common;
        Exponent = money.Exponent != 0 ? money.Exponent : Exponent;
        isAfterUnit = true;

        bool HasLaterPer() => words.FindAll(word => word.IsPer).Count > 1;
    }

    private void TakeOther(int i)
    {
        var word = words[i];
        if (word.IsPer)
        {
            return;
        }

        var standsAsMoney = !IsMoney
            && i + 1 < words.Count
            && words[i + 1].IsPer
            && !word.IsAnyOf(Heads)
            && !HeaderWords.IsRemark(word)
            && others.Exists(earlier => earlier.IsAnyOf(Heads));
        if (HeaderWords.IsMultiplier(word) || (i > 0 && word.IsAnyOf(Unclear)) || word.Text == "%" || standsAsMoney)
        {
            MoneyFault ??= NoMoney(word);
        }

        others.Add(word);
        isAfterUnit = false;
    }
}
