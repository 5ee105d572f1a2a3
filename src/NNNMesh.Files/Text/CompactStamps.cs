namespace NNNMesh.Files.Text;

/// <summary>Stamps without separators, such as 20240501105930 and 20240501T1059Z.</summary>
internal static class CompactStamps
{
    /// <summary>With fewer bare digits than this, a stamp could as well be a count of seconds.</summary>
    public const int SureDigits = 12;

    public const int DateDigits = 8;

    /// <summary>The same moment with separators, or null if the text is no such stamp.</summary>
    public static string? Expand(ReadOnlySpan<char> text, int leastDigits)
    {
        if (text.Length < DateDigits || text is not (['1', '9', ..] or ['2', '0', ..]) || !AreDigits(text[..DateDigits]))
        {
            return null;
        }

        var hasJoint = text[DateDigits..] is ['T' or ' ' or '_' or '-', ..];
        var clock = text[(DateDigits + (hasJoint ? 1 : 0))..];
        var digits = clock.IndexOfAnyExceptInRange('0', '9') is >= 0 and var end ? end : clock.Length;
        var rest = clock[digits..];
        var time = digits switch
        {
            _ when !hasJoint && DateDigits + digits < leastDigits => null,
            0 when rest.IsEmpty => "",
            1 or 2 when rest is [':', ..] => $"T{clock}",
            2 => $"T{clock[..2]}:00{rest}",
            4 or 6 => $"T{Clock(clock[..digits])}{rest}",
            9 => $"T{Clock(clock[..6])}.{clock[6..]}",
            _ => null,
        };
        var stamp = $"{text[..4]}-{text[4..6]}-{text[6..8]}{time}";
        var isOnClock = digits < 2 || clock is [< '2', ..] or ['2', <= '4', ..];
        return time is not null && isOnClock && TimeStamp.TryParse(stamp, out _) ? stamp : null;
    }

    /// <summary>Puts the colons into hhmm or hhmmss.</summary>
    public static string Clock(ReadOnlySpan<char> digits) =>
        digits.Length > 4 ? $"{digits[..2]}:{digits[2..4]}:{digits[4..]}" : $"{digits[..2]}:{digits[2..]}";

    public static bool AreDigits(ReadOnlySpan<char> text) => !text.IsEmpty && !text.ContainsAnyExceptInRange('0', '9');
}
