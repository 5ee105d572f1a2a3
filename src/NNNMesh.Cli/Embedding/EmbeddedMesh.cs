using System.Collections.Concurrent;
using Grpc.Net.Client;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using NNNMesh.Agent;
using NNNMesh.Cli.Shell;
using NNNMesh.Client.Transport;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Input;
using NNNMesh.Dispatcher;
using NNNMesh.Dispatcher.WebConsole;
using NNNMesh.Hosting.Serving;
using NNNMesh.Hosting.Settings;
using NNNMesh.Protos.Dispatch.V1;
using NNNMesh.Solver;

namespace NNNMesh.Cli.Embedding;

/// <summary>The services inside this process. Each has its own Kestrel on 127.0.0.1, and they talk only over gRPC.</summary>
internal sealed class EmbeddedMesh : IAsyncDisposable
{
    /// <summary>Each host takes about a dozen sockets.</summary>
    public const int MaxAgents = 1000;

    private static readonly TimeSpan FormingPoll = TimeSpan.FromMilliseconds(20);
    private static readonly TimeSpan FormingPatience = TimeSpan.FromMinutes(5);

    private readonly EmbeddedMeshOptions options;
    private readonly ConcurrentDictionary<string, WebApplication> agents = [];
    private readonly TaskCompletionSource<CommandException> failure = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private WebApplication? solver;
    private WebApplication? dispatcher;
    private Uri? address;
    private GrpcChannel? channel;

    private EmbeddedMesh(IReadOnlyList<FleetPart> hosts, EmbeddedMeshOptions options) => (Hosts, this.options) = (hosts, options);

    /// <summary>The agents and their devices, in order of name.</summary>
    public IReadOnlyList<FleetPart> Hosts { get; }

    public Uri Address => address!;

    public Uri? ConsoleAddress { get; private set; }

    /// <summary>Completes when a service dies, with the error to end the command with. The service has logged why.</summary>
    public Task<CommandException> Failure => failure.Task;

    public GrpcChannel Channel => channel!;

    public DispatchService.DispatchServiceClient Client => new(Channel);

    /// <summary>Returns once every agent is linked. Bad input is refused before any relay is reached.</summary>
    public static async Task<EmbeddedMesh> StartAsync(IReadOnlyList<Device> fleet, EmbeddedMeshOptions options, CancellationToken cancellation = default)
    {
        var mesh = new EmbeddedMesh(Split(fleet, options), options);
        try
        {
            await mesh.StartServicesAsync(cancellation);
            var agents = mesh.Hosts.Select(mesh.OptionsOf).ToList();
            if (options.DataFolder is { } data)
            {
                SavedStates.Redistribute(data, agents);
            }

            await mesh.StartAgentsAsync(agents, cancellation);
            await mesh.WaitForAgentsAsync(mesh.Hosts.Count, cancellation);
            (options.AgentLogs as TerminalLogs)?.ShowsConnections = true;
            return mesh;
        }
        catch
        {
            await mesh.DisposeAsync();
            throw;
        }
    }

    /// <summary>Starts the dispatcher, after a stop on the ports that it had.</summary>
    public async Task StartDispatcherAsync(CancellationToken cancellation = default)
    {
        dispatcher = DispatcherHost.Build(HostOf(Role.Dispatcher, "dispatcher", address?.Port ?? options.Port), new DispatcherSettings
        {
            DataFolder = options.DataFolder,
            Solver = solver?.Address(),
            Console = (ConsoleAddress?.Port ?? options.ConsolePort) is { } port ? new ConsoleSettings(new Uri($"http://127.0.0.1:{port}")) : null,
            Topology = options.Topology,
            Timing = options.Timing,
            ExpectedAgents = address is null ? Hosts.Count : agents.Count,
            StartupWaitMs = (long)FormingPatience.TotalMilliseconds,
            RecallsRoster = false,
            ResumesHold = options.ResumesHold,
        });
        await StartAsync(dispatcher, "dispatcher", cancellation);
        (address, ConsoleAddress) = (dispatcher.Address(), ConsoleHost.Address(dispatcher.Services));
    }

    public Task StopDispatcherAsync() => StopAsync(Interlocked.Exchange(ref dispatcher, null));

    public Uri AddressOf(string agent) => agents[agent].Address();

    public Task StartAgentAsync(string name, CancellationToken cancellation = default) => StartAgentsAsync([OptionsOf(Hosts.Single(host => host.Name == name))], cancellation);

    public Task StopAgentAsync(string name) => agents.TryRemove(name, out var agent) ? StopAsync(agent) : Task.CompletedTask;

