using System.Buffers;

namespace NNNMesh.Files.Text;

/// <summary>A word, a sign or a slash in a header.</summary>
internal readonly record struct HeaderWord(string Text, bool IsBracketed)
{
    public string Lower => Text.ToLowerInvariant();

    public bool IsPer => Lower is "/" or "per" or "pro" or "par" or "por";

    public bool IsAnyOf(string spacedWords) => spacedWords.Contains($" {Lower} ", StringComparison.Ordinal);
}

/// <summary>Takes a header apart, to look for units anywhere in it.</summary>
internal static class HeaderWords
{
    private const int LongestHeader = 400;

    /// <summary>The most words that one unit is written in, as in "k Btu per hr".</summary>
    private const int LongestUnit = 5;

    private const string Multipliers =
        " hundred hundreds thousand thousands million millions billion billions lakh lakhs crore tsd mio mln mn bn 000s tenths ";

    private const string Remarks =
        " rated nominal nameplate peak max maximum min minimum avg average mean net gross total summer winter ac dc el elec electric"
        + " electrical installed listed measured actual real active input output est estimated approx new old low high on off when"
        + " each unit device required optional incl excl vat tax local in of the at nom day night use used draw size name type val ";

    private static readonly SearchValues<char> Marks = SearchValues.Create("()[]{}/");
    private static readonly string[] Endings = ["watts", "kwh", "mwh", "kva", "mva", "kwe", "mwe", "kwp", "mwp", "kw", "mw", "gw"];

    public static List<HeaderWord> Of(string header)
    {
        var text = header.AsSpan(0, Math.Min(header.Length, LongestHeader));
        var words = new List<HeaderWord>();
        var depth = 0;
        while (!text.IsEmpty)
        {
            var end = text.IndexOfAny(Marks) is >= 0 and var found ? found : text.Length;
            foreach (var word in Units.Words(text[..end]))
            {
                Add(words, word, depth > 0);
            }

            var mark = end < text.Length ? text[end] : ' ';
            depth = mark is '(' or '[' or '{' ? depth + 1 : mark is ')' or ']' or '}' ? Math.Max(0, depth - 1) : depth;
            if (mark == '/')
            {
                words.Add(new HeaderWord("/", depth > 0));
            }

            text = text[Math.Min(end + 1, text.Length)..];
        }

        return words;
    }

    /// <summary>The longest run of words from the start that, written as one, means something. Its length is 0 if none does.</summary>
    public static (T? Found, int Length) Longest<T>(List<HeaderWord> words, int start, Func<string, T?> find)
    {
        for (var length = Math.Min(LongestUnit, words.Count - start); length > 0; length--)
        {
            var run = words.GetRange(start, length);
            var isWhole = !run[0].IsPer && !run[^1].IsPer && run[0].IsBracketed == run[^1].IsBracketed;
            if (isWhole && find(string.Concat(run.ConvertAll(word => word.Text))) is { } found)
            {
                return (found, length);
            }
        }

        return (default, 0);
    }

    /// <summary>What the words that are no units call their column, in lower case and without spaces.</summary>
    public static string NameOf(List<HeaderWord> words) =>
        string.Concat(words.FindAll(word => !word.IsBracketed && word.Lower != "in").ConvertAll(word => word.Lower));

    /// <summary>A word that scales its column, as in "thousand kW" or "$000". A year or a footnote's number is none.</summary>
    public static bool IsMultiplier(HeaderWord word) =>
        word.IsAnyOf(Multipliers)
        || word.Lower is ['1', 'e', >= '0' and <= '9', ..] or ['x', >= '0' and <= '9', ..]
        || (word.Text is ['0' or '1', ..] and not "1" && !word.Text.AsSpan(1).ContainsAnyExcept('0'));

    /// <summary>A word that is known to be no unit.</summary>
    public static bool IsRemark(HeaderWord word) => word.IsAnyOf(Remarks) || !word.Text.AsSpan().ContainsAnyExceptInRange('0', '9');

    // POWERKW has no seam before its unit.
    private static void Add(List<HeaderWord> words, string word, bool isBracketed)
    {
        var ending = Array.Find(Endings, unit => word.EndsWith(unit, StringComparison.OrdinalIgnoreCase));
        var seam = ending is null || PowerUnit.FindAny(word) is not null ? 0 : word.Length - ending.Length;
        if (seam > 0)
        {
            words.Add(new HeaderWord(word[..seam], isBracketed));
        }

        words.Add(new HeaderWord(word[seam..], isBracketed));
    }
}
