using NNNMesh.Core.Fleets;
using NNNMesh.Core.Input;
using NNNMesh.Core.Mesh;
using NNNMesh.Core.Mesh.Graphs;
using NNNMesh.Dispatcher.History;
using NNNMesh.Dispatcher.History.Postgres;
using NNNMesh.Dispatcher.WebConsole;
using NNNMesh.Files.Graphs;
using NNNMesh.Hosting.Settings;

namespace NNNMesh.Dispatcher;

/// <summary>The dispatcher's own settings, besides those of every service.</summary>
internal sealed record DispatcherSettings
{
    private const double DaySeconds = 86_400;

    public static readonly Setting PasswordSetting = new(
        "database-password", "TEXT", "The database's password. Give it as the variable, since other users can see a flag.");

    public static readonly Setting PasswordFileSetting = new("database-password-file", "FILE", "A file that holds the database's password.");

    private static readonly Setting DatabaseSetting = new(
        "database", "URL", $"In place of --data, as {DatabaseAddress.Example}. Dispatchers on one database elect a leader.");

    private static readonly DispatcherSettings Defaults = new();
    private static readonly Setting DataSetting = new("data", "DIR", "The folder of the history and the roster. Without it both are lost when the dispatcher stops.");
    private static readonly Setting SolverSetting = new("solver", "URL", "The solver service that central solves are forwarded to.");
    private static readonly Setting TopologySetting = new("topology", "GRAPH", "auto, ring, complete, or a graph file of device ids.", "auto");
    private static readonly Setting AgentsSetting = new("expected-agents", "N", "Just after start-up, dispatches wait for this many agents, besides all known ones.", "1");
    private static readonly Setting StartupSetting = new("startup-wait", "SECONDS", "How long after start-up they wait for those agents.", $"{Defaults.StartupWaitMs / 1000.0}");
    private static readonly Setting TimeoutSetting = new("agent-timeout", "SECONDS", "An agent that is silent for this long is missing.", $"{Defaults.Timing.AgentTimeoutMs / 1000.0}");
    private static readonly Setting LeaseSetting = new("lease", "SECONDS", "How long agents keep the last command without the dispatcher.", $"{Defaults.Timing.LeaseMs / 1000.0}");
    private static readonly Setting StaggerSetting = new("stagger", "SECONDS", "Fallbacks are spread over this long.", $"{Defaults.Timing.StaggerMs / 1000.0}");
    private static readonly Setting DaysSetting = new("history-days", "DAYS", "Older dispatches are deleted.", $"{Defaults.Retention.Days}");
    private static readonly Setting SizeSetting = new("history-mb", "MB", "Beyond this size the oldest dispatches are deleted.", $"{Defaults.Retention.Megabytes}");

    public static Setting[] All =>
    [
        DataSetting, DatabaseSetting, PasswordSetting, PasswordFileSetting, SolverSetting, .. ConsoleSettings.All, TopologySetting,
        AgentsSetting, StartupSetting, TimeoutSetting, LeaseSetting, StaggerSetting, DaysSetting, SizeSetting,
    ];

    /// <summary>Null keeps the history in memory.</summary>
    public string? DataFolder { get; init; }

    /// <summary>With one, the data folder is not used.</summary>
    public DatabaseAddress? Database { get; init; }

    public Uri? Solver { get; init; }

    public ConsoleSettings? Console { get; init; }

    public Topology Topology { get; init; } = Topology.Auto;

    public MeshTiming Timing { get; init; } = new();

    public int ExpectedAgents { get; init; }

    /// <summary>Whether the agents of the last run count as missing until they return. An embedded mesh brings all of its own.</summary>
    public bool RecallsRoster { get; init; } = true;

    /// <summary>Whether a target that the last run held is still kept. A mesh that is started for one command has its own.</summary>
    public bool ResumesHold { get; init; } = true;

    public long StartupWaitMs { get; init; } = 10_000;

    public Retention Retention { get; init; } = new();

    public static DispatcherSettings Read(SettingValues values)
    {
        long Milliseconds(Setting setting, double leastSeconds) => (long)Math.Round(1000 * values.Number(setting, leastSeconds, DaySeconds)!.Value);

        var timing = new MeshTiming(Milliseconds(TimeoutSetting, 0.4), Milliseconds(LeaseSetting, 0.4), Milliseconds(StaggerSetting, 0));
        if (timing.LeaseMs < timing.AgentTimeoutMs)
        {
            values.Reject(LeaseSetting, $"must be at least the {TimeoutSetting.Flag}");
        }

        return new DispatcherSettings
        {
            DataFolder = values.Text(DataSetting),
            Database = ReadDatabase(values),
            Solver = values.Address(SolverSetting),
            Console = ConsoleSettings.Read(values),
            Topology = ReadTopology(values),
            Timing = timing,
            ExpectedAgents = values.WholeNumber(AgentsSetting, 1, FleetSplit.MaxAgents)!.Value,
            StartupWaitMs = Milliseconds(StartupSetting, 0),
            Retention = new Retention(values.Number(DaysSetting, 0.001, 36_500)!.Value, values.WholeNumber(SizeSetting, 1, 10_000_000)!.Value),
        };
    }

    /// <summary>A named topology, or the graph in a file.</summary>
    /// <param name="deviceIds">The fleet, when it is known: the graph must then name all of it and nothing else.</param>
    public static Topology ParseTopology(string text, IEnumerable<string>? deviceIds = null) =>
        Topology.Named(text) ?? (Path.Exists(text)
            ? Topology.OfDevices([.. GraphFile.Read(text, deviceIds).Edges.Select(edge => (edge.From, edge.To))])
            : throw new InputException($"The topology must be auto, ring, complete or a graph file, and there is no file '{text}'.", "topology"));

    /// <summary>The images set the data folder as a variable, so only its flag is at odds with a database.</summary>
    private static DatabaseAddress? ReadDatabase(SettingValues values)
    {
        if (values.Text(DatabaseSetting) is not { } text)
        {
            return null;
        }

        if (values.IsFlag(DataSetting))
        {
            values.Reject(DatabaseSetting, $"takes the place of {DataSetting.Flag}; give only one. nnnmesh move-history moves a history");
        }

        try
        {
            return DatabaseAddress.Parse(text, values.Text(PasswordSetting), values.Text(PasswordFileSetting));
        }
        catch (InputException error)
        {
            values.Reject(DatabaseSetting, error.Message);
            return null;
        }
    }

    private static Topology ReadTopology(SettingValues values)
    {
        try
        {
            return ParseTopology(values.RequiredText(TopologySetting));
        }
        catch (InputException error)
        {
            values.Reject(TopologySetting, $"cannot be used. {error.Message}");
            return Topology.Auto;
        }
    }
}
