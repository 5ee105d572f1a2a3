using NNNMesh.Files.Tables;
using NNNMesh.Files.Text;

namespace NNNMesh.Files.Needs;

internal enum NeedField
{
    Id,
    From,
    By,
    Energy,
    Run,
    Kind,
    Low,
    High,
    Sensor,
}

/// <summary>What the kind column may say.</summary>
internal enum RowKind
{
    Session,
    Minimum,
    Heating,
    Cooling,
}

/// <summary>What a header cell says of its column.</summary>
/// <param name="Rank">Of two columns for one field the lower is read. Two of one rank are ambiguous.</param>
internal sealed record NeedHeading(NeedField Field, int Rank, Units Units);

/// <summary>The names under which people keep needs' columns.</summary>
internal static class NeedVocabulary
{
    private const int LongestKey = 60;
    private const int RareRank = 10;

    /// <summary>One slip turns a shorter name into many a word.</summary>
    private const int ShortestMisspelt = 4;

    private static readonly string[] Names = ["id", "from", "by", "energy_kwh", "run_s", "kind", "low", "high", "sensor"];
    private static readonly string[] Kinds = ["session", "minimum", "heating", "cooling"];

    private static readonly Entry[] Entries =
    [
        new(NeedField.Id, 0, "id"),
        new(NeedField.Id, 1, "device deviceid"),
        new(NeedField.Id, 2, "name devicename"),
        new(NeedField.From, 0, "from"),
        new(NeedField.From, 1, "start starttime arrival arrivaltime earliest"),
        new(NeedField.By, 0, "by"),
        new(NeedField.By, 1, "to until end endtime deadline departure departuretime"),
        new(NeedField.Energy, 0, "energy"),
        new(NeedField.Run, 0, "run runtime runningtime"),
        new(NeedField.Kind, 0, "kind"),
        new(NeedField.Kind, 1, "type"),
        new(NeedField.Low, 0, "low lowmark"),
        new(NeedField.High, 0, "high highmark"),
        new(NeedField.Sensor, 0, "sensor sensortopic"),
    ];

    /// <summary>The field's name in the docs, and in the files that the tool writes.</summary>
    public static string NameOf(NeedField field) => Names[(int)field];

    public static string NameOf(RowKind kind) => Kinds[(int)kind];

    /// <summary>Null for a word that is no kind.</summary>
    public static RowKind? KindOf(ReadOnlySpan<char> word)
    {
        for (var i = 0; i < Kinds.Length; i++)
        {
            if (word.Equals(Kinds[i], StringComparison.OrdinalIgnoreCase))
            {
                return (RowKind)i;
            }
        }

        return null;
    }

    /// <summary>Null for a name that is none of a need's.</summary>
    public static NeedHeading? Parse(string name)
    {
        // Only its letter case sets mWh apart from MWh.
        var key = KeyOf(name.Replace("mWh", "milliwatt-hours", StringComparison.Ordinal));
        if (Units.Of([key]) is { Energy: not null } energy)
        {
            return new NeedHeading(NeedField.Energy, Rank: 1, energy);
        }

        return Entries
            .SelectMany(entry => entry.Stems.Select(stem => Match(key, stem, entry)))
            .FirstOrDefault(heading => heading is not null);
    }

    /// <summary>Whether a name that was not understood is probably meant for the field, as kidn is.</summary>
    public static bool Resembles(string name, NeedField field) =>
        KeyOf(NameOf(field)) is { Length: >= ShortestMisspelt } meant && Spelling.Slips(KeyOf(name), meant) <= 1;

    private static string KeyOf(string name) => ColumnFinder.Key(name[..Math.Min(name.Length, LongestKey)]);

    private static NeedHeading? Match(string key, string stem, Entry entry) =>
        key.StartsWith(stem, StringComparison.Ordinal) && UnitsOf(PlainUnit(key[stem.Length..]), entry.Field) is { } units
            ? new NeedHeading(entry.Field, entry.Rank + (units.Energy is { IsMetric: false } ? RareRank : 0), units)
            : null;

    /// <summary>A mark is in its sensor's own unit, so one in its header says nothing more.</summary>
    private static Units? UnitsOf(string word, NeedField field) => field switch
    {
        _ when word.Length == 0 => Units.None,
        NeedField.From or NeedField.By => Units.Of([word]) is { Seconds: not null } time ? time : null,
        NeedField.Energy or NeedField.Run => Units.Of([word]) ?? Units.OfEnergy(word),
        NeedField.Low or NeedField.High when word is "c" or "f" or "k" or "degc" or "degf" or "percent" or "pct" => Units.None,
        _ => null,
    };

    /// <summary>Drops the "in" of "in kWh", and the second kWh that a row of units adds to energy_kwh.</summary>
    private static string PlainUnit(string text)
    {
        var unit = text.StartsWith("in", StringComparison.Ordinal) ? text[2..] : text;
        var half = unit[..(unit.Length / 2)];
        return unit == half + half ? half : unit;
    }

    private sealed class Entry(NeedField field, int rank, string stems)
    {
        public NeedField Field { get; } = field;

        public int Rank { get; } = rank;

        public string[] Stems { get; } = stems.Split(' ');
    }
}
