using NNNMesh.OpenAdr.Reports;

namespace NNNMesh.OpenAdr.Events;

/// <summary>The payloads that the fleet follows.</summary>
internal enum Signal
{
    Setpoint,
    Level,
    ImportLimit,
    ExportLimit,
    ImportSubscription,
    ExportSubscription,
}

/// <param name="Values">In kW, or levels. Several divide their interval equally.</param>
internal sealed record Payload(Signal Signal, double[] Values);

/// <summary>An interval in its place in time, with any random offset applied.</summary>
/// <param name="Id">Null where the event only implies it.</param>
internal sealed record EventInterval(int? Id, long StartMs, long EndMs, IReadOnlyList<Payload> Payloads)
{
    /// <summary>What its values divide, also when its event's end cuts it short.</summary>
    public long WholeLengthMs { get; } = EndMs - StartMs;
}

/// <summary>An event as it will run. Its intervals repeat until its end, if that is later than theirs.</summary>
/// <param name="Priority">The lowest wins.</param>
internal sealed record VtnEvent(string Id, long Priority, long ModifiedMs, IReadOnlyList<EventInterval> Intervals, long EndMs)
{
    public long StartMs { get; } = Intervals.Min(interval => (long?)interval.StartMs) ?? 0;

    /// <summary>It has a payload that the fleet follows.</summary>
    public bool AsksAnything { get; } = Intervals.Any(interval => interval.Payloads.Count > 0);

    public IReadOnlyList<ReportRequest> Requests { get; init; } = [];

    /// <summary>What it holds that is not followed, each as a sentence.</summary>
    public IReadOnlyList<string> Remarks { get; init; } = [];

    /// <summary>How many intervals begin before its end, repeats included.</summary>
    public long OccurrenceCount => CountBegunBy(EndMs - 1);

    private long CycleMs { get; } =
        Math.Max(1, Intervals.Max(interval => (long?)interval.EndMs) - Intervals.Min(interval => (long?)interval.StartMs) ?? 0);

    /// <summary>The intervals in the order of their starts, and then their repeats.</summary>
    public EventInterval Occurrence(long number)
    {
        var interval = Intervals[(int)(number % Intervals.Count)];
        var shiftMs = number / Intervals.Count * CycleMs;
        return interval with { StartMs = interval.StartMs + shiftMs, EndMs = Math.Min(EndMs, interval.EndMs + shiftMs) };
    }

    public long CountBegunBy(long timeMs)
    {
        var lastMs = Math.Min(timeMs, EndMs - 1);
        if (lastMs < StartMs)
        {
            return 0;
        }

        var cycles = (lastMs - StartMs) / CycleMs;
        return (cycles * Intervals.Count) + Intervals.Count(interval => interval.StartMs + (cycles * CycleMs) <= lastMs);
    }

    /// <summary>Those that are running at a time, the latest to begin first.</summary>
    public IEnumerable<EventInterval> RunningAt(long timeMs)
    {
        var begun = timeMs < EndMs ? CountBegunBy(timeMs) : 0;
        for (var number = begun - 1; number >= Math.Max(0, begun - Intervals.Count); number--)
        {
            if (Occurrence(number) is var interval && timeMs < interval.EndMs)
            {
                yield return interval;
            }
        }
    }

    /// <summary>What each payload that is running says at a time, the latest to begin first, and until when.</summary>
    public IEnumerable<(Signal Signal, double Value, long UntilMs)> ValuesAt(long timeMs)
    {
        foreach (var interval in RunningAt(timeMs))
        {
            var lengthMs = (Int128)interval.WholeLengthMs;
            foreach (var (signal, values) in interval.Payloads)
            {
                var place = (int)((timeMs - interval.StartMs) * (Int128)values.Length / lengthMs);
                var endsAfterMs = (long)((((place + 1) * lengthMs) + values.Length - 1) / values.Length);
                yield return (signal, values[place], Math.Min(interval.EndMs, interval.StartMs + endsAfterMs));
            }
        }
    }

    public long NextStartMs(long timeMs) =>
        CountBegunBy(timeMs) is var begun && begun < OccurrenceCount ? Occurrence(begun).StartMs : IsoTime.Never;
}
