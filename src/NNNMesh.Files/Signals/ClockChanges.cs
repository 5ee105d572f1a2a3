using NNNMesh.Core.Needs;
using NNNMesh.Files.Fleets;
using NNNMesh.Files.Tables;
using NNNMesh.Files.Text;

namespace NNNMesh.Files.Signals;

/// <summary>Takes the clock changes out of local times, by what the file says of each row's zone.</summary>
internal sealed class ClockChanges(SignalColumns columns, FileErrors errors)
{
    private const double HourSeconds = 3600;

    private readonly List<(ZoneMark? Zone, bool IsRepeat)> marks = [];
    private (string Text, ZoneMark? Zone) lastCell = ("", null);

    /// <summary>The times are in UTC once <see cref="Apply"/> has run.</summary>
    public bool GivesUtc => marks is [{ Zone.IsShared: false }, ..];

    /// <param name="own">The zone in the time's own cell.</param>
    /// <param name="isRepeat">Its own cell says that this is the repeated hour.</param>
    public void Add(Row row, ZoneMark? own, bool isRepeat)
    {
        var column = columns[TimeRole.Zone];
        if (!row[column].SequenceEqual(lastCell.Text))
        {
            lastCell = (row[column].ToString(), ZoneMark.Find(row[column]));
        }

        var zone = own ?? lastCell.Zone ?? columns.Heading.Zone;
        if (column >= 0 && own is null && lastCell.Zone is null)
        {
            errors.Add(row, column, $"{SafeText.Quote(row[column])} is no known time zone. Write its offset, as in +02:00.");
        }

        var flag = row[columns[TimeRole.Repeat]];
        marks.Add((zone, isRepeat || flag is "Y" or "y" || Keywords.State(flag) == true));
    }

    /// <summary>A time that the clocks skip becomes NaN.</summary>
    public void Apply(List<double> times, bool hasDates)
    {
        var repeatedSeconds = 0.0;
        var previous = double.NegativeInfinity;
        (ZoneMark? Mark, ITimeZone? Zone) loaded = default;
        for (var i = 0; i < times.Count; i++)
        {
            var (mark, isRepeat) = marks[i];
            loaded = mark == loaded.Mark ? loaded : (mark, hasDates ? mark?.Load() : null);
            if (loaded.Zone is { } zone)
            {
                times[i] = ToUtc(times[i], zone, previous);
            }
            else if (mark is not null)
            {
                times[i] -= mark.OffsetSeconds - (GivesUtc && hasDates ? 0 : marks[0].Zone?.OffsetSeconds ?? 0);
            }
            else
            {
                var beginsRepeat = isRepeat && i > 0 && !marks[i - 1].IsRepeat && times[i] + repeatedSeconds <= previous;
                repeatedSeconds += beginsRepeat ? HourSeconds : 0;
                times[i] += repeatedSeconds;
            }

            previous = double.IsNaN(times[i]) ? previous : times[i];
        }
    }

    /// <summary>Of a time that occurs twice it takes the first, unless that has passed.</summary>
    private static double ToUtc(double localSeconds, ITimeZone zone, double previous)
    {
        var localMs = (long)Math.Floor(1000 * localSeconds);
        var unixMs = zone.ToUnixMs(localMs);
        var first = localSeconds + ((unixMs - localMs) / 1000.0);
        var occursTwice = zone.ToLocalMs(unixMs + (long)(1000 * HourSeconds)) == localMs;
        return zone.ToLocalMs(unixMs) != localMs ? double.NaN : first <= previous && occursTwice ? first + HourSeconds : first;
    }
}
