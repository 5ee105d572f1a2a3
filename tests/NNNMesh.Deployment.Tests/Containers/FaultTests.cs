using NNNMesh.Core.Mesh.Graphs;
using NNNMesh.Protos.Dispatch.V1;

namespace NNNMesh.Deployment.Tests.Containers;

/// <summary>Each fault strikes in the middle of a dispatch. Each test then ends it, and sees the mesh heal by itself.</summary>
[Collection<Images>]
public sealed partial class FaultTests(ContainerMesh mesh) : IClassFixture<ContainerMesh>, IAsyncLifetime
{
    private const int MaxTries = 30;

    // Every dispatch has a target of its own, so that each one switches devices.
    private static int s_dispatches;

    public async ValueTask InitializeAsync()
    {
        await mesh.RequireAsync();
        await mesh.Operator.WaitForAgentsAsync(ContainerMesh.AgentCount);
    }

    public async ValueTask DisposeAsync()
    {
        if (TestContext.Current.TestState?.Result == TestResult.Failed)
        {
            TestContext.Current.TestOutputHelper?.WriteLine((await mesh["dispatcher"].GetLogsAsync()).Stdout);
        }
    }

    [Fact]
    public async Task A_dispatch_through_the_published_port_reaches_the_optimum()
    {
        var answer = await AssertWholeAsync();

        Assert.Equal((ContainerMesh.AgentCount, "operator:operator"), (answer.Record.Effort.Hosts, answer.Record.Caller));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task An_agent_is_killed(bool isRoot)
    {
        var agents = (await mesh.Operator.Client.ListAgentsAsync(new(), cancellationToken: Wait.Token)).Agents;
        var links = agents.SelectMany(agent => agent.Neighbours.Select(neighbour => new AgentLink(agent.Name, neighbour))).Distinct().ToList();
        var tree = new Layout(agents.ToDictionary(agent => agent.Name, agent => agent.Devices.Count), links);
        var agent = isRoot ? tree.Root : tree.Places.First(place => place.Key != tree.Root).Key;

        await AssertDispatchesWithoutAsync(agent, () => DockerAsync("kill", agent));

        await DockerAsync("start", agent);
        await AssertHealsAsync();
    }

    [Fact]
    public async Task An_agent_is_paused()
    {
        await AssertDispatchesWithoutAsync("agent-2", () => Task.CompletedTask);

        await DockerAsync("unpause", "agent-2");
        await AssertHealsAsync();
    }

    [Fact]
    public async Task An_agent_is_cut_off_the_network()
    {
        await AssertDispatchesWithoutAsync("agent-4", async () =>
        {
            await DockerAsync("network", "disconnect", mesh.Network.Name, "agent-4");
            await DockerAsync("unpause", "agent-4");
        });

        await DockerAsync("network", "connect", "--alias", "agent-4", mesh.Network.Name, "agent-4");
        await AssertHealsAsync();
    }

    [Fact]
    public async Task An_agent_comes_back_on_a_new_address()
    {
        // Its name sorts last, so all its neighbours call it and must look it up again.
        var address = await AddressOfAsync("agent-5");
        var answer = await DispatchThroughAsync("agent-5", async () =>
        {
            await DockerAsync("kill", "agent-5");
            await DockerAsync("network", "disconnect", mesh.Network.Name, "agent-5");
            await DockerAsync("network", "connect", "--alias", "agent-5", "--ip", ContainerMesh.SpareAddress, mesh.Network.Name, "agent-5");
            await DockerAsync("start", "agent-5");
        });

        answer.AssertOptimalFor(ContainerMesh.Fleet);
        Assert.NotEqual(address, await AddressOfAsync("agent-5"));
        await AssertWholeAsync();
    }

    [Fact]
    public async Task The_dispatcher_is_killed()
    {
        var acknowledged = await AssertWholeAsync();
        List<string> onBefore = [];

        // The paused agent holds the dispatch open for as long as the kill takes.
        await Assert.ThrowsAsync<Grpc.Core.RpcException>(() => DispatchThroughAsync("agent-1", async () =>
        {
            onBefore = await mesh.Operator.DevicesOnAsync();
            await DockerAsync("kill", "dispatcher");
        }));
        await DockerAsync("unpause", "agent-1");
        await mesh["dispatcher"].StopAsync(Wait.Token);
        await mesh.StartDispatcherAsync();
        await mesh.Operator.WaitForAgentsAsync(ContainerMesh.AgentCount);

        var newest = (await mesh.Operator.Client.ListDispatchesAsync(new() { PageSize = 1 }, cancellationToken: Wait.Token)).Dispatches[0];
        Assert.Equal((DispatchState.Interrupted, null), (newest.State, newest.Outcome));
        Assert.Equal(acknowledged.Record.Outcome, (await mesh.Operator.RecordAsync(acknowledged.Record.Id)).Outcome);
        Assert.Equal(onBefore, await mesh.Operator.DevicesOnAsync());
        await AssertWholeAsync();
    }

    private static double NextTargetKw() => ContainerMesh.TargetKw + (97.3 * (Interlocked.Increment(ref s_dispatches) % 20));

    private async Task AssertDispatchesWithoutAsync(string agent, Func<Task> fault)
    {
        await AssertWholeAsync();
        var answer = await DispatchThroughAsync(agent, fault);

        answer.AssertOptimalFor(ContainerMesh.Fleet);
        Assert.Contains(agent, answer.MissingAgents);
        Assert.True(answer.Record.Effort.Attempts > 1, "The fault did not strike a running dispatch.");
    }

    /// <summary>An agent that returns has switched nothing meanwhile: its devices draw what the last dispatch assumed.</summary>
    private async Task AssertHealsAsync()
    {
        await mesh.Operator.WaitForAgentsAsync(ContainerMesh.AgentCount);
        await Wait.UntilAsync(
            async () => (await mesh.Operator.Client.GetStatusAsync(new())).Status is var status
                && Math.Abs(status.Devices.CommandedPowerKw - status.LastDispatch.Outcome.PowerKw) < 1e-6,
            "the fleet draws the power of the last dispatch");
        await AssertWholeAsync();
    }

    private async Task<Answer> AssertWholeAsync()
    {
        await mesh.Operator.WaitForAgentsAsync(ContainerMesh.AgentCount);
        var answer = await mesh.Operator.DispatchOnWholeFleetAsync(NextTargetKw(), ContainerMesh.Fleet);
        await Wait.UntilAsync(async () => (await mesh.Operator.DevicesOnAsync()).SequenceEqual(answer.On), "the devices are in the states decided");
        return answer;
    }

    /// <summary>
    /// Pauses the agent as soon as the first stage has ended, which is quicker than any other fault, and then applies the
    /// fault. When the dispatch outruns the pause, it tries another.
    /// </summary>
    private async Task<Answer> DispatchThroughAsync(string agent, Func<Task> fault)
    {
        for (var tries = 0; tries < MaxTries; tries++)
        {
            var struck = false;
            var answer = await mesh.Operator.DispatchAsync(NextTargetKw(), async id =>
            {
                try
                {
                    await mesh[agent].PauseAsync(Wait.Token);
                }
                catch (Docker.DotNet.DockerApiException error) when (error.Message.Contains("unable to freeze", StringComparison.Ordinal))
                {
                    // The engine sometimes gives up freezing a busy container, and leaves it running.
                    return;
                }

                // An agent that had already given its last figures holds nothing up, and the others then finish at once.
                await Task.Delay(250, Wait.Token);
                struck = (await mesh.Operator.RecordAsync(id)).State == DispatchState.Running;
                await (struck ? fault() : mesh[agent].UnpauseAsync(Wait.Token));
            });
            if (struck)
            {
                return answer;
            }
        }

        throw new InvalidOperationException($"{MaxTries} dispatches ended before an agent could be paused.");
    }

    /// <summary>The last argument is a service's name.</summary>
    private Task<string> DockerAsync(params string[] args) => Programs.RunAsync("docker", [.. args[..^1], mesh[args[^1]].Id]);

    private Task<string> AddressOfAsync(string agent) => DockerAsync("inspect", "--format", "{{range .NetworkSettings.Networks}}{{.IPAddress}}{{end}}", agent);
}
