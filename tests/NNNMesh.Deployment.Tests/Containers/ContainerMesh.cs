using System.Text.Json;
using DotNet.Testcontainers.Builders;
using DotNet.Testcontainers.Configurations;
using DotNet.Testcontainers.Containers;
using DotNet.Testcontainers.Networks;
using Grpc.Net.Client;
using Microsoft.Extensions.Logging.Abstractions;
using NNNMesh.Cli.Deploying;
using NNNMesh.Client.Transport;
using NNNMesh.Core.Fleets;
using NNNMesh.Files.Fleets;
using NNNMesh.Hosting.Settings;
using NNNMesh.Testing;

namespace NNNMesh.Deployment.Tests.Containers;

/// <summary>A dispatcher and six agents in hardened containers under mutual TLS, started on first use.</summary>
public sealed class ContainerMesh : IAsyncDisposable
{
    public const int AgentCount = 6;

    /// <summary>An address in the mesh's network that the engine gives to nobody.</summary>
    public const string SpareAddress = "172.30.74.200";

    // Enough devices that a dispatch lasts while a fault is injected.
    private static readonly GeneratedFleet Generated = FleetFamily.Homes.Generate(6000, seed: 4);

    private readonly ScratchFolder folder = new();
    private readonly TestCertificates certificates = new();
    private readonly Dictionary<string, IContainer> containers = [];
    private Task? started;

    internal static IReadOnlyList<Device> Fleet => Generated.Devices;

    internal static double TargetKw => Generated.TargetKw;

    internal INetwork Network { get; private set; } = null!;

    internal MeshOperator Operator { get; private set; } = null!;

    internal IContainer this[string name] => containers[name];

    public async ValueTask DisposeAsync()
    {
        Operator?.Dispose();
        await Task.WhenAll(containers.Values.Select(container => container.DisposeAsync().AsTask()));
        await (Network?.DisposeAsync() ?? ValueTask.CompletedTask);
        certificates.Dispose();
        folder.Dispose();
    }

    internal static NetworkBuilder NewNetwork() => new NetworkBuilder().WithLogger(NullLogger.Instance);

    /// <summary>A container with a read-only root and no capabilities, whose health is not checked again and again.</summary>
    internal static ContainerBuilder Hardened(string image, INetwork network) => new ContainerBuilder(image)
        .WithLogger(NullLogger.Instance)
        .WithNetwork(network)
        .WithTmpfsMount("/tmp")
        .WithCreateParameterModifier(parameters =>
        {
            parameters.Healthcheck = new() { Test = ["NONE"] };
            parameters.HostConfig!.ReadonlyRootfs = true;
            parameters.HostConfig.CapDrop = ["ALL"];
        });

    internal static Task GiveToServiceUserAsync(string path) => Programs.RunAsync("chown", "-R", $"{Images.User}:{Images.User}", path);

    internal static async Task<ContainerBuilder> ServiceAsync(
        Role role, string name, INetwork network, TestCertificates certificates, ScratchFolder folder)
    {
        var certs = certificates.For(role, name);
        var data = Directory.CreateDirectory(folder.PathOf(name)).FullName;
        await Task.WhenAll(GiveToServiceUserAsync(certs), GiveToServiceUserAsync(data));
        return Hardened(Images.Of(Identity.NameOf(role)), network)
            .WithNetworkAliases(name)
            .WithBindMount(certs, "/certs", AccessMode.ReadOnly)
            .WithBindMount(data, "/data")
            .WithEnvironment("NNNMESH_CERTS", "/certs");
    }

    /// <summary>An operator's connection to an agent's own service. It asks the engine, since tests restart and move agents.</summary>
    internal async Task<GrpcChannel> ChannelToAsync(string agent)
    {
        var address = await Programs.RunAsync("docker", "inspect", "--format", "{{range .NetworkSettings.Networks}}{{.IPAddress}}{{end}}", this[agent].Id);
        return certificates.Connect(new Uri($"https://{address.Trim()}:{Ports.Agent}"), Role.Agent, Role.Operator);
    }

    /// <summary>The devices that are on and available. An agent saves before it switches, so its file needs no dispatcher to tell.</summary>
    internal IEnumerable<Device> RunningOn(string agent)
    {
        var saved = JsonSerializer.Deserialize<JsonElement>(File.ReadAllBytes(folder.PathOf($"{agent}/agent-state.json")));
        var running = saved.GetProperty("devices").EnumerateArray()
            .Where(device => device.GetProperty("on").GetBoolean() && !device.TryGetProperty("unavailable", out _))
            .Select(device => device.GetProperty("id").GetString());
        return Fleet.IntersectBy(running, device => device.Id);
    }

    internal double PowerKw() => containers.Keys.Except(["dispatcher"]).SelectMany(RunningOn).Sum(device => device.PowerKw);

    internal async Task RequireAsync()
    {
        await Images.RequireAsync();
        await (started ??= StartAsync());
    }

    /// <summary>Starts the dispatcher's container, on a new published port.</summary>
    internal async Task StartDispatcherAsync()
    {
        await this["dispatcher"].StartAsync();
        Operator?.Dispose();
        Operator = new MeshOperator(certificates.Connect(new Uri($"https://127.0.0.1:{this["dispatcher"].GetMappedPublicPort(Ports.Dispatcher)}"), Role.Dispatcher, Role.Operator));
    }

    private async Task StartAsync()
    {
        Network = NewNetwork().WithCreateParameterModifier(parameters => parameters.IPAM = new() { Config = [new() { Subnet = "172.30.74.0/24" }] }).Build();
        await Network.CreateAsync();
        containers["dispatcher"] = (await ServiceAsync(Role.Dispatcher, "dispatcher"))
            .WithPortBinding(Ports.Dispatcher, assignRandomHostPort: true)
            .WithCommand("--expected-agents", $"{AgentCount}", "--agent-timeout", "6", "--lease", "600")
            .Build();
        foreach (var agent in DeploymentPlan.Of(Fleet, AgentCount, registry: null).Agents)
        {
            var fleet = folder.PathOf($"{agent.Name}.csv");
            FleetWriter.Write(fleet, agent.Devices);
            await GiveToServiceUserAsync(fleet);
            containers[agent.Name] = (await ServiceAsync(Role.Agent, agent.Name))
                .WithBindMount(fleet, "/fleet.csv", AccessMode.ReadOnly)
                .WithCommand("--name", agent.Name, "--fleet", "/fleet.csv", "--dispatcher", $"dispatcher:{Ports.Dispatcher}", "--advertise", $"{agent.Name}:{Ports.Agent}")
                .Build();
        }

        // The agents come first, and must find the dispatcher by themselves.
        await Task.WhenAll(containers.Where(entry => entry.Key != "dispatcher").Select(entry => entry.Value.StartAsync()));
        await StartDispatcherAsync();
    }

    private Task<ContainerBuilder> ServiceAsync(Role role, string name) => ServiceAsync(role, name, Network, certificates, folder);
}
