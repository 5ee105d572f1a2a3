using System.CommandLine;
using NNNMesh.Core.Input;
using NNNMesh.Files.Circuits;
using NNNMesh.Files.Fleets;
using NNNMesh.Files.Needs;

namespace NNNMesh.Cli.Shell;

/// <summary>A command's fleet file, with the flags that settle what the file leaves open.</summary>
internal sealed class FleetInput
{
    public const string TimeZoneFlag = "--time-zone";

    private const string Description = "The fleet file: CSV, TSV, xlsx or JSON with the columns id, power_kw and cost.";

    private const string CircuitsDescription =
        "Power limits on groups of devices: a table with the columns id, parent, max_kw, min_kw and base_kw.";

    private const string NeedsDescription =
        "What devices must get, and by when: a table with the columns id, from, by, energy_kwh or run_s, and kind.";

    private const string ZoneDescription = "The zone of the needs' local times, such as Europe/Berlin. Default: this machine's.";

    private readonly Dictionary<string, Option<string?>> flags = [];
    private readonly Func<ParseResult, string?> path;
    private readonly Option<string?>? circuits;
    private readonly Option<string?>? needs;
    private readonly Option<string?>? timeZone;

    private FleetInput(Command command, Func<ParseResult, string?> path, bool takesCircuits, bool takesNeeds)
    {
        this.path = path;
        if (takesCircuits)
        {
            circuits = new Option<string?>("--circuits") { HelpName = "FILE", Description = CircuitsDescription };
            command.Options.Add(circuits);
        }

        if (takesNeeds)
        {
            needs = new Option<string?>("--needs") { HelpName = "FILE", Description = NeedsDescription };
            timeZone = new Option<string?>(TimeZoneFlag) { HelpName = "NAME", Description = ZoneDescription };
            command.Options.Add(needs);
            command.Options.Add(timeZone);
        }

        foreach (var flag in FleetReadOptions.Flags)
        {
            command.Options.Add(flags[flag.Name] = new Option<string?>($"--{flag.Name}") { HelpName = flag.Value, Description = flag.Description });
        }
    }

    /// <summary>Adds the argument FLEET. Call it after adding the command's own options, so that help lists those first.</summary>
    public static FleetInput AsArgument(
        Command command,
        bool required = true,
        string name = "FLEET",
        string description = Description,
        bool takesCircuits = false,
        bool takesNeeds = false)
    {
        var argument = new Argument<string?>(name) { Description = description, Arity = required ? ArgumentArity.ExactlyOne : ArgumentArity.ZeroOrOne };
        command.Arguments.Add(argument);
        return new FleetInput(command, parse => parse.GetValue(argument), takesCircuits, takesNeeds);
    }

    /// <summary>Adds the option --fleet.</summary>
    public static FleetInput AsOption(Command command, bool takesCircuits = false, bool takesNeeds = false)
    {
        var option = new Option<string?>("--fleet") { Description = Description, HelpName = "FLEET" };
        command.Options.Add(option);
        return new FleetInput(command, parse => parse.GetValue(option), takesCircuits, takesNeeds);
    }

    public string? Path(ParseResult parse) => path(parse);

    public string? CircuitsPath(ParseResult parse) => circuits is null ? null : parse.GetValue(circuits);

    public string? NeedsPath(ParseResult parse) => needs is null ? null : parse.GetValue(needs);

    /// <summary>As the user typed it. Null stands for this machine's zone.</summary>
    public string? TimeZoneName(ParseResult parse) => timeZone is null ? null : parse.GetValue(timeZone);

    public FleetReadOptions Options(ParseResult parse) => new(name => parse.GetValue(flags[name]));

    public NeedsReadOptions NeedsOptions(ParseResult parse) =>
        new(TimeZones.Parse(TimeZoneName(parse))) { Flags = Options(parse) };

    /// <summary>Reads the fleet, its circuits and its needs, and says on standard error what was read.</summary>
    public FleetFile Read(ParseResult parse)
    {
        var fleet = ReadWithoutNeeds(parse);
        return NeedsPath(parse) is null ? fleet : fleet with { Needs = ReadNeeds(parse, fleet, NeedsOptions(parse)).Table };
    }

    /// <summary>For a command that reads the needs on a clock of its own.</summary>
    public FleetFile ReadWithoutNeeds(ParseResult parse)
    {
        if (TimeZoneName(parse) is { } zoneName)
        {
            // A wrong name is refused even where no needs file would have shown it.
            TimeZones.Parse(zoneName);
        }

        var fleetPath = Path(parse) ?? throw new InputException("Give a fleet file.");
        var options = Options(parse);
        var circuitsFile = CircuitsPath(parse) is { } circuitsPath ? CircuitsFile.Read(circuitsPath, options) : null;
        var fleet = FleetFile.Read(fleetPath, options.WithCircuits(circuitsFile?.Tree));
        Tell(fleet.Summary, fleet.Warnings);
        if (circuitsFile is not null)
        {
            Tell(circuitsFile.Summary, circuitsFile.Warnings);
            if (fleet.Devices.All(device => device.Circuit is null))
            {
                Terminal.Warn("No device is on a circuit: the fleet's circuit column is empty.");
            }
        }

        return fleet;
    }

    /// <summary>Reads the file that --needs names, and says what was read.</summary>
    public NeedsFile ReadNeeds(ParseResult parse, FleetFile fleet, NeedsReadOptions options)
    {
        var file = NeedsReader.Read(NeedsPath(parse) ?? throw new InputException("Give a needs file."), fleet.Devices, options);
        Tell(file.Summary, file.Warnings);
        return file;
    }

    /// <summary>Says on standard error what was read of a file.</summary>
    public static void Tell(string summary, IReadOnlyList<string> warnings)
    {
        Terminal.Note(summary);
        foreach (var warning in warnings)
        {
            Terminal.Warn(warning);
        }
    }
}
