using System.CommandLine;
using NNNMesh.Core.Input;
using NNNMesh.Files.Circuits;
using NNNMesh.Files.Fleets;

namespace NNNMesh.Cli.Shell;

/// <summary>A command's fleet file, with the flags that settle what the file leaves open.</summary>
internal sealed class FleetInput
{
    private const string Description = "The fleet file: CSV, TSV, xlsx or JSON with the columns id, power_kw and cost.";

    private const string CircuitsDescription =
        "Power limits on groups of devices: a table with the columns id, parent, max_kw, min_kw and base_kw.";

    private readonly Dictionary<string, Option<string?>> flags = [];
    private readonly Func<ParseResult, string?> path;
    private readonly Option<string?>? circuits;

    private FleetInput(Command command, Func<ParseResult, string?> path, bool takesCircuits)
    {
        this.path = path;
        if (takesCircuits)
        {
            circuits = new Option<string?>("--circuits") { HelpName = "FILE", Description = CircuitsDescription };
            command.Options.Add(circuits);
        }

        foreach (var flag in FleetReadOptions.Flags)
        {
            command.Options.Add(flags[flag.Name] = new Option<string?>($"--{flag.Name}") { HelpName = flag.Value, Description = flag.Description });
        }
    }

    /// <summary>Adds the argument FLEET. Call it after adding the command's own options, so that help lists those first.</summary>
    public static FleetInput AsArgument(
        Command command, bool required = true, string name = "FLEET", string description = Description, bool takesCircuits = false)
    {
        var argument = new Argument<string?>(name) { Description = description, Arity = required ? ArgumentArity.ExactlyOne : ArgumentArity.ZeroOrOne };
        command.Arguments.Add(argument);
        return new FleetInput(command, parse => parse.GetValue(argument), takesCircuits);
    }

    /// <summary>Adds the option --fleet.</summary>
    public static FleetInput AsOption(Command command, bool takesCircuits = false)
    {
        var option = new Option<string?>("--fleet") { Description = Description, HelpName = "FLEET" };
        command.Options.Add(option);
        return new FleetInput(command, parse => parse.GetValue(option), takesCircuits);
    }

    public string? Path(ParseResult parse) => path(parse);

    public string? CircuitsPath(ParseResult parse) => circuits is null ? null : parse.GetValue(circuits);

    public FleetReadOptions Options(ParseResult parse) => new(name => parse.GetValue(flags[name]));

    /// <summary>Reads the fleet and its circuits, and says on standard error what was read.</summary>
    public FleetFile Read(ParseResult parse)
    {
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

    private static void Tell(string summary, IReadOnlyList<string> warnings)
    {
        Terminal.Note(summary);
        foreach (var warning in warnings)
        {
            Terminal.Warn(warning);
        }
    }
}
