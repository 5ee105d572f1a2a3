using System.CommandLine;
using System.CommandLine.Parsing;

namespace NNNMesh.Cli.Shell;

/// <summary>Says what is wrong with a command line, and shows one that is right.</summary>
internal static class UsageErrors
{
    public static int Report(ParseResult parse)
    {
        foreach (var message in parse.Errors.Select(error => error.Message).Distinct())
        {
            Terminal.Error(message);
        }

        var path = "";
        for (var result = parse.CommandResult; result.Parent is CommandResult parent; result = parent)
        {
            path = $" {result.Command.Name}{path}";
        }

        if (HelpExamples.Of(parse.CommandResult.Command) is [var example, ..])
        {
            Terminal.Note($"Example: {example}");
        }

        Terminal.Note($"See 'nnnmesh{path} --help'.");
        return ExitCode.BadInput;
    }
}
