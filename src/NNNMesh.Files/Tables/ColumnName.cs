using NNNMesh.Files.Text;

namespace NNNMesh.Files.Tables;

/// <summary>A header cell taken apart: "Rated Power [MW]" and "ratedPowerMw" both have the stem ratedpower and the unit MW.</summary>
internal sealed class ColumnName
{
    private const int LongestName = 200;

    public ColumnName(string text)
    {
        Text = text;
        var words = text.Length > LongestName ? ["?"] : Units.Words(text);

        // POWERKW and pmw have no seam before their unit.
        if (words is [{ Length: > 2 } word] && word[^2..].ToLowerInvariant() is "kw" or "mw" && !Units.IsUnitWord(word))
        {
            words = [word[..^2], word[^2..]];
        }

        Key = string.Concat(words).ToLowerInvariant();
        var stemLength = words.Count;
        while (stemLength > 0 && Units.IsUnitWord(words[stemLength - 1]))
        {
            stemLength--;
        }

        // In p_mw the p is no penny, and a lone c no cent.
        stemLength = stemLength == 0 && words is ["p" or "P", ..] or ["c" or "C"] && !Key.EndsWith("wh", StringComparison.Ordinal) ? 1 : stemLength;
        Stem = string.Concat(words.GetRange(0, stemLength)).ToLowerInvariant();
        Units = Units.Of(words.GetRange(stemLength, words.Count - stemLength)) ?? Units.None;
        HasMinAsUnit = words.GetRange(stemLength, words.Count - stemLength).Contains("min", StringComparer.OrdinalIgnoreCase);
    }

    public string Text { get; }

    /// <summary>The whole name in lower case, without spaces and punctuation.</summary>
    public string Key { get; }

    /// <summary>The key without the units at its end.</summary>
    public string Stem { get; }

    public Units Units { get; }

    /// <summary>"Min" was taken for a unit. Beside a power or a cost it marks a lower limit instead, as in p_nom_min or min_p_mw.</summary>
    public bool HasMinAsUnit { get; }

    /// <summary>Whether the row holds units and nothing else, as some tables have below their header.</summary>
    public static bool IsRowOfUnits(Row row)
    {
        var hasUnit = false;
        for (var i = 0; i < row.Count; i++)
        {
            var name = new ColumnName(row[i].ToString());
            if (name.Stem is not ("" or "text" or "onoff" or "pu") && !IsRareUnit(name.Text))
            {
                return false;
            }

            hasUnit |= row[i].Length > 1 && row[i].IndexOfAnyExcept("-") >= 0 || row[i] is "W" or "s" or "%" or "$" or "€";
        }

        return hasUnit && row.Width > 1;
    }

    private static bool IsRareUnit(string cell) =>
        cell.Length > 1 && !cell.AsSpan().ContainsAnyInRange('0', '9') && Units.Beside(cell.Trim('[', ']')) is not null;
}
