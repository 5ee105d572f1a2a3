namespace NNNMesh.Files.Tables;

/// <summary>Matches a name that the user typed against a header.</summary>
internal static class ColumnFinder
{
    /// <summary>The columns with exactly this name, or else those that differ only in letter case, spacing and punctuation.</summary>
    public static List<int> Matching(string[] names, string wanted)
    {
        var exact = Where(names, name => name == wanted.Trim());
        var key = Key(wanted);
        return exact.Count > 0 || key.Length == 0 ? exact : Where(names, name => Key(name) == key);
    }

    /// <summary>A name's letters and digits, in lower case.</summary>
    public static string Key(string name) => string.Concat(name.Where(char.IsLetterOrDigit)).ToLowerInvariant();

    private static List<int> Where(string[] names, Func<string, bool> fits) => [.. Enumerable.Range(0, names.Length).Where(i => fits(names[i]))];
}
