using System.Text.Json;
using NNNMesh.Core.Input;
using NNNMesh.Core.Randomness;
using NNNMesh.Files.Formats;
using NNNMesh.Files.Text;
using NNNMesh.OpenAdr.Reports;
using NodaTime;

namespace NNNMesh.OpenAdr.Events;

/// <summary>Puts an event's intervals in their places in time. It is lenient about form, and never about meaning.</summary>
/// <param name="firstSeenMs">What "now" means in this event.</param>
internal sealed class EventReader(JsonElement? json, JsonElement? program, VenSettings settings, long firstSeenMs)
{
    public const int MaxIntervals = 10_000;

    private const int MaxRequests = 20;

    /// <summary>The one interval of an event that only asks for a report, and says nothing of time.</summary>
    private static readonly Period ImpliedLength = Period.FromMinutes(1);

    private readonly List<string> remarks = [];
    private readonly string id = json.Field("id").Text() ?? "";
    private readonly JsonElement? period = json.Field("intervalPeriod");

    /// <exception cref="InputException">It is malformed. The message is a sentence that names the place.</exception>
    public VtnEvent Read()
    {
        var priority = json.Field("priority") is { } given
            ? PeerJson.Number(given) is >= 0 and var number
                ? (long)Math.Min(number, uint.MaxValue)
                : throw Fault("priority", "a number")
            : long.MaxValue;
        var modifiedMs = IsoTime.ParseMs(json.Field("modificationDateTime").Text() ?? "") ?? 0;
        var isCancelled = period.Field("start").Text() is { } start
            && IsoTime.IsNow(start)
            && IsZero(Duration(period, "intervalPeriod."));
        if (isCancelled || !IsForUs())
        {
            return new VtnEvent(id, priority, modifiedMs, [], EndMs: 0) { Remarks = remarks };
        }

        var requests = ReadRequests();
        var isImplied = !json.Field("intervals").Items().Any();
        var intervals = isImplied && requests.Count == 0 ? [] : Place(isImplied ? [null] : [.. json.Field("intervals").Items()]);
        var endMs = intervals.Count == 0 ? 0
            : Duration(json, "") is { } length && !IsZero(length) ? IsoTime.Add(intervals[0].StartMs, length)
            : isImplied && requests.Exists(request => request.OutlastsOneInterval) ? IsoTime.Never
            : intervals.Max(interval => interval.EndMs);
        return new VtnEvent(id, priority, modifiedMs, intervals, endMs) { Requests = requests, Remarks = [.. remarks.Distinct()] };
    }

    private static InputException Fault(string place, string form) => new($"Its {place} must be {form}.");

    private static bool IsZero(Period? length) => length is not null && IsoTime.Add(0, length) == 0;

    private static Period? Duration(JsonElement? holder, string place, string name = "duration") =>
        holder.Field(name) is not { } field ? null
        : PeerJson.Text(field) is { } text && IsoTime.ParseDuration(text) is { } length && (text[0] != '-' || name != "duration")
            ? length
        : throw Fault(place + name, "an ISO duration such as PT15M");

    /// <summary>Null for now, or after the interval before.</summary>
    private static long? StartMs(JsonElement? holder, string place) =>
        holder.Field("start") is not { } field || IsoTime.IsNow(PeerJson.Text(field) ?? "") ? null
        : IsoTime.ParseMs(PeerJson.Text(field) ?? "")
            ?? throw Fault($"{place}start", "a time with its zone, such as 2027-03-04T17:00:00Z");

    /// <summary>A server of version 3.0 lists the events of other clients too.</summary>
    private bool IsForUs()
    {
        var targets = json.Field("targets").Items()
            .SelectMany(target => target.Field("values") is { } values ? PeerJson.Items(values) : [target])
            .Select(value => value.ToString() ?? "")
            .ToList();
        var isForUs = targets.Count == 0 || targets.Intersect(settings.OwnNames).Any();
        if (!isForUs)
        {
            remarks.Add($"It is for {SafeText.QuoteAll(targets)}, and is not followed. --targets names this client's.");
        }

        return isForUs;
    }

    private List<ReportRequest> ReadRequests()
    {
        var requests = new List<ReportRequest>();
        foreach (var (place, descriptor) in json.Field("reportDescriptors").Items().Index())
        {
            if (place == MaxRequests)
            {
                remarks.Add($"Only its first {MaxRequests} report descriptors are answered.");
                break;
            }

            if (ReportRequest.Read(descriptor, place, out var remark) is { } request)
            {
                requests.Add(request);
            }
            else
            {
                remarks.Add(remark);
            }
        }

        return requests;
    }

    private List<EventInterval> Place(JsonElement?[] listed)
    {
        if (listed.Length > MaxIntervals)
        {
            throw Fault("intervals", $"at most {MaxIntervals}");
        }

        var payloads = new PayloadReader(json, program, settings, remarks);
        var placed = new List<EventInterval>();
        var hasStart = (period ?? listed[0].Field("intervalPeriod")).Field("start") is not null || listed[0] is null;
        var nextMs = StartMs(period, "intervalPeriod.") ?? firstSeenMs;
        var offsetMs = RandomOffsetMs(period, "intervalPeriod.", draw: 0) ?? 0;
        foreach (var (number, interval) in listed.Index())
        {
            var own = interval.Field("intervalPeriod");
            var place = $"intervals[{number}].intervalPeriod.";
            if (number == 0 && !hasStart && own.Field("start") is null)
            {
                throw Fault("first interval", "given a start");
            }

            var startMs = StartMs(own, place) ?? nextMs;
            nextMs = EndMs(startMs, Duration(own, place) ?? Duration(period, "intervalPeriod."), interval is null, place);
            offsetMs = RandomOffsetMs(own, place, draw: number + 1) ?? offsetMs;
            var label = interval is null ? (int?)null : interval.Field("id").WholeNumber() ?? number;
            var values = payloads.Read(interval, $"intervals[{number}]");
            placed.Add(new EventInterval(label, Shifted(startMs, offsetMs), Shifted(nextMs, offsetMs), values));
        }

        return [.. placed.Where(interval => interval.EndMs > interval.StartMs).OrderBy(interval => interval.StartMs)];

        static long Shifted(long timeMs, long byMs) => timeMs >= IsoTime.Never ? timeMs : Math.Clamp(timeMs + byMs, 0, IsoTime.Never);
    }

    /// <summary>In version 3.0 a level with no length holds for ever.</summary>
    private long EndMs(long startMs, Period? length, bool isImplied, string place) =>
        length is not null && !IsZero(length) ? IsoTime.Add(startMs, length)
        : isImplied ? IsoTime.Add(startMs, ImpliedLength)
        : settings.Protocol == Protocol.V30 ? IsoTime.Never
        : length is null ? throw Fault($"{place}duration", "given, there or for the whole event")
        : startMs;

    /// <summary>It differs between clients and between events, and is the same at each poll and after a restart.</summary>
    private long? RandomOffsetMs(JsonElement? holder, string place, int draw)
    {
        if (Duration(holder, place, "randomizeStart") is not { } range || IsZero(range))
        {
            return null;
        }

        var unit = SeededRandom.ToUnit(SeededRandom.Hash(SeededRandom.Hash((ulong)draw, settings.ClientName), id));
        return (long)(((2 * unit) - 1) * IsoTime.Add(0, range));
    }
}
