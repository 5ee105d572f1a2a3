using System.CommandLine;
using System.Globalization;
using NNNMesh.Cli.Shell;
using NNNMesh.Core.Input;
using NNNMesh.Files.Text;

namespace NNNMesh.Cli.Tracking;

/// <summary>Where the signal comes from, and how fast it plays.</summary>
internal sealed class SignalFlags
{
    private const string StandardInput = "-";

    private readonly Argument<string> path = new("SIGNAL") { Description = "The signal file, or - for live values on standard input, one a line." };
    private readonly Option<double?> speed = CommonOptions.Parsed("--speed", "N|max", "Play N times faster than real time, or step by step without waiting. Default: 1.", ParseSpeed);

    private readonly Option<double?> leadIn = CommonOptions.Number(
        "--lead-in", "Reach the first target this many seconds before the signal starts, so that the minimum times of those switches have run out.", 0.001, 86_400);

    private readonly SignalInput input;

    public SignalFlags(Command command)
    {
        command.Arguments.Add(path);
        command.Options.Add(speed);
        command.Options.Add(leadIn);
        input = new SignalInput(command);
    }

    public int RefusedLines { get; private set; }

    /// <summary>A file is read and checked whole, before anything switches.</summary>
    public SignalFeed Open(ParseResult parse, Func<SignalStep, double> targetKw)
    {
        var (pace, leadInSeconds) = (parse.GetValue(speed), parse.GetValue(leadIn));
        if (parse.GetRequiredValue(path) == StandardInput)
        {
            var options = leadInSeconds is null ? input.Options(parse) : throw new InputException("--lead-in needs a signal file. On standard input, send the base early yourself.");
            var live = new LiveSignal(new StreamReader(Console.OpenStandardInput()), options, isReplay: pace is not null, Refuse);
            return new SignalFeed(live.Steps(), options.StepSeconds ?? LiveSignal.UsualStepSeconds, pace);
        }

        var file = input.Read(parse, parse.GetRequiredValue(path));
        var steps = file.TimesSeconds.Zip(file.Values, (time, value) => new SignalStep(time, value));
        Limits.CheckGoal(steps.Select(targetKw).MaxBy(Math.Abs), null);
        return new SignalFeed(steps, file.StepSeconds, pace ?? 1, file.Values.Length) { LeadIn = leadInSeconds is { } seconds ? new SignalStep(-seconds, file.Values[0]) : null };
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
