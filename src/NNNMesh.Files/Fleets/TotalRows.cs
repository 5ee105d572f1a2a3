using NNNMesh.Core.Fleets;
using NNNMesh.Files.Tables;
using NNNMesh.Files.Text;

namespace NNNMesh.Files.Fleets;

/// <summary>Keeps rows of totals out of a fleet. A total is known by its label and its sum; one that has only one of the two may need the user's word.</summary>
internal sealed class TotalRows(int idColumn, PowerColumn power, bool? skips, FileErrors errors)
{
    private const int LongestLabel = 80;
    private const string Advice = "Give --totals skip to leave it out, or --totals keep if it is a device.";
    private const string TotalWords = " total totals subtotal subtotals grandtotal sum σ summe gesamt gesamtsumme zwischensumme insgesamt totaal totale totaux totalt somme suma razem итого всего 合计 合計 average mean avg ";
    private const string Fillers = " grand sub sous général general fleet all device devices power cost capacity load overall site of the row kw mw ";

    private readonly List<Doubt> doubts = [];
    private double sumKw;
    private double sectionKw;
    private int count;
    private int sectionCount;

    private enum Label
    {
        None,

        /// <summary>The word is in a longer name, such as "Total Energies 2".</summary>
        Within,

        /// <summary>The word ends the name, as in a spreadsheet's "North Total".</summary>
        Ending,
        Whole,
    }

    public static bool IsLabel(ReadOnlySpan<char> id) => LabelOf(id) == Label.Whole;

    public void Add(Device device)
    {
        sumKw += device.PowerKw;
        sectionKw += device.PowerKw;
        count++;
        sectionCount++;
    }

    public bool IsTotal(Row row)
    {
        var id = row[idColumn];
        var label = id.IsEmpty ? LabelElsewhere(row) : LabelOf(id);
        if (!id.IsEmpty && (label == Label.None || skips == false))
        {
            return false;
        }

        var addsUp = count > 0 && (power.IsAbout(row, sumKw) || (sectionCount > 0 && power.IsAbout(row, sectionKw)));
        if (label != Label.Whole && !(addsUp && (label == Label.Ending || (sectionCount == 0 ? count : sectionCount) > 1)))
        {
            return false;
        }

        doubts.Add(new Doubt(addsUp || doubts.Count > FileLimits.MaxErrors ? null : row.Copy(), row.Line, count));
        (sectionKw, sectionCount) = (0, 0);
        return true;
    }

    /// <summary>Settles what only the whole fleet shows, and takes an unlabelled total off its end.</summary>
    public void Finish(List<Device> devices, int lastLine)
    {
        foreach (var doubt in doubts)
        {
            // A total below all devices may be stale. Among them, one that adds up to nothing may be a device's name.
            if (skips is null && doubt.Row is { } row && doubt.DevicesAbove < count && !power.IsAbout(row, sumKw))
            {
                errors.Add(doubt.Line, idColumn, $"The row is labelled as a total, but is not the sum of the devices. {Advice}");
            }
            else
            {
                errors.Warn(doubt.Line, "The row is a total, and is left out. Give --totals keep if it is a device.");
            }
        }

        if (skips == false || !EndsInSum(devices))
        {
            return;
        }

        var finding = $"{SafeText.Quote(devices[^1].Id)} is the sum of the rows above it, so it may be a total.";
        if (skips == true)
        {
            devices.RemoveAt(devices.Count - 1);
            errors.Warn(lastLine, $"{finding} It is left out.");
        }
        else
        {
            errors.Add(lastLine, idColumn, $"{finding} {Advice}");
        }
    }

    private static Label LabelElsewhere(Row row)
    {
        for (var i = 0; i < row.Count; i++)
        {
            if (LabelOf(row[i]) is not Label.None and var label)
            {
                return label;
            }
        }

        return Label.None;
    }

    private static Label LabelOf(ReadOnlySpan<char> text)
    {
        if (text.Length is 0 or > LongestLabel || (char.IsAsciiDigit(text[^1]) && !text.Contains(' ')))
        {
            return Label.None;
        }

        // "Total (12 devices)" is as whole a label as "Total".
        var words = Units.Words(text.IndexOf('(') is > 0 and var bracket ? text[..bracket] : text).ConvertAll(word => $" {word.ToLowerInvariant()} ");
        return !words.Exists(TotalWords.Contains) ? Label.None
            : words.TrueForAll(word => TotalWords.Contains(word, StringComparison.Ordinal) || Fillers.Contains(word, StringComparison.Ordinal)) ? Label.Whole
            : TotalWords.Contains(words[^1], StringComparison.Ordinal) ? Label.Ending
            : Label.Within;
    }

    /// <summary>A total in a language that is not listed. Small whole numbers add up by chance, so a device-like id or a short list is let pass.</summary>
    private bool EndsInSum(List<Device> devices)
    {
        if (devices.Count < 4 || devices[^1] is not { Id.Length: > 2, PowerKw: not 0 } last || last.Id.AsSpan().ContainsAnyInRange('0', '9'))
        {
            return false;
        }

        return IsHalfOf(sumKw, last.PowerKw) && IsHalfOf(devices.Sum(device => device.Cost), last.Cost);

        static bool IsHalfOf(double whole, double part) => Math.Abs(whole - (2 * part)) <= 1e-4 * Math.Abs(part);
    }

    /// <param name="Row">The row, when it does not add up.</param>
    private sealed record Doubt(Row? Row, int Line, int DevicesAbove);
}
