using NNNMesh.Agent.Relays;
using NNNMesh.Client.Transport;
using NNNMesh.Core.Circuits;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Input;
using NNNMesh.Core.Needs;
using NNNMesh.Files.Circuits;
using NNNMesh.Files.Fleets;
using NNNMesh.Files.Needs;

namespace NNNMesh.Cli.Deploying;

/// <summary>The database of two dispatchers. Its URL holds no password.</summary>
internal sealed record DeployedDatabase(string Url, int Port);

/// <summary>An agent and its devices. <paramref name="Host"/> is what the fleet file called it, if anything.</summary>
internal sealed record DeployedAgent(string Name, string? Host, IReadOnlyList<Device> Devices)
{
    /// <summary>The circuits that it must know, which may be none. Null in a deployment without circuits.</summary>
    public CircuitTree? Circuits { get; init; }

    /// <summary>The needs and stores of its devices, which may be none. Null in a deployment without needs.</summary>
    public NeedTable? Needs { get; init; }

    /// <summary>Its fleet file, and in a deployment with circuits or needs its files of those.</summary>
    public IEnumerable<DeploymentFile> Files(string fleetPath, string circuitsPath, string needsPath)
    {
        Device[] own = [.. Devices.Select(device => device with { Host = null })];
        yield return Written(fleetPath, stream => FleetWriter.Write(stream, own, hasCircuits: Circuits is not null));
        if (Circuits is { } tree)
        {
            yield return Written(circuitsPath, stream => CircuitsWriter.Write(stream, tree.Circuits));
        }

        if (Needs is { } table)
        {
            yield return Written(needsPath, stream => NeedsWriter.Write(stream, table));
        }
    }

    private static DeploymentFile Written(string path, Action<Stream> write)
    {
        using var bytes = new MemoryStream();
        write(bytes);
        return new DeploymentFile(path, bytes.ToArray());
    }
}

/// <summary>
/// A fleet shared out among agents. They are numbered, as a StatefulSet's pods must be, so that no text from
/// the fleet file ever stands in a manifest.
/// </summary>
internal sealed record DeploymentPlan(IReadOnlyList<DeployedAgent> Agents, string ImagePrefix)
{
    /// <summary>The agents' keys must fit one Kubernetes Secret of 1 MiB.</summary>
    public const int MaxAgents = 500;

    private const int DefaultHosts = 8;

    public bool HasRealRelays => Agents.SelectMany(agent => agent.Devices).Any(RelayDrivers.IsReal);

    /// <summary>A circuit's meter and a store's sensor need the broker, even when every relay is simulated.</summary>
    public bool UsesMqtt => Agents.SelectMany(agent => agent.Devices).Any(device => Keywords.IsMqtt(device.Driver))
        || Agents.Any(agent => agent.Circuits?.Metered.Count > 0)
        || Agents.Any(agent => agent.Needs?.Stores.Any(store => store.Sensor is not null) == true);

    public bool HasRegistry => ImagePrefix.Length > 0;

    /// <summary>Null for one dispatcher with a volume.</summary>
    public DeployedDatabase? Database { get; init; }

    public bool HasCircuits => Agents[0].Circuits is not null;

    public bool HasNeeds => Agents[0].Needs is not null;

    public FieldProtocols Field { get; } = FieldProtocols.Of(Agents);

    /// <summary>Null without an OpenADR client.</summary>
    public DeployedVen? Ven { get; init; }

    /// <summary>The zone of needs and departures, which a container would take to be UTC. Null where there are neither.</summary>
    public string? TimeZoneId { get; init; }

    public static string AgentName(int index) => $"agent-{index}";

    public static DeploymentPlan Of(
        IReadOnlyList<Device> devices, int? hosts, string? registry, CircuitTree? circuits = null, NeedTable? needs = null)
    {
        var named = devices.Any(device => device.Host is not null);
        var shares = FleetSplit.Split(devices, named ? null : hosts ?? DefaultHosts, circuits, needs);
        if (hosts is { } asked && asked != shares.Count)
        {
            throw new InputException(named
                ? $"--hosts is {asked}, but the fleet's host column names {shares.Count}. Leave --hosts out."
                : $"--hosts is {asked}, but the fleet has only {devices.Count} devices.");
        }

        if (shares.Count > MaxAgents)
        {
            throw new InputException(
                $"The fleet's host column names {shares.Count} hosts, and one deployment holds at most {MaxAgents}.");
        }

        // In the file's order, so that a host added at its end renumbers no other.
        var agents = shares.OrderBy(share => share.Rows[0]).Select((share, index) =>
            new DeployedAgent(AgentName(index), named ? share.Name : null, share.Devices)
            {
                Circuits = circuits is { Count: > 0 } ? share.Circuits : null,
                Needs = needs is null ? null : share.Needs,
            });
        return new DeploymentPlan([.. agents], registry is null ? "" : $"{registry}/") { TimeZoneId = needs?.Zone.Id };
    }

    public string ImageName(string program) => $"{ImagePrefix}nnnmesh-{program}";

    public string Image(string program) => $"{ImageName(program)}:{Telemetry.Version}";
}
