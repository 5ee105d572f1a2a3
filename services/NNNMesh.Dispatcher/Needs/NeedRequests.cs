using Google.Protobuf.WellKnownTypes;
using NNNMesh.Core.Input;
using NNNMesh.Core.Mesh.Needs;
using NNNMesh.Core.Needs;
using NNNMesh.Dispatcher.Operations;
using Wire = NNNMesh.Protos.Dispatch.V1;

namespace NNNMesh.Dispatcher.Needs;

/// <summary>Checks a caller's need, and names the field at fault. The time zone is for the agent to find.</summary>
internal static class NeedRequests
{
    private const int LongestDays = 366;
    private const int MaxZoneLength = 64;

    public static AskedNeed ToCore(Wire.SetNeedRequest request, DateTimeOffset now)
    {
        var wire = request.Need ?? throw new InputException("The need is required.", "need");
        var (fromMs, byMs) = wire switch
        {
            { Dated: { } dated } => WindowOf(dated, now.ToUnixTimeMilliseconds()),
            { Daily: { } daily } => (ClockMs(daily.StartSeconds, "start_seconds"), ClockMs(daily.EndSeconds, "end_seconds")),
            _ => throw new InputException("The need must have a window, dated or daily.", "need.window"),
        };
        var (amount, unit) = wire.Amount switch
        {
            { HasEnergyKwh: true } => (wire.Amount.EnergyKwh, NeedUnit.Kwh),
            { HasRunSeconds: true } => (wire.Amount.RunSeconds, NeedUnit.Seconds),
            _ => throw new InputException("The need must have an amount: an energy or a running time.", "need.amount"),
        };
        var need = new Need(request.Id, fromMs, byMs, amount)
        {
            Unit = unit,
            Kind = Refusals.Known(wire.Kind, "need.kind") == Wire.NeedKind.Minimum ? NeedKind.Minimum : NeedKind.Session,
            IsDaily = wire.Daily is not null,
        };

        // All else that could be at fault is checked above.
        return need.Fault is { } fault ? throw new InputException(fault, "need.amount") : new AskedNeed(need, ZoneOf(wire.Daily));
    }

    private static (long FromMs, long ByMs) WindowOf(Wire.DatedWindow window, long nowMs)
    {
        const string EndField = "need.dated.end_time";
        var fromMs = window.StartTime is { } start ? UnixMs(start, "need.dated.start_time") : nowMs;
        var byMs = UnixMs(window.EndTime ?? throw new InputException("The window's end is required.", EndField), EndField);
        var fault = window.StartTime is not null && byMs <= fromMs ? "The window must end after it starts."
            : byMs <= nowMs ? "The window is already over."
            : byMs - fromMs > LongestDays * Need.DayMs ? $"A window may be at most {LongestDays} days long."
            : null;
        return fault is null ? (fromMs, byMs) : throw new InputException(fault, EndField);
    }

    private static long UnixMs(Timestamp time, string field) =>
        time is { Seconds: >= 0 and < Need.LatestMs / 1000, Nanos: >= 0 and < 1_000_000_000 }
            ? time.ToDateTimeOffset().ToUnixTimeMilliseconds()
            : throw new InputException("A time must lie in the years 1970 to 9999.", field);

    private static long ClockMs(int seconds, string field) => seconds >= 0 && seconds < Need.DayMs / 1000
        ? 1000L * seconds
        : throw new InputException($"A time of day must be from 0 to 86399 seconds, but is {seconds}.", $"need.daily.{field}");

    private static string ZoneOf(Wire.DailyWindow? daily) => daily switch
    {
        null => UtcZone.Instance.Id,
        { TimeZone.Length: > 0 and <= MaxZoneLength } => daily.TimeZone,
        _ => throw new InputException(
            $"A daily window needs a time zone's name of at most {MaxZoneLength} characters, such as Europe/Berlin.",
            "need.daily.time_zone"),
    };
}
