using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using System.Runtime.CompilerServices;
using NNNMesh.Core.Methods;

namespace NNNMesh.Cli.Shell;

/// <summary>The examples at the end of each command's --help.</summary>
internal static class HelpExamples
{
    private static readonly ConditionalWeakTable<Command, string[]> Examples = [];

    /// <param name="examples">Whole command lines, each beginning with "nnnmesh".</param>
    public static T WithExample<T>(this T command, params string[] examples)
        where T : Command
    {
        Examples.AddOrUpdate(command, [.. Of(command), .. examples]);
        return command;
    }

    public static string[] Of(Command command) => Examples.TryGetValue(command, out var examples) ? examples : [];

    public static void Install(RootCommand root)
    {
        foreach (var option in root.Options)
        {
            if (option.Action is HelpAction help)
            {
                option.Action = new HelpWithExamples(help);
            }
        }
    }

    private sealed class HelpWithExamples(HelpAction help) : SynchronousCommandLineAction
    {
        public override bool ClearsParseErrors => true;

        public override int Invoke(ParseResult parseResult)
        {
            foreach (var option in parseResult.CommandResult.Command.Options.OfType<Option<Method>>().Where(option => option.HasDefaultValue))
            {
                // The library would print the default by its name in the code, such as NnnDFast.
                option.Description += $" [default: {((Method)option.GetDefaultValue()!).Name()}]";
                option.DefaultValueFactory = null;
            }

            var exitCode = help.Invoke(parseResult);
            var output = parseResult.InvocationConfiguration.Output;
            output.WriteLine("Examples:");
            foreach (var example in Of(parseResult.CommandResult.Command))
            {
                output.WriteLine($"  {example}");
            }

            return exitCode;
        }
    }
}
