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

    private readonly Option<string?> schedule = new("--schedule")
    {
        HelpName = "paper|adaptive",
        Description = "Annealing: for nnn-c-da and nnn-d-da. adaptive steers itself, and ends near the optimum. Default: paper.",
    };
    private readonly Option<string?> ptInverse = new("--pt-inverse")
    {
        HelpName = "structured|dense",
        Description = "Annealing: for nnn-c and nnn-c-da. dense decomposes the Hessian as the paper does. Default: structured.",
    };
    private readonly Option[] all;

    public AnnealingFlags(Command command)
    {
        all = [schedule, ptInverse, t0, tau0, beta, stages, truncation, alpha, cooling, curvature, printedPenalty, startRadius, jitter];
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
            return ReadGiven(parse);
        }

        var options = ReadGiven(parse);
        WarnOfUnused(parse, options, method);
        return options;
    }

    private static T ParseChoice<T>(ParseResult parse, Option<string?> option)
        where T : struct, Enum
    {
        var names = Enum.GetNames<T>().Select(name => name.ToLowerInvariant()).ToList();
        var text = parse.GetValue(option) ?? names[0];
        return names.Contains(text.ToLowerInvariant())
            ? Enum.Parse<T>(text, ignoreCase: true)
            : throw new InputException($"{option.Name} must be {string.Join(" or ", names)}, but is {SafeText.Quote(text)}.");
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

    private void WarnOfUnused(ParseResult parse, AnnealingOptions options, Method? method)
    {
        var isAdaptive = options.Schedule == AnnealingSchedule.Adaptive;
        if (isAdaptive && method is Method.Hnn or Method.NnnC or Method.NnnD)
        {
            Terminal.Warn($"--schedule has no effect on the method {method.Value.Name()}. It is for nnn-c-da and nnn-d-da.");
        }
        else if (isAdaptive && method is not null && all.Except([schedule, ptInverse]).FirstOrDefault(IsGiven) is { } unused)
        {
            Terminal.Warn($"{unused.Name} has no effect under the adaptive schedule, which sets all constants itself.");
        }

        if (options.PtInverse == PtInverseMethod.Dense && method is Method.Hnn or Method.NnnD or Method.NnnDDa)
        {
            Terminal.Warn($"--pt-inverse has no effect on the method {method.Value.Name()}. It is for nnn-c and nnn-c-da.");
        }

        bool IsGiven(Option option) => parse.GetResult(option) is { Implicit: false };
    }

    private AnnealingOptions ReadGiven(ParseResult parse)
    {
        var (rule, values) = ParseCurvature(parse.GetValue(curvature));
        var options = new AnnealingOptions
        {
            Schedule = ParseChoice<AnnealingSchedule>(parse, schedule),
            PtInverse = ParseChoice<PtInverseMethod>(parse, ptInverse),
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
