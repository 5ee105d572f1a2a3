using System.Globalization;
using NNNMesh.Files.Text;

namespace NNNMesh.Files.Signals;

/// <summary>Rewrites the cells of a column of times in a plain form. Some layouts show only in several cells together.</summary>
internal sealed class TimeCells
{
    private static readonly string[] Joints = [" - ", " – ", "–", " to ", " bis ", " / "];

    private readonly char? tightJoint;
    private readonly int leastStampDigits = CompactStamps.SureDigits;
    private readonly int clockDigits;
    private readonly bool isMinutesAndSeconds;

    /// <param name="sample">The column's first cells.</param>
    public TimeCells(TimeHeading heading, List<string> sample, double? stepSeconds)
    {
        tightJoint = "-/".Cast<char?>().FirstOrDefault(joint => JoinsEnds(sample, joint!.Value));
        var starts = sample.ConvertAll(cell => Start(cell, tightJoint).ToString());
        if (heading.UnitSeconds is not (null or 3600 or 86_400) || heading.IsUnixTime)
        {
            leastStampDigits = int.MaxValue;
        }
        else if (starts.Count > 0 && starts.TrueForAll(cell => CompactStamps.Expand(cell, CompactStamps.DateDigits) is not null))
        {
            leastStampDigits = CompactStamps.DateDigits;
        }

        var areDigits = starts.Count > 0 && starts.TrueForAll(cell => cell.Length <= 6 && CompactStamps.AreDigits(cell));
        var mayBeClock = areDigits && heading.UnitSeconds is null or 3600;
        clockDigits = heading.ClockDigits > 0 ? heading.ClockDigits
            : mayBeClock ? ClockDigitsOf(starts.ConvertAll(cell => Whole(cell)))
            : 0;
        isMinutesAndSeconds = heading.IsMinutesAndSeconds || heading.UnitSeconds is 1 or 60;
        if (clockDigits == 0 && mayBeClock && starts.Count > 1 && starts.TrueForAll(cell => cell.Length == 4) && starts[0][0] == '0')
        {
            var step = Whole(starts[1]) - Whole(starts[0]);
            var couldBeClock = starts.TrueForAll(cell => cell[2] < '6') && step >= 5;
            clockDigits = couldBeClock && (heading.UnitSeconds == 3600 || stepSeconds == 60 * step) ? 4 : 0;
            Doubt = couldBeClock && clockDigits == 0 && stepSeconds is null ? "could be seconds, or hours and minutes" : null;
        }

        if (!isMinutesAndSeconds
            && starts is [var first, var second, ..]
            && SecondsOfPair(first) is { } from
            && SecondsOfPair(second) is { } to)
        {
            var isOpen = heading is { ClockDigits: 0, UnitSeconds: null } && (heading.IsElapsed || from > 25 * 60);
            isMinutesAndSeconds = stepSeconds == to - from || starts.Exists(cell => cell.AsSpan().ContainsAny('.', ','));
            Doubt = isOpen && !isMinutesAndSeconds && stepSeconds is null ? "could be minutes and seconds, or hours and minutes" : null;
        }
    }

    /// <summary>Why the step must be asked for: the rest of a sentence that begins "The times".</summary>
    public string? Doubt { get; }

    /// <summary>The cells give intervals, and are read as their starts.</summary>
    public static bool IsInterval(ReadOnlySpan<char> cell) => Start(cell, null).Length < cell.Length;

    /// <summary>Whether a cell by itself is surely a time.</summary>
    public static bool IsTime(ReadOnlySpan<char> cell) =>
        IsMoment(Start(cell, null)) || (cell.Contains(':') && (IsMoment(Start(cell, '-')) || IsMoment(Start(cell, '/'))));

    public ReadOnlySpan<char> Plain(ReadOnlySpan<char> cell, out ZoneMark? zone)
    {
        var text = WithoutZone(Start(cell, tightJoint), out zone);
        if (zone is null && text.Length < cell.Length && cell is [.., ')' or 'T'])
        {
            // One zone after both ends holds for the start too.
            WithoutZone(cell, out zone);
        }

        if (clockDigits > 0 && text.Length <= clockDigits && CompactStamps.AreDigits(text))
        {
            return CompactStamps.Clock(text.ToString().PadLeft(clockDigits, '0'));
        }

        if (isMinutesAndSeconds && SecondsOfPair(text) is { } seconds)
        {
            return $"{(int)seconds / 3600}:{(int)seconds / 60 % 60:00}{text[text.IndexOf(':')..]}";
        }

        return CompactStamps.Expand(text, leastStampDigits) is { } stamp ? stamp : text;
    }

