using System.Globalization;

namespace NNNMesh.Files.Text;

/// <summary>A time of day or a duration: 16:05, 4:05:02 PM or 25:00:00.5.</summary>
internal static class ClockText
{
    public static bool TryParse(ReadOnlySpan<char> text, out double seconds)
    {
        seconds = 0;
        var isPm = text.EndsWith("PM", StringComparison.OrdinalIgnoreCase);
        var hasHalf = isPm || text.EndsWith("AM", StringComparison.OrdinalIgnoreCase);
        text = hasHalf ? text[..^2].TrimEnd() : text;
        var colon = text.IndexOf(':');
        if (colon is < 1 or > 5 || text.Length < colon + 3 || !IsWhole(text[..colon], out var hours) || !IsWhole(text.Slice(colon + 1, 2), out var minutes) || minutes > 59)
        {
            return false;
        }

        var rest = text[(colon + 3)..];
        if ((hasHalf && hours > 12) || (!rest.IsEmpty && !(rest is [':', >= '0' and <= '5', >= '0' and <= '9', ..] && IsSeconds(rest[1..], out seconds))))
        {
            return false;
        }

        seconds += (60.0 * minutes) + (3600.0 * (hasHalf ? (hours % 12) + (isPm ? 12 : 0) : hours));
        return true;
    }

    private static bool IsWhole(ReadOnlySpan<char> text, out int value) => int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out value);

    private static bool IsSeconds(ReadOnlySpan<char> text, out double seconds) =>
        double.TryParse(text.Contains(',') ? text.ToString().Replace(',', '.') : text, NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out seconds) && seconds < 60;
}
