using System.CommandLine;
using NNNMesh.Core.Input;
using NNNMesh.Files.Fleets;

namespace NNNMesh.Cli.Shell;

/// <summary>A command's fleet file, with the flags that settle what the file leaves open.</summary>
internal sealed class FleetInput
{
    private const string Description = "The fleet file: CSV, TSV, xlsx or JSON with the columns id, power_kw and cost.";

    private readonly Dictionary<string, Option<string?>> flags = [];
    private readonly Func<ParseResult, string?> path;

    private FleetInput(Command command, Func<ParseResult, string?> path)
    {
        this.path = path;
        foreach (var flag in FleetReadOptions.Flags)
        {
            command.Options.Add(flags[flag.Name] = new Option<string?>($"--{flag.Name}") { HelpName = flag.Value, Description = flag.Description });
        }
    }

    /// <summary>Adds the argument FLEET. Call it after adding the command's own options, so that help lists those first.</summary>
    public static FleetInput AsArgument(Command command, bool required = true, string name = "FLEET", string description = Description)
    {
        var argument = new Argument<string?>(name) { Description = description, Arity = required ? ArgumentArity.ExactlyOne : ArgumentArity.ZeroOrOne };
        command.Arguments.Add(argument);
        return new FleetInput(command, parse => parse.GetValue(argument));
    }

    /// <summary>Adds the option --fleet.</summary>
    public static FleetInput AsOption(Command command)
    {
        var option = new Option<string?>("--fleet") { Description = Description, HelpName = "FLEET" };
        command.Options.Add(option);
        return new FleetInput(command, parse => parse.GetValue(option));
    }

    public string? Path(ParseResult parse) => path(parse);

    public FleetReadOptions Options(ParseResult parse) => new(name => parse.GetValue(flags[name]));

    /// <summary>Reads the fleet, and says on standard error what was read.</summary>
    public FleetFile Read(ParseResult parse)
    {
        var fleet = FleetFile.Read(Path(parse) ?? throw new InputException("Give a fleet file."), Options(parse));
        Terminal.Note(fleet.Summary);
        foreach (var warning in fleet.Warnings)
        {
            Terminal.Warn(warning);
        }

        return fleet;
    }
}
