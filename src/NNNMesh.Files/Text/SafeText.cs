using System.Globalization;
using System.Text;

namespace NNNMesh.Files.Text;

/// <summary>Keeps users' text from acting as commands in a terminal or as a formula in a spreadsheet.</summary>
internal static class SafeText
{
    private const int QuotedLength = 60;
    private const int MostQuoted = 12;

    /// <summary>The text on one line, with control and direction characters spelled out as escapes.</summary>
    public static string ForTerminal(string text)
    {
        StringBuilder? safe = null;
        for (var i = 0; i < text.Length; i++)
        {
            if (char.IsControl(text[i]) || text[i] is (>= '\u2028' and <= '\u202E') or (>= '\u2066' and <= '\u2069'))
            {
                safe ??= new StringBuilder().Append(text, 0, i);
                safe.Append(CultureInfo.InvariantCulture, $"\\u{(int)text[i]:x4}");
            }
            else
            {
                safe?.Append(text[i]);
            }
        }

        return safe?.ToString() ?? text;
    }

    /// <summary>The text as a message quotes it: safe, and cut short when long.</summary>
    public static string Quote(ReadOnlySpan<char> text) =>
        $"'{ForTerminal(text.Length > QuotedLength ? $"{text[..QuotedLength]}..." : text.ToString())}'";

    /// <summary>The first few of the texts that are not empty, quoted.</summary>
    public static string QuoteAll(IEnumerable<string> texts)
    {
        var all = texts.Where(text => text.Length > 0).ToList();
        var shown = string.Join(", ", all.Take(MostQuoted).Select(text => Quote(text)));
        return all.Count > MostQuoted ? $"{shown} and {all.Count - MostQuoted:N0} more" : shown;
    }

    /// <summary>Puts an apostrophe before text that a spreadsheet would evaluate. <see cref="FromSpreadsheet"/> undoes it.</summary>
    public static string ForSpreadsheet(string text) => LooksLikeFormula(text) ? $"'{text}" : text;

    /// <summary>Also unwraps ="007", with which other programs keep leading zeros.</summary>
    public static ReadOnlySpan<char> FromSpreadsheet(ReadOnlySpan<char> text) => text switch
    {
        ['\'', ..] when LooksLikeFormula(text) => text[1..],
        ['=', '"', .. var inner, '"'] when !inner.Contains('"') => inner,
        _ => text,
    };

    // Looking past apostrophes keeps the ids =a and '=a apart when both are read back.
    private static bool LooksLikeFormula(ReadOnlySpan<char> text) => text.TrimStart('\'') is ['=' or '+' or '-' or '@' or '\t' or '\r', ..];
}
