using System.CommandLine;
using NNNMesh.Hosting.Settings;

namespace NNNMesh.Cli.Shell;

/// <summary>A service's settings as options of a command that runs it. As for the service, each has its variable.</summary>
internal sealed class SettingOptions
{
    private readonly Dictionary<Setting, Option> options = [];

    public SettingOptions(Command command, IEnumerable<Setting> settings)
    {
        foreach (var setting in settings)
        {
            Option option = setting.Placeholder is null
                ? new Option<bool>(setting.Flag)
                : new Option<string?>(setting.Flag) { HelpName = setting.Placeholder };
            option.Description = setting.Default is null ? setting.Help : $"{setting.Help} Default: {setting.Default}.";
            command.Options.Add(options[setting] = option);
        }
    }

    public Option this[Setting setting] => options[setting];

    /// <summary>Throws an InputException that names every setting that is wrong.</summary>
    public T Read<T>(ParseResult parse, Func<SettingValues, T> read)
    {
        var flags =
            from pair in options
            where parse.GetResult(pair.Value) is { Implicit: false }
            select $"{pair.Key.Flag}={parse.GetResult(pair.Value)!.GetValueOrDefault<object>()}";
        var variables = options.Keys.ToDictionary(
            setting => setting.Variable, setting => Environment.GetEnvironmentVariable(setting.Variable) ?? "");
        var values = new SettingValues([.. options.Keys], [.. flags], variables);
        var settings = read(values);
        values.ThrowIfWrong();
        return settings;
    }
}
