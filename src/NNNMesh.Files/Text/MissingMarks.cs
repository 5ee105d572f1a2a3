namespace NNNMesh.Files.Text;

/// <summary>What exports write where they have no value.</summary>
internal static class MissingMarks
{
    private const int Longest = 16;

    private const string Marks =
        "|nan|-nan|na|n/a|n.a.|n.a|n/e|n/d|n.d.|n/v|k.a.|#n/a|#na|#nv|#n/d|#n/b|<na>|nat|null|(null)|<null>|nil|none|undefined|\\n"
        + "|unavailable|unknown|missing|no data|nodata|no value|not available|(blank)|-|--|---|–|—|?|.|..|...|…|:|";

    public static bool Has(ReadOnlySpan<char> cell) =>
        cell.Length is > 0 and <= Longest
        && !char.IsAsciiDigit(cell[^1])
        && !cell.Contains('|')
        && Marks.Contains($"|{cell}|", StringComparison.OrdinalIgnoreCase);

    /// <summary>Loggers write a row of nines, such as -999 or 9999.9.</summary>
    public static bool IsSentinel(double value) => Math.Abs(value) is 999 or 9999 or 99_999 or 999_999 or 999.9 or 999.99 or 9999.9;
}
