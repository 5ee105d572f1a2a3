using System.CommandLine;
using System.CommandLine.Parsing;

namespace NNNMesh.Cli.Shell;

/// <summary>Says what is wrong with a command line, and shows one that is right.</summary>
internal static class UsageErrors
{
    /// <summary>A mistyped option, which the parser would take for a file's name. After a bare --, everything is a name.</summary>
    public static string? UnknownOption(ParseResult parse)
    {
        foreach (var token in parse.Tokens)
        {
            if (token.Type == TokenType.DoubleDash)
            {
                break;
            }

            if (token.Type == TokenType.Argument && token.Value.StartsWith("--", StringComparison.Ordinal))
            {
                return token.Value;
            }
        }

        return null;
    }

    public static int Report(ParseResult parse)
    {
        foreach (var message in UnknownOption(parse) is { } unknown ? [$"There is no option {unknown}."] : parse.Errors.Select(error => error.Message).Distinct())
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
