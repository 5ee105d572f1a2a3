using NNNMesh.Files.Tables;
using NNNMesh.Files.Text;

namespace NNNMesh.Files.Circuits;

internal enum CircuitField
{
    Id,
    Parent,
    Max,
    Min,
    Base,
    Meter,
}

/// <summary>What a header cell says of its column.</summary>
/// <param name="Rank">Of two columns for one field the lower is read. Two of one rank are ambiguous.</param>
/// <param name="UnitFault">Why the column's unit is none of power.</param>
internal sealed record CircuitHeading(CircuitField Field, int Rank, PowerUnit? Unit = null, string? UnitFault = null);

/// <summary>The names under which people keep circuits' columns.</summary>
internal static class CircuitVocabulary
{
    private const int LongestKey = 60;
    private const int BareRank = 10;
    private const int RareRank = 15;
    private const int ForeignRank = 20;

    /// <summary>From this length on, a name may have two slips and still be recognised.</summary>
    private const int LongKey = 9;

    private static readonly string[] Names = ["id", "parent", "max_kw", "min_kw", "base_kw", "meter"];

    private static readonly Entry[] Entries =
    [
        new(CircuitField.Id, 0, "id"),
        new(CircuitField.Id, 1, "circuit circuitid"),
        new(CircuitField.Id, 2, "name circuitname key"),
        new(CircuitField.Parent, 0, "parent parentid parentcircuit parentcircuitid parentname fedby fedfrom upstream"),
        new(CircuitField.Max, 0, "max maximum maxpower maximumpower powermax pmax maxp maxload maxlimit upperlimit"),
        new(CircuitField.Max, 1, "limit powerlimit importlimit maximport capacity rating ratedpower fuse"),
        new(CircuitField.Min, 0, "min minimum minpower minimumpower powermin pmin minp minload minlimit lowerlimit"),
        new(CircuitField.Base, 0, "base baseload basepower fixedload"),
        new(CircuitField.Meter, 0, "meter metertopic"),
    ];

    /// <summary>The field's name in the docs, and in the files that the tool writes.</summary>
    public static string NameOf(CircuitField field) => Names[(int)field];

    public static CircuitField FieldNamed(string name) => (CircuitField)Array.IndexOf(Names, name);

    /// <summary>Null for a name that is none of a circuit's.</summary>
    public static CircuitHeading? Parse(string name)
    {
        var key = KeyOf(name);
        return Entries
            .SelectMany(entry => entry.Stems.Select(stem => Match(key, stem, entry)))
            .FirstOrDefault(heading => heading is not null)
            ?? WithRareUnit(PowerHeading.Read(name));
    }

    /// <summary>Whether a name that was not understood is probably meant for the field, as bsae_kw and base_kw_2 are.</summary>
    public static bool Resembles(string name, CircuitField field)
    {
        var key = KeyOf(name);
        string[] units = IsPower(field) ? ["kw", "w", "mw"] : [""];
        var spellings = Entries
            .Where(entry => entry.Field == field)
            .SelectMany(entry => entry.Stems)
            .SelectMany(stem => units.Select(unit => stem + unit));
        var startsLikeIt = field != CircuitField.Meter && key.StartsWith(KeyOf(NameOf(field)), StringComparison.Ordinal);
        return startsLikeIt || spellings.Any(spelling => Spelling.Slips(key, spelling) <= SlipsAllowed(spelling));
    }

    // One slip turns minw into many a word, such as mine.
    private static int SlipsAllowed(string spelling) => spelling.Length >= LongKey ? 2 : spelling.Length > 4 ? 1 : 0;

    private static bool IsPower(CircuitField field) => field is CircuitField.Max or CircuitField.Min or CircuitField.Base;

    /// <summary>Spells out the two units that would be lost with the letter case and the punctuation.</summary>
    private static string KeyOf(string name)
    {
        var words = Units.Words(name).Select(word => word switch
        {
            "mW" => "milliwatt",
            "%" => "percent",
            _ => word,
        });
        var key = ColumnFinder.Key(string.Concat(words));
        return key[..Math.Min(key.Length, LongestKey)];
    }

    private static CircuitHeading? WithRareUnit(PowerHeading heading) =>
        Array.Find(Entries, entry => IsPower(entry.Field) && entry.Stems.Contains(heading.Name)) is not { } entry ? null
        : heading.Unit is not null ? new CircuitHeading(entry.Field, RareRank + entry.Rank, heading.Unit)
        : heading.Fault is not null
            ? new CircuitHeading(entry.Field, ForeignRank, UnitFault: $"no known power: the header {heading.Fault}")
        : null;

    private static CircuitHeading? Match(string key, string stem, Entry entry)
    {
        if (key == stem)
        {
            return new CircuitHeading(entry.Field, entry.Rank + (IsPower(entry.Field) ? BareRank : 0));
        }

        var unit = !IsPower(entry.Field) ? null
            : key.StartsWith(stem, StringComparison.Ordinal) ? PlainUnit(key[stem.Length..])
            : key.EndsWith(stem, StringComparison.Ordinal) ? key[..^stem.Length]
            : null;
        return unit is null ? null
            : PowerUnit.Find(unit) is { } power ? new CircuitHeading(entry.Field, entry.Rank, power)
            : ForeignUnits.Cause(unit) is { } cause ? new CircuitHeading(entry.Field, ForeignRank, UnitFault: cause)
            : null;
    }

    /// <summary>Drops the "in" of "in kW", and the second kW that a row of units adds to max_kw.</summary>
    private static string PlainUnit(string text)
    {
        var unit = text.StartsWith("in", StringComparison.Ordinal) ? text[2..] : text;
        var half = unit[..(unit.Length / 2)];
        return unit == half + half ? half : unit;
    }

    private sealed class Entry(CircuitField field, int rank, string stems)
    {
        public CircuitField Field { get; } = field;

        public int Rank { get; } = rank;

        public string[] Stems { get; } = stems.Split(' ');
    }
}