    /// <summary>Waits until exactly this many agents are live and linked.</summary>
    public async Task WaitForAgentsAsync(int count, CancellationToken cancellation = default)
    {
        var givesUpAt = DateTime.UtcNow + FormingPatience;
        while ((await Client.GetStatusAsync(new GetStatusRequest(), cancellationToken: cancellation)).Status is var status && (!status.Ready || status.LiveAgentCount != count))
        {
            if (Failure.IsCompleted)
            {
                throw await Failure;
            }

            if (DateTime.UtcNow > givesUpAt)
            {
                throw new TimeoutException($"The mesh did not form: {status.LiveAgentCount} of {count} agents are linked. Try fewer --hosts.");
            }

            await Task.Delay(FormingPoll, cancellation);
        }
    }

    // The agents go first, so that none of them takes the dispatcher's end for a fault.
    public async ValueTask DisposeAsync()
    {
        (options.AgentLogs as TerminalLogs)?.ShowsConnections = false;
        await Task.WhenAll(agents.Keys.Select(StopAgentAsync));
        channel?.Dispose();
        await StopDispatcherAsync();
        await StopAsync(Interlocked.Exchange(ref solver, null));
    }

    private static IReadOnlyList<FleetPart> Split(IReadOnlyList<Device> fleet, EmbeddedMeshOptions options)
    {
        var hosts = FleetSplit.Split(fleet, options.HostCount, options.Circuits, options.Needs);
        if (hosts.Count > MaxAgents)
        {
            throw new InputException(
                $"One process runs at most {MaxAgents} hosts, and this fleet asks for {hosts.Count}. Set --hosts.", "hosts");
        }

        var hostOf = new Lazy<Dictionary<string, string>>(() => hosts.SelectMany(host => host.Devices.Select(device => (device.Id, host.Name))).ToDictionary());
        options.Topology.Links([.. hosts.Select(host => host.Name)], id => hostOf.Value.GetValueOrDefault(id));
        return hosts;
    }

    private static async Task StopAsync(WebApplication? service)
    {
        if (service is not null)
        {
            await using (service)
            {
                await (service.Lifetime.ApplicationStarted.IsCancellationRequested ? service.StopAsync() : Task.CompletedTask);
            }
        }
    }

    private async Task StartAsync(WebApplication service, string name, CancellationToken cancellation)
    {
        await service.StartAsync(cancellation);
        foreach (var loop in service.Services.GetServices<IHostedService>().OfType<BackgroundService>())
        {
            _ = loop.ExecuteTask?.ContinueWith(
                _ => failure.TrySetResult(new CommandException($"The service {Terminal.Safe(name)} has failed, so the mesh stops.")),
                CancellationToken.None,
                TaskContinuationOptions.OnlyOnFaulted,
                TaskScheduler.Default);
        }
    }

    private HostSettings HostOf(Role role, string name, int port = 0) => new(role)
    {
        Listen = new Uri($"{(options.CredentialsOf is null ? "http" : "https")}://127.0.0.1:{port}"),
        Credentials = options.CredentialsOf?.Invoke(new Identity(role, name)),
        Logs = role == Role.Agent ? options.AgentLogs : options.ServiceLogs,
        LogLevel = LogLevel.Warning,
    };

    private AgentOptions OptionsOf(FleetPart host) => options.ConfigureAgent(new(host.Name, host.Devices, Address)
    {
        Circuits = host.Circuits,
        Needs = host.Needs,
        ClockStepMs = options.ClockStepMs,
        DataFolder = options.DataFolder is { } data ? SavedStates.FolderOf(data, host.Name) : null,
    });

    private async Task StartServicesAsync(CancellationToken cancellation)
    {
        if (options.WithSolver)
        {
            solver = SolverHost.Build(HostOf(Role.Solver, "solver"), new SolverSettings());
            await StartAsync(solver, "solver", cancellation);
        }

        await StartDispatcherAsync(cancellation);
        channel = new ChannelFactory(options.CredentialsOf?.Invoke(new Identity(Role.Operator, "nnnmesh"))).Create(Address, Role.Dispatcher);
    }

    // All are built before any starts, since building is what refuses a bad relay or a damaged folder.
    private async Task StartAgentsAsync(IReadOnlyList<AgentOptions> hosts, CancellationToken cancellation)
    {
        await Parallel.ForEachAsync(hosts, cancellation, (host, _) =>
        {
            agents[host.Name] = AgentHost.Build(HostOf(Role.Agent, host.Name), host);
            return ValueTask.CompletedTask;
        });
        await Task.WhenAll(hosts.Select(host => Task.Run(() => StartAsync(agents[host.Name], host.Name, cancellation), cancellation)));
    }
}
