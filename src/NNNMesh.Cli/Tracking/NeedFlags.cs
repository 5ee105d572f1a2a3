using System.CommandLine;
using System.Globalization;
using NNNMesh.Cli.Shell;
using NNNMesh.Core.Input;
using NNNMesh.Core.Needs;
using NNNMesh.Files.Fleets;
using NNNMesh.Files.Needs;
using NNNMesh.Files.Signals;
using NNNMesh.Files.Text;

namespace NNNMesh.Cli.Tracking;

/// <param name="ZeroUnixMs">The Unix time of the signal's first value.</param>
internal sealed record TrackedNeeds(NeedTable Table, long ZeroUnixMs);

/// <summary>Reads a run's needs, and finds the signal's place on their calendar.</summary>
internal sealed class NeedFlags
{
    private readonly Option<string?> start = new("--start")
    {
        HelpName = "TIME",
        Description = "With --needs: when the signal begins, as 18:00 or 2027-03-04T18:00. Default: its own time, if it has one.",
    };

    private readonly FleetInput input;

    public NeedFlags(Command command, FleetInput input)
    {
        this.input = input;
        command.Options.Add(start);
    }

    public void RefuseStrayStart(ParseResult parse)
    {
        if (parse.GetValue(start) is not null && input.NeedsPath(parse) is null)
        {
            throw new InputException("--start places the signal among the needs' windows, so it goes only with --needs.");
        }
    }

    /// <summary>Null without --needs.</summary>
    /// <param name="isNow">The run is no replay, so its calendar is the real one.</param>
    public TrackedNeeds? Read(ParseResult parse, FleetFile fleet, SignalFeed feed, bool isNow)
    {
        if (input.NeedsPath(parse) is not { } path)
        {
            return null;
        }

        var options = input.NeedsOptions(parse);
        var zone = options.Zone;
        NeedTime? typed = parse.GetValue(start) is { } text ? NeedText.ParseTime(text, zone, start.Name) : null;
        if (isNow && typed is not null)
        {
            throw new InputException("--start is for a replay. Real relays, live values and a meter run on the real clock.");
        }

        var nowMs = TrackClock.UnixNowMs - TrackClock.MsOf(feed.FirstSeconds);
        var begin = isNow ? new NeedTime(TimeForm.Stamp, nowMs) : typed ?? TimeOf(feed.Begin, zone);
        var knownMs = begin is { IsClock: false } stamp ? stamp.Ms : (long?)null;
        NeedsFile ReadAt(long zeroMs) =>
            NeedsReader.Read(path, fleet.Devices, options with { SignalOriginMs = zeroMs, NowMs = knownMs });

        // Without a date the signal's place depends on the file, whose seconds in turn depend on that place.
        var file = ReadAt(knownMs ?? nowMs);
        var isOnCalendar = file.FirstStampMs is not null || file.Table.Needs.Any(need => need.IsDaily);
        var zeroUnixMs = knownMs ?? (isOnCalendar ? Place(begin?.Ms, file.FirstStampMs, zone, nowMs) : nowMs);
        if (file.HasSignalTimes && zeroUnixMs != (knownMs ?? nowMs))
        {
            file = ReadAt(zeroUnixMs);
        }

        FleetInput.Tell(file.Summary, file.Warnings);
        if (isOnCalendar && !isNow)
        {
            var local = DateTimeOffset.FromUnixTimeMilliseconds(zone.ToLocalMs(zeroUnixMs));
            var localText = local.ToString("yyyy-MM-dd HH:mm:ss", CultureInfo.InvariantCulture);
            Terminal.Note($"The signal begins at {localText} in {zone.Id}.");
        }

        WarnOfMisfit(file, feed, zeroUnixMs);
        return new TrackedNeeds(file.Table, zeroUnixMs);
    }

    /// <summary>Null for a signal that only counts seconds, or whose date no need can have.</summary>
    private static NeedTime? TimeOf(SignalBegin begin, ITimeZone zone)
    {
        var writtenMs = TrackClock.MsOf(begin.Seconds);
        return begin.Kind switch
        {
            StampKind.Clock => new NeedTime(TimeForm.Clock, (writtenMs + Need.DayMs) % Need.DayMs),
            _ when writtenMs is < Need.DayMs or > Need.LatestMs - (2 * Need.DayMs) => null,
            StampKind.Zoned => new NeedTime(TimeForm.Stamp, writtenMs),
            StampKind.Local => new NeedTime(TimeForm.Stamp, zone.ToUnixMs(writtenMs)),
            _ => null,
        };
    }

    /// <summary>At its clock time, on the day of the first dated window. Without one: as that opens, or at midnight.</summary>
    private static long Place(long? timeOfDayMs, long? firstStampMs, ITimeZone zone, long nowMs)
    {
        if (timeOfDayMs is null && firstStampMs is { } opensMs)
        {
            return opensMs;
        }

        var midnightMs = zone.ToLocalMs(firstStampMs ?? nowMs) / Need.DayMs * Need.DayMs;
        return zone.ToUnixMs(midnightMs + (timeOfDayMs ?? 0));
    }

    private static void WarnOfMisfit(NeedsFile file, SignalFeed feed, long zeroUnixMs)
    {
        if (file.HasSignalTimes && feed.Begin is { Kind: null, Seconds: not 0 and var firstSeconds })
        {
            Terminal.Warn(
                $"The signal's times begin at {PowerText.Figure(firstSeconds)} s, "
                + "but the needs' seconds count from its first value, as the outputs' do.");
        }

        var needs = file.Table.Needs;
        var endMs = zeroUnixMs + (1000 * feed.EndSeconds);
        if (needs.Count > 0 && needs.All(need => !need.IsDaily && need.FromMs >= endMs))
        {
            Terminal.Warn("The signal ends before the first window opens.");
        }
    }
}
