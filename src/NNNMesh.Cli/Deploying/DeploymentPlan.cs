using NNNMesh.Core.Fleets;
using NNNMesh.Core.Input;
using NNNMesh.Files.Fleets;
using NNNMesh.Hosting;

namespace NNNMesh.Cli.Deploying;

/// <summary>One file of a deployment. Its path is relative to the output folder, with forward slashes.</summary>
internal sealed record DeploymentFile(string Path, byte[] Content)
{
    public DeploymentFile(string path, string text)
        : this(path, System.Text.Encoding.UTF8.GetBytes(text.ReplaceLineEndings("\n") + "\n"))
    {
    }
}

/// <summary>An agent and its devices. <paramref name="Host"/> is what the fleet file called it, if anything.</summary>
internal sealed record DeployedAgent(string Name, string? Host, IReadOnlyList<Device> Devices)
{
    public DeploymentFile FleetFile(string folder)
    {
        using var bytes = new MemoryStream();
        FleetWriter.Write(bytes, [.. Devices.Select(device => device with { Host = null })]);
        return new DeploymentFile($"{folder}/{Name}.csv", bytes.ToArray());
    }
}

/// <summary>
/// A fleet shared out among agents. They are numbered, as a StatefulSet's pods must be, so that no text from
/// the fleet file ever stands in a manifest.
/// </summary>
internal sealed record DeploymentPlan(IReadOnlyList<DeployedAgent> Agents, string ImagePrefix)
{
    /// <summary>The agents' keys must fit one Kubernetes Secret of 1 MiB.</summary>
    public const int MaxHosts = 500;

    private const int DefaultHosts = 8;

    public bool UsesMqtt => Agents.SelectMany(agent => agent.Devices).Any(device => device.Topic is not null || device.Driver is not (null or "simulated"));

    public static string AgentName(int index) => $"agent-{index}";

    public static DeploymentPlan Of(IReadOnlyList<Device> devices, int? hosts, string? registry) =>
        new(devices.Any(device => device.Host is not null) ? ByHostColumn(devices, hosts) : InEvenRuns(devices, hosts), registry is null ? "" : $"{registry}/");

    public string ImageName(string program) => $"{ImagePrefix}nnnmesh-{program}";

    public string Image(string program) => $"{ImageName(program)}:{Telemetry.Version}";

    // In order of first appearance, so that a host added at the end of the file renumbers no other.
    private static List<DeployedAgent> ByHostColumn(IReadOnlyList<Device> devices, int? hosts)
    {
        if (devices.FirstOrDefault(device => device.Host is null) is { } stray)
        {
            throw new InputException($"The device '{stray.Id}' has no host, though others have. Fill in the host column for all devices or for none.");
        }

        var agents = devices.GroupBy(device => device.Host).Select((group, index) => new DeployedAgent(AgentName(index), group.Key, [.. group])).ToList();
        return hosts is { } asked && asked != agents.Count ? throw new InputException($"--hosts is {asked}, but the fleet's host column names {agents.Count}. Leave --hosts out.")
            : agents.Count > MaxHosts ? throw new InputException($"The fleet's host column names {agents.Count} hosts, and one deployment holds at most {MaxHosts}.")
            : agents;
    }

    private static List<DeployedAgent> InEvenRuns(IReadOnlyList<Device> devices, int? hosts)
    {
        var count = hosts ?? Math.Min(DefaultHosts, devices.Count);
        return count > devices.Count
            ? throw new InputException($"--hosts is {count}, but the fleet has only {devices.Count} devices.")
            : [.. devices.Index().GroupBy(entry => (int)((long)entry.Index * count / devices.Count), entry => entry.Item)
                .Select(run => new DeployedAgent(AgentName(run.Key), null, [.. run]))];
    }
}
