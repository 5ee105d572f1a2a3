using System.CommandLine;
using System.Globalization;
using NNNMesh.Cli.Shell;
using NNNMesh.Core.Input;
using NNNMesh.Core.Methods;
using NNNMesh.Files.Text;

namespace NNNMesh.Cli.Solving;

/// <summary>The settings of the paper's methods, for every command that runs them.</summary>
internal sealed class AnnealingFlags
{
    private static readonly AnnealingOptions Defaults = new();

    private readonly Option<double?> t0 = CommonOptions.Number("--t0", "Annealing: the first temperature T. Default: 1.", 1e-30, 1e30);
    private readonly Option<double?> tau0 = CommonOptions.Number("--tau0", "Annealing: the first time constant tau. Default: 0.1.", 1e-30, 1e30);
    private readonly Option<double?> beta = CommonOptions.Number("--beta", "Annealing: the factor by which each stage cools. Default: 1.4.", 1, 1000);
    private readonly Option<int?> stages = CommonOptions.Count("--stages", "Annealing: the number of stages. Default: 10.", 1, AnnealingOptions.MaxStages);
    private readonly Option<double?> truncation = CommonOptions.Number("--m", "Annealing: the least eigenvalue that the PT-inverse keeps. Default: 0.1.", 1e-30, 1e30);
    private readonly Option<double?> alpha = CommonOptions.Number("--alpha", "Annealing: the gain of nnn-d's auxiliary flow. Default: 1.", 1e-30, 1e30);
    private readonly Option<double?> startRadius = CommonOptions.Number("--start-radius", "Annealing: how far from the cube's centre the start is drawn. Default: 0.01.", 0, 0.5);
    private readonly Option<double?> jitter = CommonOptions.Number("--jitter", "Annealing: T and tau are drawn within this fraction of t0 and tau0. Default: 0.01.", 0, 1);
    private readonly Option<string?> cooling = new("--cooling") { HelpName = "t|tau", Description = "Annealing: each stage lowers t, or raises tau. Default: t." };

    private readonly Option<string?> curvature = new("--curvature")
    {
        HelpName = "local|paper|A,...",
        Description = "Annealing: the rule for a_i, one value for all devices, or one for each. Default: local.",
    };

    private readonly Option<bool> printedPenalty = new("--printed-penalty") { Description = "Annealing: weigh nnn-d's penalty by gamma, as the paper prints it, not by n·gamma." };

    private readonly Option[] all;

    public AnnealingFlags(Command command)
    {
        all = [t0, tau0, beta, stages, truncation, alpha, cooling, curvature, printedPenalty, startRadius, jitter];
        foreach (var option in all)
        {
            command.Options.Add(option);
        }
    }

    /// <summary>The checked settings. Warns when some are given to a <paramref name="method"/> that reads none.</summary>
    public AnnealingOptions Read(ParseResult parse, Method? method = null)
    {
        if (Array.Find(all, option => parse.GetResult(option) is { Implicit: false }) is not { } given)
        {
            return Defaults;
        }

        if (method is Method.Exact or Method.BruteForce or Method.Greedy or Method.Sdp or Method.NnnDFast)
        {
            Terminal.Warn($"{given.Name} has no effect on the method {method.Value.Name()}. It is for hnn, nnn-c, nnn-c-da, nnn-d and nnn-d-da.");
        }

        return ReadGiven(parse);
    }

    private static Cooling ParseCooling(string? text) => text?.ToLowerInvariant() switch
    {
        null or "t" => Cooling.LowerTemperature,
        "tau" => Cooling.RaiseTau,
        _ => throw new InputException($"--cooling must be t or tau, but is {SafeText.Quote(text)}."),
    };

    private static (CurvatureRule Rule, double[] Values) ParseCurvature(string? text) => text?.ToLowerInvariant() switch
    {
        null or "local" => (CurvatureRule.Local, []),
        "paper" => (CurvatureRule.Paper, []),
        _ => (CurvatureRule.Given, Array.ConvertAll(text.Split(','), value => double.TryParse(value, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
            ? number
            : throw new InputException($"--curvature must be local, paper or numbers between commas, but has {SafeText.Quote(value)}."))),
    };

    private AnnealingOptions ReadGiven(ParseResult parse)
    {
        var (rule, values) = ParseCurvature(parse.GetValue(curvature));
        var options = new AnnealingOptions
        {
            T0 = parse.GetValue(t0) ?? Defaults.T0,
            Tau0 = parse.GetValue(tau0) ?? Defaults.Tau0,
            Beta = parse.GetValue(beta) ?? Defaults.Beta,
            Stages = parse.GetValue(stages) ?? Defaults.Stages,
            Truncation = parse.GetValue(truncation) ?? Defaults.Truncation,
            Alpha = parse.GetValue(alpha) ?? Defaults.Alpha,
            Cooling = ParseCooling(parse.GetValue(cooling)),
            CurvatureRule = rule,
            Curvatures = values,
            PrintedPenalty = parse.GetValue(printedPenalty),
            StartRadius = parse.GetValue(startRadius) ?? Defaults.StartRadius,
            Jitter = parse.GetValue(jitter) ?? Defaults.Jitter,
        };
        options.Check();
        return options;
    }
}
