using System.CommandLine;
using Google.Protobuf.WellKnownTypes;
using NNNMesh.Cli.Shell;
using NNNMesh.Core.Input;
using NNNMesh.Files.Needs;
using NNNMesh.Files.Text;
using NNNMesh.Protos.Dispatch.V1;
using ITimeZone = NNNMesh.Core.Needs.ITimeZone;
using Option = System.CommandLine.Option;

namespace NNNMesh.Cli.Operating;

/// <summary>The options that state one need.</summary>
internal sealed class NeedFlags
{
    private readonly Option<double?> energy = CommonOptions.Parsed<double?>(
        "--energy", "ENERGY", "What the device must get: 12kWh or 800Wh.", text => NeedText.ParseKwh(text, "--energy"));

    private readonly Option<double?> run = CommonOptions.Parsed<double?>(
        "--run", "TIME", "Or how long it must run: 90min or 2h.", text => NeedText.ParseSeconds(text, "--run"));

    private readonly Option<string?> by = new("--by")
    {
        HelpName = "WHEN",
        Description = "The deadline: 2027-03-04T07:00, or 07:00 for the next such time.",
    };

    private readonly Option<string?> from = new("--from")
    {
        HelpName = "WHEN",
        Description = "When the window opens. A clock time is the last such before the deadline. Default: now.",
    };

    private readonly Option<bool> daily = new("--daily")
    {
        Description = "Repeat every day, between two clock times. Without --from the window is the whole day.",
    };

    private readonly Option<NeedKind?> kind = CommonOptions.Parsed<NeedKind?>(
        "--kind",
        "session|minimum",
        "A session runs only in its window, until it is met. A minimum may run at other times too. Default: session.",
        text => ParseKind(text));

    private readonly Option<string?> timeZone = new("--time-zone")
    {
        HelpName = "NAME",
        Description = "The zone of the times given and shown, such as Europe/Berlin. Default: this machine's.",
    };

    private readonly Option[] ofNeed;

    public NeedFlags(Command command)
    {
        ofNeed = [energy, run, by, from, daily, kind];
        Array.ForEach([.. ofNeed, timeZone], command.Options.Add);
    }

    public bool AreGiven(ParseResult parse) => Array.Exists(ofNeed, option => parse.GetResult(option) is { Implicit: false });

    public ITimeZone Zone(ParseResult parse) => TimeZones.Parse(parse.GetValue(timeZone));

    public Need Read(ParseResult parse, ITimeZone zone, long nowMs)
    {
        var need = new Need { Amount = AmountOf(parse), Kind = parse.GetValue(kind) ?? NeedKind.Session };
        var endText = parse.GetValue(by) ?? throw new InputException("A need has a deadline. Give one, as in --by 07:00.");
        var end = NeedText.ParseTime(endText, zone, by.Name);
        NeedTime? start = parse.GetValue(from) is { } startText ? NeedText.ParseTime(startText, zone, from.Name) : null;
        if (parse.GetValue(daily))
        {
            need.Daily = DailyOf(start ?? end, end, zone);
        }
        else
        {
            need.Dated = DatedOf(start, end, zone, nowMs);
        }

        return need;
    }

    private static NeedKind ParseKind(string text) => text.ToUpperInvariant() switch
    {
        "SESSION" => NeedKind.Session,
        "MINIMUM" => NeedKind.Minimum,
        _ => throw new InputException($"--kind must be session or minimum, but is {SafeText.Quote(text)}."),
    };

    private static DailyWindow DailyOf(NeedTime start, NeedTime end, ITimeZone zone) => start.IsClock && end.IsClock
        ? new DailyWindow { StartSeconds = (int)(start.Ms / 1000), EndSeconds = (int)(end.Ms / 1000), TimeZone = zone.Id }
        : throw new InputException("--daily takes clock times without a date, as in --from 22:00 --by 06:00.");

    private static DatedWindow DatedOf(NeedTime? start, NeedTime end, ITimeZone zone, long nowMs)
    {
        var endMs = end.NextUnixMs(zone, start is { IsClock: false } stamp ? Math.Max(nowMs, stamp.Ms) : nowMs);
        return new DatedWindow
        {
            StartTime = start is { } given ? TimeOf(given.IsClock ? LastBefore(endMs, given, zone) : given.Ms) : null,
            EndTime = TimeOf(endMs),
        };
    }

    /// <summary>Asked at 23:00, a window from 22:00 to 07:00 is tonight's. The next 22:00 would leave the car empty.</summary>
    private static long LastBefore(long endMs, NeedTime clock, ITimeZone zone)
    {
        var lastMs = clock.NextUnixMs(zone, endMs - (2 * Core.Needs.Need.DayMs));
        while (clock.NextUnixMs(zone, lastMs) is var nextMs && nextMs < endMs)
        {
            lastMs = nextMs;
        }

        return lastMs;
    }

    // A time out of range is for the dispatcher to refuse.
    private static Timestamp TimeOf(long unixMs) => new() { Seconds = unixMs / 1000, Nanos = (int)(unixMs % 1000) * 1_000_000 };

    private NeedAmount AmountOf(ParseResult parse) => (parse.GetValue(energy), parse.GetValue(run)) switch
    {
        ({ } energyKwh, null) => new NeedAmount { EnergyKwh = energyKwh },
        (null, { } runSeconds) => new NeedAmount { RunSeconds = runSeconds },
        (null, null) => throw new InputException("Say how much the device needs, as in --energy 12kWh or --run 2h."),
        _ => throw new InputException("Give --energy or --run, not both."),
    };
}
