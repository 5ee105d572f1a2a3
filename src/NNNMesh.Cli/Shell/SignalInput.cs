using System.CommandLine;
using NNNMesh.Files.Signals;

namespace NNNMesh.Cli.Shell;

/// <summary>The flags that settle what a signal file leaves open.</summary>
internal sealed class SignalInput
{
    private readonly Option<string?> column = new("--column") { HelpName = "name", Description = "The signal's column, when the file has several." };
    private readonly Option<double?> step = CommonOptions.Number("--step", "The seconds between two values, when the file has no times.", 0.001, 86_400);
    private readonly Option<string?> timeColumn = new("--time-column") { HelpName = "name", Description = "The signal file's column of times." };
    private readonly Option<string?> decimalMark = new("--signal-decimal") { HelpName = "point|comma", Description = "The signal file's decimal mark." };
    private readonly Option<string?> sheet = new("--signal-sheet") { HelpName = "name", Description = "The sheet that holds the signal." };

    public SignalInput(Command command)
    {
        foreach (var option in (Option[])[column, step, timeColumn, decimalMark, sheet])
        {
            command.Options.Add(option);
        }
    }

    public SignalReadOptions Options(ParseResult parse) =>
        new(parse.GetValue(column), parse.GetValue(step), parse.GetValue(timeColumn), parse.GetValue(decimalMark), parse.GetValue(sheet));

    /// <summary>Reads the signal, and says on standard error what was read and where it has gaps.</summary>
    public SignalFile Read(ParseResult parse, string path)
    {
        var signal = SignalFile.Read(path, Options(parse));
        Terminal.Note(signal.Summary);
        foreach (var warning in signal.Warnings)
        {
            Terminal.Warn(warning);
        }

        return signal;
    }
}
