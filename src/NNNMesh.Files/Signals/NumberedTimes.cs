using NNNMesh.Files.Tables;

namespace NNNMesh.Files.Signals;

/// <summary>Times that are given as the numbers of hours or periods, as markets do, with or without a date.</summary>
internal sealed class NumberedTimes(SignalColumns columns, double? givenStepSeconds, NumberReader numbers, FileErrors errors)
{
    private const double HourSeconds = 3600;
    private const double DaySeconds = 86_400;

    private static readonly double[] UsualSteps = [3600, 1800, 900, 600, 300];

    private readonly List<double> hours = [];
    private readonly List<double> periods = [];
    private readonly List<double> extraSeconds = [];
    private bool areIntervals;

    /// <summary>The numbers run on from day to day, so the dates add nothing.</summary>
    public bool IsCount { get; private set; }

    public bool TryAdd(Row row, out bool isRepeat)
    {
        isRepeat = row[columns[TimeRole.Hour]] is [_, .., 'X' or 'x' or '*' or 'B'];
        areIntervals |= TimeCells.IsInterval(row[columns[TimeRole.Hour]]);
        if ((Read(row, TimeRole.Hour), Read(row, TimeRole.Period), Read(row, TimeRole.Minute), Read(row, TimeRole.Second))
            is not ({ } hour, { } period, { } minute, { } second))
        {
            return false;
        }

        hours.Add(hour);
        periods.Add(period);
        extraSeconds.Add((60 * minute) + second);
        return true;
    }

    /// <param name="midnights">Each row's date, or 0 without dates.</param>
    public List<double> Finish(List<double> midnights)
    {
        var hasPeriods = columns[TimeRole.Hour] < 0 || periods.Exists(period => period != periods[0]);
        var hasHours = columns[TimeRole.Hour] >= 0 && !(hasPeriods && RunsThroughHours());
        var firstPeriod = periods.Contains(0) ? 0 : 1;
        var step = hasPeriods ? PeriodSeconds(hasHours ? hours : midnights, hasHours ? HourSeconds : DaySeconds, firstPeriod) : 0;
        var countsFromOne = !areIntervals
            && !hours.Contains(0)
            && (columns.HeadingOf(TimeRole.Hour).CountsFromOne || hours.Contains(24));
        var within = new List<double>(hours.Count);
        for (var i = 0; i < hours.Count; i++)
        {
            var hourStart = hasHours ? HourSeconds * (hours[i] - (countsFromOne ? 1 : 0)) : 0;
            within.Add(hourStart + (step * (periods[i] - firstPeriod)) + extraSeconds[i]);
        }

        IsCount = within.Zip(within.Skip(1)).All(pair => pair.Second > pair.First)
            && (columns.Date < 0 || midnights.Exists(midnight => midnight != midnights[0]));
        return IsCount ? within : OverDays(within, midnights, hasPeriods ? step : HourSeconds);
    }

    /// <summary>Clocks go forward on a Sunday in spring, north or south.</summary>
    private static bool MayBeShort(double midnight) =>
        DateTime.UnixEpoch.AddSeconds(midnight) is { DayOfWeek: DayOfWeek.Sunday, Month: 3 or 4 or 9 or 10 };

    private double? Read(Row row, TimeRole role)
    {
        var column = columns[role];
        if (column < 0)
        {
            return 0;
        }

        if (SignalColumns.LeadingCount(row[column]) is { } count)
        {
            return count;
        }

        if (row[column].IsEmpty)
        {
            errors.Add(row, column, "The time is missing.");
            return null;
        }

        return numbers.TryRead(row, column, out var value, out _) ? Math.Clamp(value, -1e12, 1e12) : null;
    }

    private bool RunsThroughHours() =>
        Enumerable.Range(1, hours.Count - 1).Any(i => hours[i] != hours[i - 1] && periods[i] > periods[i - 1]);

    /// <summary>Without the user's or the header's word, only the end of a whole hour or day shows how long a period is.</summary>
    private double PeriodSeconds(List<double> wholes, double wholeSeconds, int firstPeriod)
    {
        if ((givenStepSeconds ?? columns.HeadingOf(TimeRole.Period).UnitSeconds) is { } stated and not DaySeconds)
        {
            return stated;
        }

        var counts = Enumerable.Range(1, Math.Max(0, periods.Count - 1))
            .Where(i => wholes[i] != wholes[i - 1] && periods[i] == firstPeriod)
            .Select(i => periods[i - 1] - firstPeriod + 1)
            .ToList();
        var slack = wholeSeconds == DaySeconds ? HourSeconds : 0;
        var step = Array.Find(UsualSteps, step => counts.Count > 0
            && counts.TrueForAll(count => Math.Abs((count * step) - wholeSeconds) is var miss && (miss == 0 || miss == slack)));
        if (step == 0)
        {
            throw new FileFault(
                columns.HeaderLine, columns[TimeRole.Period], $"These are the numbers of periods. {TimeColumn.AskForStep}");
        }

        var whole = slack > 0 ? "a day" : "an hour";
        errors.Warn(0, $"A period is taken to last {step} s, from how many there are in {whole}. If not, give --step.");
        return step;
    }

    /// <summary>A day of 23 or 25 hours moves all the later ones.</summary>
    private List<double> OverDays(List<double> within, List<double> midnights, double step)
    {
        var times = new List<double>(within.Count);
        var shift = 0.0;
        for (var i = 0; i < within.Count; i++)
        {
            var dayEnd = i == 0 ? 0 : within[i - 1] + step;
            if (i > 0 && columns.Date < 0)
            {
                shift += within[i] < step && dayEnd >= DaySeconds ? dayEnd : 0;
            }
            else if (i > 0 && midnights[i] > midnights[i - 1])
            {
                var isOdd = dayEnd == DaySeconds + HourSeconds || (dayEnd == DaySeconds - HourSeconds && MayBeShort(midnights[i - 1]));
                shift += isOdd ? dayEnd - DaySeconds : 0;
            }

            times.Add(midnights[i] + within[i] + shift);
        }

        return times;
    }
}