    private static bool IsMoment(ReadOnlySpan<char> cell)
    {
        var bare = WithoutZone(cell, out _);
        var text = CompactStamps.Expand(bare, CompactStamps.SureDigits) is { } expanded ? expanded : bare;
        return TimeStamp.TryParse(text, out var stamp) ? stamp.Kind != StampKind.Date : SecondsOfPair(text) is not null;
    }

    private static int Whole(ReadOnlySpan<char> digits) => int.Parse(digits, CultureInfo.InvariantCulture);

    /// <summary>Reads mm:ss, with or without a fraction.</summary>
    private static double? SecondsOfPair(ReadOnlySpan<char> text) =>
        text.IndexOf(':') is > 0 and <= 5 and var colon
        && text is [.., >= '0' and <= '9']
        && CompactStamps.AreDigits(text[..colon])
        && ClockText.TryParse($"0:00{text[colon..]}", out var seconds)
            ? (60 * Whole(text[..colon])) + seconds
            : null;

    private static ReadOnlySpan<char> Start(ReadOnlySpan<char> cell, char? tightJoint)
    {
        foreach (var joint in Joints)
        {
            if (cell.IndexOf(joint) is > 0 and var at
                && cell[..at].ContainsAnyInRange('0', '9')
                && IsOtherEnd(cell[..at], cell[(at + joint.Length)..]))
            {
                return cell[..at].TrimEnd();
            }
        }

        return tightJoint is { } mark && Middle(cell, mark) is > 0 and var middle ? cell[..middle] : cell;
    }

    /// <summary>In "01.05.2024 - 10:00" the dash only parts the date from its time.</summary>
    private static bool IsOtherEnd(ReadOnlySpan<char> start, ReadOnlySpan<char> end) =>
        end.ContainsAnyInRange('0', '9') && start.Contains(':') == end.Contains(':');

    /// <summary>The first mark after a colon, or the only mark.</summary>
    private static int Middle(ReadOnlySpan<char> cell, char mark) => cell.IndexOf(':') is >= 0 and var colon
        ? (cell[colon..].IndexOf(mark) is >= 0 and var after ? colon + after : -1)
        : cell.Count(mark) == 1 ? cell.IndexOf(mark) : -1;

    /// <summary>10:00-10:15 could be a time with an offset, but then the next row would not begin with 10:15.</summary>
    private static bool JoinsEnds(List<string> sample, char mark) =>
        sample is [var first, var second, ..]
        && Middle(first, mark) is > 0 and var firstAt
        && Middle(second, mark) is > 0 and var secondAt
        && (mark == '/'
            ? first.Contains(':')
            : first[firstAt..] != second[secondAt..] && EndsMeet(first[(firstAt + 1)..], second[..secondAt]));

    private static bool EndsMeet(string end, string nextStart) =>
        nextStart.EndsWith(end, StringComparison.Ordinal) || end.StartsWith("24", StringComparison.Ordinal);

    /// <summary>Takes off a zone's letters, as in "02:00 CEST" and "02:00 (CEST)".</summary>
    private static ReadOnlySpan<char> WithoutZone(ReadOnlySpan<char> text, out ZoneMark? zone)
    {
        var space = text is [.., ')' or 'T' or 'Z'] && text.Contains(':') ? text.LastIndexOf(' ') : -1;
        var isOwn = space > 0 && text[(space + 1)..] is ['(', ..] or [>= 'A' and <= 'Z', ..] and not ("GMT" or "Z");
        zone = isOwn ? ZoneMark.Find(text[(space + 1)..]) : null;
        return zone is null ? text : text[..space].TrimEnd();
    }

    /// <summary>In seconds, or -1 if these digits are none.</summary>
    private static double TimeOfDay(string number, int digits) =>
        number.Length <= digits && ClockText.TryParse(CompactStamps.Clock(number.PadLeft(digits, '0')), out var time) && time <= 86_400
            ? time
            : -1;

    /// <summary>A clock without colons jumps at each minute or hour, where a count would go on evenly. 0 if these do not.</summary>
    private static int ClockDigitsOf(List<int> numbers)
    {
        foreach (var digits in (int[])[4, 6])
        {
            var seconds = numbers.ConvertAll(number => TimeOfDay($"{number}", digits));
            var clockSteps = seconds.Zip(seconds.Skip(1), (from, to) => (to - from + 86_400) % 86_400).Distinct().Count();
            var countSteps = numbers.Zip(numbers.Skip(1), (from, to) => to - from).Distinct().Count();
            if (!seconds.Contains(-1) && clockSteps < countSteps && numbers.Max() >= 100)
            {
                return digits;
            }
        }

        return 0;
    }
}
