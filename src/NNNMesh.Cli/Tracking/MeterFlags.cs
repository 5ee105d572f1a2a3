using System.CommandLine;
using NNNMesh.Agent.Relays.Mqtt;
using NNNMesh.Cli.Shell;
using NNNMesh.Core.Input;
using NNNMesh.Core.Tracking;
using NNNMesh.Files.Text;

namespace NNNMesh.Cli.Tracking;

/// <summary>The meter at a site's grid connection, as the user describes it.</summary>
internal sealed class MeterFlags
{
    private static readonly MeterTuning Defaults = new();

    private readonly Option<string?> topic = new("--meter")
    {
        HelpName = "TOPIC",
        Description = "The MQTT topic of a meter at the grid connection. The target is then the whole site's. It needs --mqtt-url.",
    };

    private readonly Option<string?> field = new("--meter-field")
    {
        HelpName = "PATH",
        Description = "Where its power is in a JSON payload, as in ENERGY.Power. Default: the payload is a number.",
    };

    private readonly Option<string?> unit = new("--meter-unit")
    {
        HelpName = "W|kW|MW",
        Description = "The unit of that power. Default: W.",
    };

    private readonly Option<bool> invert = new("--meter-invert") { Description = "The meter counts export as positive." };

    private readonly Option<double?> delay = CommonOptions.Number(
        "--meter-delay", $"The longest that it takes to show a switch, in seconds. Default: {Defaults.DelayMs / 1000}.", 0, 600);

    private readonly Option<double?> stale = CommonOptions.Number(
        "--meter-stale", $"It is stale after this many seconds of silence. Default: {Defaults.StaleMs / 1000}.", 0.1, 3600);

    private readonly Option<double?> deadband = CommonOptions.Parsed<double?>(
        "--meter-deadband", "power", "A smaller change in the site's other load is ignored. Default: 100W.", ParseDeadband);

    private readonly Option[] details;

    public MeterFlags(Command command)
    {
        details = [field, unit, invert, delay, stale, deadband];
        Array.ForEach<Option>([topic, .. details], command.Options.Add);
    }

    public bool IsGiven(ParseResult parse) => parse.GetValue(topic) is not null;

    /// <summary>Null without --meter.</summary>
    public MeterSettings? Read(ParseResult parse, Func<MqttSettings?> readBroker)
    {
        if (parse.GetValue(topic) is not { } name)
        {
            return Array.Find(details, option => parse.GetResult(option) is { Implicit: false }) is { } given
                ? throw new InputException($"{given.Name} describes a meter, so it needs --meter TOPIC.")
                : null;
        }

        if ((name.Length == 0 ? "must not be empty" : RelayProtocols.TopicFault(name)) is { } fault)
        {
            throw new InputException($"--meter {fault}, but is {SafeText.Quote(name)}.");
        }

        var tuning = new MeterTuning(
            (long?)(1000 * parse.GetValue(delay)) ?? Defaults.DelayMs,
            (long?)(1000 * parse.GetValue(stale)) ?? Defaults.StaleMs,
            parse.GetValue(deadband) ?? Defaults.DeadbandKw);
        var broker = readBroker() ?? throw new InputException("--meter needs its broker: set --mqtt-url.");
        var format = new MeterFormat(
            parse.GetValue(field)?.Split('.') ?? [],
            KwPerUnit: (parse.GetValue(invert) ? -1 : 1) * KwOf(parse.GetValue(unit) ?? "W"));
        return new MeterSettings(broker, name, format, tuning);
    }

    // Only these spellings, since mW and MW differ in case alone.
    private static double KwOf(string unit) => unit switch
    {
        "W" or "w" => 0.001,
        "kW" or "kw" or "KW" => 1,
        "MW" => 1000,
        _ => throw new InputException($"--meter-unit must be W, kW or MW, but is {SafeText.Quote(unit)}."),
    };

    private static double? ParseDeadband(string text) =>
        PowerText.ParseKw(text, "--meter-deadband") is >= 0 and var powerKw
            ? powerKw
            : throw new InputException($"--meter-deadband must not be negative, but is {SafeText.Quote(text)}.");
}
