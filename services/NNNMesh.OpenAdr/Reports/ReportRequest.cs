using System.Text.Json;
using NNNMesh.Files.Formats;
using NNNMesh.Files.Text;
using NNNMesh.OpenAdr.Events;

namespace NNNMesh.OpenAdr.Reports;

/// <summary>What can be reported.</summary>
internal enum Measure
{
    Power,
    Energy,
    Level,
    RoomDown,
    RoomUp,
}

/// <summary>One report that an event asks for: the occurrences of intervals that it covers, and when it is due.</summary>
/// <param name="Number">Counts the reports of its request, from 0.</param>
internal sealed record DueReport(VtnEvent Event, ReportRequest Request, long Number, long First, long Last)
{
    /// <summary>The same in every life of the client, so that the server's list shows whether it was sent.</summary>
    public string Name => $"{Request.Type}-{Request.Place + 1}-{Number + 1}";

    public long DueAtMs => Request.IsForecast ? Event.Occurrence(First).StartMs : Event.Occurrence(Last).EndMs;

    public IEnumerable<EventInterval> Intervals =>
        Enumerable.Range(0, (int)(Last - First + 1)).Select(offset => Event.Occurrence(First + offset));
}

/// <summary>An event's report descriptor. Counts of -1 stand for all.</summary>
/// <param name="Place">Among the event's descriptors.</param>
internal sealed record ReportRequest(int Place, string Type, Measure Measure, string? Reading)
{
    /// <summary>After a long absence only so many of the reports that were missed are looked at.</summary>
    private const int MostOverdue = 100;

    /// <summary>Regulation is named as the grid sees it: a load regulates up by drawing less.</summary>
    private static readonly Dictionary<string, Measure> Measures = new()
    {
        ["DEMAND"] = Measure.Power,
        ["USAGE"] = Measure.Energy,
        ["SIMPLE_LEVEL"] = Measure.Level,
        ["LOAD_SHED_DELTA_AVAILABLE"] = Measure.RoomDown,
        ["UP_REGULATION_AVAILABLE"] = Measure.RoomDown,
        ["DOWN_REGULATION_AVAILABLE"] = Measure.RoomUp,
    };

    private static readonly string?[] Readings = [null, "DIRECT_READ", "ESTIMATED", "SUMMED", "MEAN", "AVERAGE", "FORECAST"];

    public int StartInterval { get; init; } = -1;

    public int IntervalCount { get; init; } = -1;

    public int Frequency { get; init; } = -1;

    public int Repeat { get; init; } = 1;

    public bool IsForecast { get; init; }

    public string? Unit => Measure == Measure.Level ? null : Measure == Measure.Energy ? "KWH" : "KW";

    public bool OutlastsOneInterval => Repeat is not (0 or 1) || IntervalCount > 1 || StartInterval > 0;

    /// <summary>Null for one that cannot be answered. The remark is then a sentence that says why.</summary>
    public static ReportRequest? Read(JsonElement? descriptor, int place, out string remark)
    {
        var type = descriptor.Field("payloadType").Text() ?? "";
        var reading = descriptor.Field("readingType").Text();
        var unit = descriptor.Field("units").Text();
        var isKnown = Measures.TryGetValue(type, out var measure);
        var request = new ReportRequest(place, type, measure, reading)
        {
            StartInterval = descriptor.Field("startInterval").WholeNumber() ?? -1,
            IntervalCount = Math.Min(descriptor.Field("numIntervals").WholeNumber() ?? -1, EventReader.MaxIntervals),
            Frequency = descriptor.Field("frequency").WholeNumber() ?? -1,
            Repeat = descriptor.Field("repeat").WholeNumber() ?? 1,
            IsForecast = descriptor.Field("historical")?.ValueKind == JsonValueKind.False || reading == "FORECAST",
        };
        var fault = !isKnown ? ""
            : !Readings.Contains(reading) && (reading, measure) != ("PEAK", Measure.Power) ? $" as {SafeText.Quote(reading)}"
            : request.Unit is not null && unit?.Equals(request.Unit, StringComparison.OrdinalIgnoreCase) == false
                ? $" in {SafeText.Quote(unit)}"
            : null;
        remark = $"The report {SafeText.Quote(type)}{fault} that it asks for is not supported, and is not sent.";
        return fault is null ? request : null;
    }

    /// <summary>Those that are due by a time and come after a number, in order.</summary>
    public IEnumerable<DueReport> DueAfter(VtnEvent asker, long doneNumber, long nowMs)
    {
        var total = asker.OccurrenceCount;
        if (total == 0)
        {
            return [];
        }

        var isSeries = Frequency > 0 && Repeat != 1;
        long size = IntervalCount > 0 ? IntervalCount : isSeries && !IsForecast ? Frequency : asker.Intervals.Count;
        size = Math.Min(size, EventReader.MaxIntervals);
        long step = Frequency > 0 ? Frequency : size;
        var anchor = IsForecast ? Math.Max(0, StartInterval) : FirstEnd(size, isSeries, asker.Intervals.Count);

        // The last of a series may have fewer intervals than the others.
        var toEnd = IsForecast ? total - 1 - anchor : Math.Max(0, total - 1 - anchor + step - 1);
        var begun = asker.CountBegunBy(nowMs);
        var lastNumber = Math.Min(toEnd < 0 ? -1 : toEnd / step, Math.Max(0, ((begun - anchor) / step) + 1));
        lastNumber = Math.Min(lastNumber, Repeat < 0 ? long.MaxValue : Repeat - 1);
        var firstNumber = Math.Max(doneNumber + 1, lastNumber - MostOverdue);
        return Enumerable.Range(0, (int)Math.Max(0, lastNumber - firstNumber + 1))
            .Select(offset => ReportAt(firstNumber + offset))
            .Where(report => report.First <= report.Last && report.DueAtMs <= nowMs);

        DueReport ReportAt(long number)
        {
            var first = anchor + (number * step) - (IsForecast ? 0 : size - 1);
            return new DueReport(asker, this, number, Math.Max(0, first), Math.Min(total - 1, first + size - 1));
        }
    }

    /// <summary>The last interval of the first report. Where too few lie before the start, they are those from it on.</summary>
    private long FirstEnd(long size, bool isSeries, int intervalCount) =>
        StartInterval < 0 ? (isSeries ? Frequency - 1 : Math.Max(intervalCount, size) - 1)
        : IntervalCount > StartInterval + 1 ? StartInterval + size - 1
        : StartInterval;
}
