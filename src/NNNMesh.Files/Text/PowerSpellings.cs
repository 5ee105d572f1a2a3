namespace NNNMesh.Files.Text;

/// <summary>Units of power and energy as makers and agencies spell them, beyond the plain W, kW, MW and GW.</summary>
internal static class PowerSpellings
{
    private const double HourSeconds = 3600;
    private const double BtuKj = 1.05505585262;
    private const double KcalKj = 4.1868;

    /// <summary>These say which power is meant, and leave the unit as it is.</summary>
    private static readonly string[] Kinds =
        ["electrical", "electric", "elec", "el", "e", "thermal", "th", "t", "peak", "p", "c", "ac", "dc"];

    private static readonly string[] Hours = ["hours", "hour", "hr", "h"];
    private static readonly PowerUnit Terawatt = new("TW", "terawatt", 9);
    private static readonly PowerUnit Horsepower = new("hp", 0.74569987158227);
    private static readonly PowerUnit MetricHorsepower = new("PS", 0.73549875);
    private static readonly PowerUnit RefrigerationTon = Heat("TR", 12_000 * BtuKj);
    private static readonly PowerUnit Btu = Heat("Btu/h", BtuKj);
    private static readonly PowerUnit ThousandBtu = Heat("kBtu/h", 1e3 * BtuKj);
    private static readonly PowerUnit Therm = Heat("therm/h", 1e5 * BtuKj);
    private static readonly PowerUnit MillionBtu = Heat("MMBtu/h", 1e6 * BtuKj);
    private static readonly PowerUnit Kilocalorie = Heat("kcal/h", KcalKj);
    private static readonly PowerUnit Gigacalorie = Heat("Gcal/h", 1e6 * KcalKj);
    private static readonly PowerUnit Kilojoule = Heat("kJ/h", 1);
    private static readonly PowerUnit Megajoule = Heat("MJ/h", 1e3);
    private static readonly PowerUnit Gigajoule = Heat("GJ/h", 1e6);

    public static PowerUnit? Power(ReadOnlySpan<char> text) => KeyOf(text) switch
    {
        null => null,
        "hp" or "bhp" or "shp" or "horsepower" or "brakehorsepower" => Horsepower,
        "ps" or "cv" or "ch" or "pk" or "metrichp" or "metrichorsepower" => MetricHorsepower,
        "tr" or "rt" or "usrt" or "tonsofrefrigeration" or "tonofrefrigeration" or "refrigerationtons" => RefrigerationTon,
        "mbh" => ThousandBtu,
        "js" => PowerUnit.Find("W"),
        "kjs" => PowerUnit.Kilowatt,
        "mjs" => PowerUnit.Megawatt,
        var key => Watts(key) ?? Before(Kinds, key, Watts) ?? Before(Hours, key, EnergyOf),
    };

    /// <summary>The power whose hour is this energy.</summary>
    public static PowerUnit? Energy(ReadOnlySpan<char> text) =>
        KeyOf(text) is { } key ? EnergyOf(key) ?? Before(Kinds, key, EnergyOf) : null;

    private static PowerUnit Heat(string symbol, double kilojoulesAnHour) => new(symbol, kilojoulesAnHour / HourSeconds, isHeat: true);

    /// <summary>Null for mW, whose letter case is all that sets it apart from MW, and for kW/h, which is neither unit.</summary>
    private static string? KeyOf(ReadOnlySpan<char> text)
    {
        var plain = string.Concat(text.ToString().Where(letter => !" .-_·*()".Contains(letter)));
        var key = plain.ToLowerInvariant().Replace("per", "/", StringComparison.Ordinal);
        return plain is ['m', 'W' or 'J', ..] or "мВт" || key.Contains("w/", StringComparison.Ordinal)
            ? null
            : key.Replace("/", "", StringComparison.Ordinal);
    }

    private static PowerUnit? Watts(string key) => key switch
    {
        "tw" or "terawatt" or "terawatts" => Terawatt,
        "вт" => PowerUnit.Find("W"),
        "квт" or "千瓦" => PowerUnit.Kilowatt,
        "мвт" or "兆瓦" => PowerUnit.Megawatt,
        _ => PowerUnit.Find(key),
    };

    // MBtu is a thousand to some and a million to others, so it is not here.
    private static PowerUnit? EnergyOf(string key) => key switch
    {
        "btu" or "btus" => Btu,
        "kbtu" => ThousandBtu,
        "therm" or "therms" => Therm,
        "mmbtu" => MillionBtu,
        "kcal" => Kilocalorie,
        "gcal" => Gigacalorie,
        "kj" => Kilojoule,
        "mj" => Megajoule,
        "gj" => Gigajoule,
        _ => Before(Hours, key, Watts),
    };

    private static PowerUnit? Before(string[] endings, string key, Func<string, PowerUnit?> find)
    {
        foreach (var ending in endings)
        {
            if (key.EndsWith(ending, StringComparison.Ordinal) && find(key[..^ending.Length]) is { } unit)
            {
                return unit;
            }
        }

        return null;
    }
}
