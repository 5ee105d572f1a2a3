using System.Globalization;
using NNNMesh.Core.Needs;
using NNNMesh.Files.Needs;
using NNNMesh.Files.Text;

namespace NNNMesh.Files.Signals;

/// <summary>The zone of a written time: a fixed offset from UTC, or else a zone whose clocks change.</summary>
/// <param name="IsShared">Other countries use the same letters, so only its changes can be trusted.</param>
internal sealed record ZoneMark(double OffsetSeconds, string? ZoneId = null, bool IsShared = false)
{
    /// <summary>Null for anything else.</summary>
    public static ZoneMark? Find(ReadOnlySpan<char> text)
    {
        var name = text.Trim("() []").ToString();
        return HoursOf(name.ToUpperInvariant()) is { } hours
                ? new(3600 * hours, IsShared: name.ToUpperInvariant() is "CST" or "BST" or "AST" or "IST")
            : PrevailingZone(name.ToUpperInvariant()) is { } id ? new(0, id)
            : OffsetOf(name is ['U', 'T', 'C', ..] or ['G', 'M', 'T', ..] ? name[3..] : name) is { } offset ? new(offset)
            : name.Contains('/') && char.IsAsciiLetter(name[0]) && TimeZones.Find(name) is not null ? new(0, name)
            : null;
    }

    /// <summary>A lone CET is often meant to cover the summer too, so only UTC and names for both seasons count.</summary>
    public static ZoneMark? InHeader(List<HeaderWord> words)
    {
        for (var i = 0; i < words.Count; i++)
        {
            if (HeaderWords.Longest(words, i, text => PrevailingZone(text.ToUpperInvariant())).Found is { } id)
            {
                return new ZoneMark(0, id);
            }
        }

        // The sign of "UTC+1" is not among the words.
        return words is [.., { Lower: "utc" or "gmt" }] ? new ZoneMark(0) : null;
    }

    public ITimeZone? Load() => ZoneId is null ? null : TimeZones.Find(ZoneId);

    private static string? PrevailingZone(string name) => name switch
    {
        "CET/CEST" or "MEZ/MESZ" => "Europe/Berlin",
        "EET/EEST" => "Europe/Helsinki",
        "WET/WEST" => "Europe/Lisbon",
        "GMT/BST" => "Europe/London",
        "EPT" or "EST/EDT" => "America/New_York",
        "CPT" or "CST/CDT" => "America/Chicago",
        "MPT" or "MST/MDT" => "America/Denver",
        "PPT" or "PST/PDT" => "America/Los_Angeles",
        _ => null,
    };

    private static double? HoursOf(string name) => name switch
    {
        "UTC" or "GMT" or "Z" or "WET" => 0,
        "CET" or "MEZ" or "BST" or "WEST" or "IST" => 1,
        "CEST" or "MESZ" or "EET" => 2,
        "EEST" => 3,
        "AWST" => 8,
        "JST" or "KST" => 9,
        "ACST" => 9.5,
        "AEST" => 10,
        "ACDT" => 10.5,
        "AEDT" => 11,
        "NZST" => 12,
        "NZDT" => 13,
        "ADT" => -3,
        "EDT" or "AST" => -4,
        "EST" or "CDT" => -5,
        "CST" or "MDT" => -6,
        "MST" or "PDT" => -7,
        "PST" or "AKDT" => -8,
        "AKST" => -9,
        "HST" => -10,
        _ => null,
    };

    private static double? OffsetOf(string text)
    {
        if (text is not ['+' or '-', .. var rest])
        {
            return null;
        }

        var digits = rest.Replace(":", "", StringComparison.Ordinal);
        var hhmm = int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out var number) && digits.Length <= 4
            ? number * (digits.Length <= 2 ? 100 : 1)
            : -1;
        return hhmm is >= 0 and <= 1400 && hhmm % 100 < 60 ? (text[0] == '-' ? -60 : 60) * ((hhmm / 100 * 60) + (hhmm % 100)) : null;
    }
}
