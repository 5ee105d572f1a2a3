using NNNMesh.Files.Text;

namespace NNNMesh.Files.Tables;

/// <summary>Matches a name that the user typed against a header.</summary>
internal static class ColumnFinder
{
    /// <summary>The columns with exactly this name, or else those that differ only in letter case, spacing and punctuation.</summary>
    public static List<int> Matching(string[] names, string wanted)
    {
        var exact = Where(names, name => name == wanted.Trim());
        var key = Key(wanted);
        var alike = exact.Count > 0 || key.Length == 0 ? exact : Where(names, name => Key(name) == key);

        // A spreadsheet's date comes with a time of midnight.
        return alike.Count > 0 || MomentOf(wanted) is not { } moment ? alike : Where(names, name => MomentOf(name) == moment);
    }

    /// <summary>A name's letters and digits, in lower case.</summary>
    public static string Key(string name) => string.Concat(name.Where(char.IsLetterOrDigit)).ToLowerInvariant();

    private static double? MomentOf(string name) =>
        TimeStamp.TryParse(name.Trim(), out var stamp) && stamp.DayFirst == stamp.MonthFirst ? stamp.DayFirst : null;

    private static List<int> Where(string[] names, Func<string, bool> fits) => [.. Enumerable.Range(0, names.Length).Where(i => fits(names[i]))];
}
