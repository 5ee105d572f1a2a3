using System.Globalization;

namespace NNNMesh.Files.Text;

/// <summary>A currency, or a part or a multiple of one.</summary>
/// <param name="Currency">Null for cents of no stated currency.</param>
/// <param name="Exponent">The power of ten that turns an amount into whole units.</param>
internal readonly record struct MoneyUnit(string? Currency, int Exponent = 0);

/// <summary>Money as people spell it.</summary>
internal static class Currencies
{
    private const string Dollars = " USD AUD CAD NZD SGD HKD TWD MXN ";
    private const string Crowns = " SEK NOK DKK ISK ";
    private const string Codes = " CHF PLN CZK HUF JPY CNY INR BRL ZAR KRW TRY RON RUB UAH ILS IDR MYR THB PHP AED SAR CLP COP ARS ";

    private const string Hundredths =
        " ct cts c ¢ p cent cents pence penny öre øre ore oere rappen centime centimes centavo centavos céntimos centimos centesimi"
        + " gr grosz grosze groszy paisa paise kopek kopeks kopecks fen sen haléř fillér kuruş agorot bani snt senttiä ";

    /// <summary>Null for anything else.</summary>
    public static MoneyUnit? Find(string text) => text switch
    {
        "GBp" or "GBX" => new("£", -2),
        "USc" or "USX" => new("USD", -2),
        ['k' or 'K', _, ..] or ['T', '€' or 'E', ..] when Whole(text[1..]) is { } currency and not "KR" => new(currency, 3),
        "MEUR" or "M€" or "MUSD" or "MSEK" or "MNOK" or "MDKK" => new(Whole(text[1..]), 6),
        _ => text.ToLowerInvariant() switch
        {
            "eurocent" or "eurocents" or "ctseur" or "c€" or "€c" or "€ct" or "€cent" => new("€", -2),
            "mill" or "mills" => new("$", -3),
            var lower when Hundredths.Contains($" {lower} ", StringComparison.Ordinal) => new(null, -2),
            _ => Whole(text) is { } currency ? new(currency) : null,
        },
    };

    /// <summary>The more exact of two names for one currency, such as $ and AUD, or the only one given.</summary>
    /// <returns>Null if they are different money, or neither is given.</returns>
    public static string? Common(string? one, string? other) =>
        one is null || other is null ? one ?? other
        : one == other || IsKindOf(one, other) ? one
        : IsKindOf(other, one) ? other
        : null;

    private static bool IsKindOf(string code, string sign) =>
        (sign == "$" ? Dollars : sign == "KR" ? Crowns : sign == "¥" ? " JPY CNY " : "")
            .Contains($" {code} ", StringComparison.Ordinal);

    private static string? Whole(string text) => text.ToUpperInvariant() switch
    {
        "EURO" or "EUROS" or "EUR" => "€",
        "DOLLAR" or "DOLLARS" => "$",
        "GBP" => "£",
        "US$" or "$US" or "USDOLLARS" => "USD",
        "A$" or "AU$" or "$A" or "$AU" or "AUSTRALIANDOLLARS" => "AUD",
        "C$" or "CA$" or "CAN$" or "CDN$" or "$CA" or "$CAN" or "CANADIANDOLLARS" => "CAD",
        "NZ$" or "$NZ" => "NZD",
        "S$" or "SG$" => "SGD",
        "HK$" => "HKD",
        "NT$" => "TWD",
        "MX$" => "MXN",
        "R$" => "BRL",
        "KR" or "KRONOR" or "KRONER" => "KR",
        "ZŁ" => "PLN",
        "KČ" => "CZK",
        "RS" or "₹" => "INR",
        var upper when (Dollars + Crowns + Codes).Contains($" {upper} ", StringComparison.Ordinal) => upper,
        [var sign] when char.GetUnicodeCategory(sign) == UnicodeCategory.CurrencySymbol => text,
        _ => null,
    };
}
