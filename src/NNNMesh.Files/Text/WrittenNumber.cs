using System.Globalization;

namespace NNNMesh.Files.Text;

/// <summary>A number as people write it, read under each decimal mark. A reading that the text does not allow is NaN.</summary>
internal readonly record struct WrittenNumber(double WithPoint, double WithComma, Units Units)
{
    private const int LongestNumber = 400;
    private const NumberStyles PlainStyle = NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;

    [ThreadStatic]
    private static (string? Text, Units? Units) lastUnits;

    public static bool TryParse(ReadOnlySpan<char> text, out WrittenNumber number)
    {
        if (text is [.., >= '0' and <= '9'] && double.TryParse(text, PlainStyle, CultureInfo.InvariantCulture, out var plain))
        {
            var point = text.IndexOf('.');
            number = new WrittenNumber(plain, point < 0 ? plain : text.Length - point == 4 ? ReadSigned(text, ',') : double.NaN, Units.None);
            return true;
        }

        number = default;
        return text.Length <= LongestNumber && TryParseDressed(text, out number);
    }

    /// <summary>Reads what surrounds the digits: units, a currency, and a minus before, after or as brackets.</summary>
    private static bool TryParseDressed(ReadOnlySpan<char> written, out WrittenNumber number)
    {
        number = default;
        Span<char> text = stackalloc char[written.Length];
        for (var i = 0; i < text.Length; i++)
        {
            text[i] = Plain(written[i]);
        }

        var (start, end) = (text.IndexOfAnyInRange('0', '9'), text.LastIndexOfAnyInRange('0', '9') + 1);
        if (start < 0)
        {
            return false;
        }

        start -= start > 0 && text[start - 1] is '.' or ',' && !(start > 1 && char.IsLetter(text[start - 2])) ? 1 : 0;
        var around = string.Concat(text[..start], " ", text[end..]);
        var bracketed = text[..start].Contains('(') && text[end..].Contains(')');
        var signs = around.AsSpan().Count('-') + (bracketed ? 1 : 0);
        if (signs + around.AsSpan().Count('+') > 1 || UnitsOf(around) is not { } units || (!units.IsMoney && text[..start].IndexOfAnyExcept("+-( '") >= 0))
        {
            return false;
        }

        var sign = signs == 1 ? -1 : 1;
        number = new WrittenNumber(sign * Read(text[start..end], '.'), sign * Read(text[start..end], ','), units);
        return !double.IsNaN(number.WithPoint) || !double.IsNaN(number.WithComma);
    }

    private static char Plain(char letter) => letter switch
    {
        >= '\uFF01' and <= '\uFF5E' => (char)(letter - 0xFEE0),
        '\u2212' or (>= '\u2010' and <= '\u2013') => '-',
        '\u2019' => '\'',
        _ => char.IsWhiteSpace(letter) ? ' ' : letter,
    };

    // A column repeats one unit, so the last is remembered.
    private static Units? UnitsOf(string around)
    {
        if (around != lastUnits.Text)
        {
            var isClean = around.All(letter => char.IsLetter(letter) || " +-()/.%'".Contains(letter) || char.GetUnicodeCategory(letter) == UnicodeCategory.CurrencySymbol);
            var isWhole = around.Count(letter => letter == '(') == around.Count(letter => letter == ')') && !around.Contains(".-", StringComparison.Ordinal);
            lastUnits = (around, isClean && isWhole ? Units.Beside(around) : null);
        }

        return lastUnits.Units;
    }

    private static double ReadSigned(ReadOnlySpan<char> text, char mark) => text[0] == '-' ? -Read(text[1..], mark) : Read(text.TrimStart('+'), mark);

    private static double Read(ReadOnlySpan<char> text, char mark)
    {
        var wholeLength = text.IndexOfAny(mark, 'e', 'E') is >= 0 and var found ? found : text.Length;
        if (text.Length > LongestNumber || !IsGrouped(text[..wholeLength]))
        {
            return double.NaN;
        }

        Span<char> plain = stackalloc char[text.Length];
        var length = 0;
        for (var i = 0; i < text.Length; i++)
        {
            if (i >= wholeLength || char.IsAsciiDigit(text[i]))
            {
                plain[length++] = text[i] == mark ? '.' : text[i] == '.' ? ',' : text[i];
            }
        }

        return double.TryParse(plain[..length], PlainStyle, CultureInfo.InvariantCulture, out var value) ? value : double.NaN;
    }

    /// <summary>Whether these are bare digits, or thousands with one kind of separator: 1,234,567 or India's 12,34,567.</summary>
    private static bool IsGrouped(ReadOnlySpan<char> whole)
    {
        var first = whole.IndexOfAnyExceptInRange('0', '9');
        if (first < 0)
        {
            return true;
        }

        var separator = whole[first];
        if (first is 0 or > 3 || whole[0] == '0' || separator is not (',' or '.' or ' ' or '\''))
        {
            return false;
        }

        var run = 0;
        foreach (var letter in whole[(first + 1)..])
        {
            if (!char.IsAsciiDigit(letter) && (letter != separator || !(run == 3 || (run == 2 && separator == ','))))
            {
                return false;
            }

            run = letter == separator ? 0 : run + 1;
        }

        return run == 3;
    }
}
