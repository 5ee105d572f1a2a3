using System.CommandLine;
using System.Globalization;
using NNNMesh.Cli.Shell;
using NNNMesh.Core.Input;
using NNNMesh.Files.Signals;
using NNNMesh.Files.Text;

namespace NNNMesh.Cli.Tracking;

/// <summary>Where the signal comes from, and how fast it plays.</summary>
internal sealed class SignalFlags
{
    private const string StandardInput = "-";

    private readonly Argument<string?> path = new("SIGNAL")
    {
        Description = "The signal file, or - for live values on standard input, one a line. With --meter it may be left out, to keep the base.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private readonly Option<double?> speed = CommonOptions.Parsed("--speed", "N|max", "Play N times faster than real time, or step by step without waiting. Default: 1.", ParseSpeed);

    private readonly Option<double?> leadIn = CommonOptions.Number(
        "--lead-in", "Reach the first target this many seconds before the signal starts, so that the minimum times of those switches have run out.", 0.001, 86_400);

    private readonly Option<string?> column = new("--column") { HelpName = "name", Description = "The signal's column, when the file has several." };
    private readonly Option<double?> step = CommonOptions.Number("--step", "The seconds between two values, when the file has no times.", 0.001, 86_400);
    private readonly Option<string?> timeColumn = new("--time-column") { HelpName = "name", Description = "The signal file's column of times." };
    private readonly Option<string?> decimalMark = new("--signal-decimal") { HelpName = "point|comma", Description = "The signal file's decimal mark." };
    private readonly Option<string?> sheet = new("--signal-sheet") { HelpName = "name", Description = "The sheet that holds the signal." };

    public SignalFlags(Command command)
    {
        command.Arguments.Add(path);
        Array.ForEach<Option>([speed, leadIn, column, step, timeColumn, decimalMark, sheet], command.Options.Add);
    }

    public int RefusedLines { get; private set; }

    public bool IsGiven(ParseResult parse) => parse.GetValue(path) is not null;

    /// <summary>A file is read and checked whole, before anything switches.</summary>
    public SignalFeed Open(ParseResult parse, Func<double, double> targetKw)
    {
        var pace = parse.GetValue(speed);
        var leadInSeconds = parse.GetValue(leadIn);
        var options = new SignalReadOptions(parse.GetValue(column), parse.GetValue(step), parse.GetValue(timeColumn), parse.GetValue(decimalMark), parse.GetValue(sheet));
        if (parse.GetValue(path) is not { } source)
        {
            var stepSeconds = options.StepSeconds ?? LiveSignal.UsualStepSeconds;
            return new SignalFeed(Enumerable.InfiniteSequence(0L, 1L).Select(i => new SignalStep(i * stepSeconds, 0)), stepSeconds, pace ?? 1);
        }

        if (source == StandardInput)
        {
            var live = leadInSeconds is null
                ? new LiveSignal(new StreamReader(Console.OpenStandardInput()), options, isReplay: pace is not null, targetKw, Refuse)
                : throw new InputException("--lead-in needs a signal file. On standard input, send the base early yourself.");
            return new SignalFeed(live.Steps(), options.StepSeconds ?? LiveSignal.UsualStepSeconds, pace);
        }

        var file = SignalFile.Read(source, options);
        Terminal.Note(file.Summary);
        foreach (var warning in file.Warnings)
        {
            Terminal.Warn(warning);
        }

        var steps = file.TimesSeconds.Zip(file.Values, (time, value) => new SignalStep(time, value));
        Limits.CheckGoal(file.Values.Select(targetKw).MaxBy(Math.Abs), null);
        return new SignalFeed(steps, file.StepSeconds, pace ?? 1, file.Values.Length)
        {
            LeadIn = leadInSeconds is { } seconds ? new SignalStep(-seconds, file.Values[0]) : null,
            Begin = file.Begin,
            EndSeconds = file.TimesSeconds[^1] + file.StepSeconds,
        };
    }

    private static double? ParseSpeed(string text) =>
        text.Equals("max", StringComparison.OrdinalIgnoreCase) ? double.PositiveInfinity
        : double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) && number is >= 0.001 and <= 1e9 ? number
        : throw new InputException($"--speed must be max or a number from 0.001 to 1e9, but is {SafeText.Quote(text)}.");

    private void Refuse(string message)
    {
        RefusedLines++;
        Terminal.Warn(message);
    }
}
