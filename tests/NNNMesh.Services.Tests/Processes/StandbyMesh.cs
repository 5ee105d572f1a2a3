using System.Collections.Concurrent;
using System.Diagnostics;
using Grpc.Core;
using Microsoft.AspNetCore.Builder;
using NNNMesh.Agent;
using NNNMesh.Client;
using NNNMesh.Client.Transport;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Hosting.Settings;
using NNNMesh.Protos.Dispatch.V1;
using NNNMesh.Protos.Leader.V1;

namespace NNNMesh.Testing;

/// <summary>Two dispatcher processes on one database, and agents in this process whose every switch is noted.</summary>
internal sealed class StandbyMesh : IAsyncDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    private readonly string[] dispatcherArgs;
    private readonly ServiceProcess?[] dispatchers = new ServiceProcess?[2];
    private readonly List<WebApplication> agents = [];
    private readonly MeshConnection connection;
    private Action? atNextSwitch;

    public StandbyMesh(string database, params string[] dispatcherArgs)
    {
        this.dispatcherArgs = ["--database", database, .. dispatcherArgs];
        connection = MeshConnection.ToLeader(Addresses);
    }

    public Uri[] Addresses { get; } = [.. Enumerable.Range(0, 2).Select(_ => new Uri($"http://127.0.0.1:{ServiceProcess.FreePort()}"))];

    public int[] ProbePorts { get; } = [ServiceProcess.FreePort(), ServiceProcess.FreePort()];

    /// <summary>Both addresses, as <c>--server</c> takes them.</summary>
    public string Servers => string.Join(',', Addresses.Select(address => address.Authority));

    public DispatchService.DispatchServiceClient Client => connection.Dispatcher;

    public ConcurrentQueue<SwitchAction> Switches { get; } = [];

    public ServiceProcess this[int dispatcher] => dispatchers[dispatcher]!;

    /// <summary>Returns once the first dispatcher leads all agents, and the second stands by.</summary>
    public async Task StartAsync(IReadOnlyList<Device> fleet, int agentCount)
    {
        await StartDispatcherAsync(0);
        foreach (var part in FleetSplit.Split(fleet, agentCount))
        {
            agents.Add(AgentHost.Build(new HostSettings(Role.Agent), new AgentOptions(part.Name, part.Devices, Addresses[0])
            {
                OtherDispatchers = [Addresses[1]],
                OnSwitch = (_, actions) => Switched(actions),
            }));
            await agents[^1].StartAsync();
        }

        await WaitForAgentsAsync();
        await StartDispatcherAsync(1);
        await WaitUntilStandingByAsync(1);
    }

    /// <summary>In place of any earlier one on that port.</summary>
    public async Task StartDispatcherAsync(int place, string password = Postgres.Password)
    {
        await (dispatchers[place]?.DisposeAsync() ?? default);
        string[] args = ["--listen", $"{Addresses[place]}", "--probe-port", $"{ProbePorts[place]}", .. dispatcherArgs];
        var start = ServiceProcess.StartInfo("NNNMesh.Dispatcher", args);
        start.Environment["NNNMESH_DATABASE_PASSWORD"] = password;
        dispatchers[place] = ServiceProcess.Start(start);
        await this[place].AddressAsync();
    }

    /// <summary>The place of the one that says that it leads, once the other says that it does not.</summary>
    public async Task<int> LeaderAsync()
    {
        bool[] leads = [];
        await UntilAsync(async () => (leads = [(await AskAsync(0)).Leads, (await AskAsync(1)).Leads]) is [true, false] or [false, true]);
        return Array.IndexOf(leads, true);
    }

    /// <summary>Strikes when an agent has switched and not yet acknowledged, a moment that random times seldom find.</summary>
    public Task AtNextSwitchAsync(Func<Task> strike)
    {
        var struck = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        atNextSwitch = () =>
        {
            strike().Wait();
            struck.SetResult();
        };
        return struck.Task.WaitAsync(Patience);
    }

    public Task WaitUntilStandingByAsync(int place) =>
        UntilAsync(async () => (await AskAsync(place)).Reason.Contains("stands by", StringComparison.Ordinal));

    public Task WaitForAgentsAsync() => WaitForAsync(status => status.Ready && status.LiveAgentCount == agents.Count);

    public Task WaitForAsync(Func<MeshStatus, bool> condition) => UntilAsync(async () => condition((await Client.GetStatusAsync(new())).Status));

    public async ValueTask DisposeAsync()
    {
        connection.Dispose();
        await Task.WhenAll(agents.Select(agent => agent.StopAsync()));
        foreach (var service in agents.Concat<IAsyncDisposable>(dispatchers.OfType<ServiceProcess>()))
        {
            await service.DisposeAsync();
        }
    }

    private void Switched(IReadOnlyList<SwitchAction> actions)
    {
        actions.ToList().ForEach(Switches.Enqueue);
        Interlocked.Exchange(ref atNextSwitch, null)?.Invoke();
    }

    private async Task<WatchLeaderResponse> AskAsync(int place)
    {
        using var channel = new ChannelFactory(null).Create(Addresses[place], Role.Dispatcher);
        using var call = new LeaderService.LeaderServiceClient(channel).WatchLeader(new(), deadline: DateTime.UtcNow + Patience);
        return await call.ResponseStream.ReadAllAsync().FirstAsync();
    }

    private async Task UntilAsync(Func<Task<bool>> condition)
    {
        for (var waited = Stopwatch.StartNew(); waited.Elapsed < Patience; await Task.Delay(20))
        {
            try
            {
                if (await condition())
                {
                    return;
                }
            }
            catch (RpcException)
            {
                // The lead is changing.
            }
        }

        throw new TimeoutException($"The mesh never came to the state awaited.\n{string.Join("\n\n", dispatchers.Select(each => each?.Output))}");
    }
}
