using System.CommandLine;
using System.Globalization;
using NNNMesh.Core.Input;
using NNNMesh.Core.Methods;
using NNNMesh.Files.Text;

namespace NNNMesh.Cli.Shell;

/// <summary>The options that mean the same in every command. Each call makes a new one.</summary>
internal static class CommonOptions
{
    public static Option<double> Target() => Power("--target", "The power to deliver.");

    /// <summary>A required power, in kW.</summary>
    public static Option<double> Power(string name, string description)
    {
        var option = Parsed(name, "power", $"{description} In kW, or with a unit: 800W, 1.5MW.", text => PowerText.ParseKw(text, name));
        option.Required = true;
        return option;
    }

    public static Option<double?> Gamma() => Parsed<double?>(
        "--gamma",
        "G",
        "The cost per kW² of missing the target. Without it, one is chosen that makes the target firm.",
        text => ParseNumber("--gamma", text, Limits.MinGamma, Limits.MaxGamma));

    /// <param name="choices">The methods that the command takes; all of them when none is given.</param>
    public static Option<Method> Method(Method standard, params Method[] choices)
    {
        var names = new List<string>();
        foreach (var choice in choices.Length > 0 ? choices : Enum.GetValues<Method>())
        {
            names.Add(choice.Name());
        }

        var list = string.Join(", ", names);
        return Parsed("--method", "M", $"One of {list}.", ParseMethod, standard);

        Method ParseMethod(string text) => MethodNames.Parse(text) is var method && names.Contains(method.Name())
            ? method
            : throw new InputException($"This command cannot run the method {method.Name()}. It takes {list}.");
    }

    public static Option<ulong> Seed(string name = "--seed", string description = "The seed of all random choices; one seed gives one answer.") =>
        Parsed(name, "S", description, text => ulong.TryParse(text, CultureInfo.InvariantCulture, out var seed)
            ? seed
            : throw new InputException($"{name} must be a whole number from 0 to {ulong.MaxValue}, but is {SafeText.Quote(text)}."), 1UL);

    public static Option<bool> Json() => new("--json") { Description = "Print one JSON object." };

    /// <summary>An optional number within bounds.</summary>
    public static Option<double?> Number(string name, string description, double least, double most) =>
        Parsed<double?>(name, "number", description, text => ParseNumber(name, text, least, most));

    /// <summary>An optional whole number within bounds.</summary>
    public static Option<int?> Count(string name, string description, int least, int most) =>
        Parsed<int?>(name, "N", description, text => int.TryParse(text, CultureInfo.InvariantCulture, out var count) && count >= least && count <= most
            ? count
            : throw new InputException($"{name} must be a whole number from {least} to {most}, but is {SafeText.Quote(text)}."));

    /// <summary>An option whose parser refuses a value by throwing an <see cref="InputException"/>.</summary>
    public static Option<T> Parsed<T>(string name, string valueName, string description, Func<string, T> parse) => new(name)
    {
        Description = description,
        HelpName = valueName,
        Arity = ArgumentArity.ExactlyOne,
        CustomParser = result =>
        {
            try
            {
                return parse(result.Tokens[0].Value);
            }
            catch (InputException error)
            {
                result.AddError(error.Message);
                return default;
            }
        },
    };

    private static Option<T> Parsed<T>(string name, string valueName, string description, Func<string, T> parse, T standard)
    {
        var option = Parsed(name, valueName, description, parse);
        option.DefaultValueFactory = _ => standard;
        return option;
    }

    private static double ParseNumber(string name, string text, double least, double most) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) && number >= least && number <= most
            ? number
            : throw new InputException($"{name} must be a {(least > 0 ? "positive " : "")}number from {least:g} to {most:g}, but is {SafeText.Quote(text)}.");
}
