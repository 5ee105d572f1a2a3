using DotNet.Testcontainers.Builders;
using DotNet.Testcontainers.Containers;
using DotNet.Testcontainers.Networks;
using NNNMesh.Cli.Deploying;
using NNNMesh.Client.Transport;
using NNNMesh.Files.Fleets;
using NNNMesh.Hosting.Settings;
using NNNMesh.Testing;

namespace NNNMesh.Deployment.Tests.Containers;

/// <summary>A home is a network whose router lets connections out under its own address, and drops all that come in.</summary>
[Collection<Images>]
public sealed class NatTests : IAsyncDisposable
{
    private const int AgentCount = 4;
    private const string PublicSubnet = "172.30.80.0/24";
    private const string DispatcherAddress = "172.30.80.100";

    private readonly ScratchFolder folder = new();
    private readonly TestCertificates certificates = new();
    private readonly Stack<IAsyncDisposable> made = [];
    private readonly List<string[]> rules = [];

    [Theory]
    [InlineData(4, 6)]
    [InlineData(3, 0)]
    public async Task Agents_that_admit_no_connection_all_take_part_and_reach_the_optimum(int homeCount, int carriedCount)
    {
        await Images.RequireAsync();
        var internet = await NetworkAsync(PublicSubnet);
        var dispatcher = await StartAsync(Role.Dispatcher, "dispatcher", internet, builder => builder
            .WithPortBinding(Ports.Dispatcher, assignRandomHostPort: true)
            .WithCommand("--expected-agents", $"{AgentCount}", "--agent-timeout", "4", "--lease", "600")
            .WithCreateParameterModifier(parameters =>
                parameters.NetworkingConfig!.EndpointsConfig![internet.Name].IPAMConfig = new() { IPv4Address = DispatcherAddress }));
        foreach (var (index, agent) in DeploymentPlan.Of(DemoFleet.Devices, AgentCount, registry: null).Agents.Index())
        {
            var isHome = index < homeCount;
            await StartAgentAsync(agent, isHome ? await HomeAsync($"172.30.{81 + index}.0/24") : internet, $"172.30.{(isHome ? 81 + index : 80)}.{index + 10}");
        }

        var published = new Uri($"https://127.0.0.1:{dispatcher.GetMappedPublicPort(Ports.Dispatcher)}");
        using var mesh = new MeshOperator(certificates.Connect(published, Role.Dispatcher, Role.Operator));
        await mesh.WaitForAgentsAsync(AgentCount);
        Assert.Equal(AgentCount, (await mesh.DispatchOnWholeFleetAsync(15, DemoFleet.Devices)).Record.Effort.Hosts);

        await Wait.UntilAsync(
            async () => (await mesh.Client.GetStatusAsync(new())).Status is { Ready: true, LiveAgentCount: AgentCount } status
                && status.CarriedLinkCount == carriedCount,
            $"{carriedCount} links are carried");
        await mesh.DispatchOnWholeFleetAsync(22, DemoFleet.Devices);
    }

    public async ValueTask DisposeAsync()
    {
        foreach (var rule in rules)
        {
            await Programs.RunAsync("iptables", ["--wait", "--delete", .. rule]);
        }

        while (made.TryPop(out var last))
        {
            await last.DisposeAsync();
        }

        certificates.Dispose();
        folder.Dispose();
    }

    private async Task<INetwork> NetworkAsync(string subnet)
    {
        var network = ContainerMesh.NewNetwork().WithCreateParameterModifier(parameters => parameters.IPAM = new() { Config = [new() { Subnet = subnet }] }).Build();
        made.Push(network);
        await network.CreateAsync(Wait.Token);
        return network;
    }

    /// <summary>The engine drops all that passes between its networks, and gives what leaves one the router's address.</summary>
    private async Task<INetwork> HomeAsync(string subnet)
    {
        var home = await NetworkAsync(subnet);
        string[][] holes =
        [
            ["DOCKER-USER", "--source", subnet, "--destination", PublicSubnet, "--jump", "ACCEPT"],
            ["DOCKER-USER", "--destination", subnet, "--match", "conntrack", "--ctstate", "ESTABLISHED", "--jump", "ACCEPT"],
        ];
        foreach (var rule in holes)
        {
            await Programs.RunAsync("iptables", ["--wait", "--insert", .. rule]);
            rules.Add(rule);
        }

        return home;
    }

    private async Task StartAgentAsync(DeployedAgent agent, INetwork network, string address)
    {
        var fleet = folder.PathOf($"{agent.Name}.csv");
        FleetWriter.Write(fleet, agent.Devices);
        await ContainerMesh.GiveToServiceUserAsync(fleet);
        await StartAsync(Role.Agent, agent.Name, network, builder => builder
            .WithBindMount(fleet, "/fleet.csv")
            .WithCommand("--fleet", "/fleet.csv", "--dispatcher", $"{DispatcherAddress}:{Ports.Dispatcher}", "--advertise", $"{address}:{Ports.Agent}")
            .WithCreateParameterModifier(parameters =>
                parameters.NetworkingConfig!.EndpointsConfig![network.Name].IPAMConfig = new() { IPv4Address = address }));
    }

    private async Task<IContainer> StartAsync(
        Role role, string name, INetwork network, Func<ContainerBuilder, ContainerBuilder> configure)
    {
        var container = configure(await ContainerMesh.ServiceAsync(role, name, network, certificates, folder)).Build();
        made.Push(container);
        await container.StartAsync(Wait.Token);
        return container;
    }
}
