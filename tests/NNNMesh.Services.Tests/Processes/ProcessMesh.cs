using System.Diagnostics;
using Grpc.Core;
using Grpc.Net.Client;
using NNNMesh.Client.Transport;
using NNNMesh.Core.Circuits;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Needs;
using NNNMesh.Files.Circuits;
using NNNMesh.Files.Fleets;
using NNNMesh.Files.Needs;
using NNNMesh.Protos.Dispatch.V1;

namespace NNNMesh.Testing;

/// <summary>A dispatcher and its agents as separate processes on loopback, each agent with a file of only its own devices.</summary>
internal sealed class ProcessMesh : IAsyncDisposable
{
    /// <summary>For the dispatcher of a test in which a busy machine must lose no agent.</summary>
    public static readonly string[] Patient = ["--agent-timeout", "60", "--lease", "600", "--startup-wait", "120"];

    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(3);

    private readonly ScratchFolder folder = new();
    private readonly string[] dispatcherArgs;
    private readonly Action<ProcessStartInfo>? configure;
    private readonly GrpcChannel channel;
    private ServiceProcess? dispatcher;

    private ProcessMesh(IReadOnlyList<FleetPart> hosts, string[] dispatcherArgs, Action<ProcessStartInfo>? configure)
    {
        (Hosts, this.dispatcherArgs, this.configure) = (hosts, dispatcherArgs, configure);
        channel = new ChannelFactory(null).Create(new Uri(Address), Role.Dispatcher);
    }

    public string Address { get; } = $"http://127.0.0.1:{ServiceProcess.FreePort()}";

    public IReadOnlyList<FleetPart> Hosts { get; }

    public ServiceProcess Dispatcher => dispatcher!;

    public Dictionary<string, ServiceProcess> Agents { get; } = [];

    public string DataFolder => folder.PathOf("dispatcher");

    public DispatchService.DispatchServiceClient Client => new(channel);

    public string AgentDataFolder(string name) => folder.PathOf(name);

    /// <summary>Only an agent whose part has circuits has this file.</summary>
    public string CircuitsPath(string name) => folder.PathOf($"{name}-circuits.csv");

    /// <summary>Only an agent whose part has needs or stores has this file.</summary>
    public string NeedsPath(string name) => folder.PathOf($"{name}-needs.csv");

    /// <summary>Writes the agents' files, and starts nothing.</summary>
    /// <param name="hostCount">Null to follow the devices' own hosts.</param>
    public static ProcessMesh Create(
        IReadOnlyList<Device> fleet,
        string[] dispatcherArgs,
        int? hostCount = null,
        Action<ProcessStartInfo>? configure = null,
        IReadOnlyList<Circuit>? circuits = null,
        NeedTable? needs = null)
    {
        var hosts = FleetSplit.Split(fleet, hostCount, CircuitTree.Of(circuits ?? []), needs);
        var mesh = new ProcessMesh(hosts, dispatcherArgs, configure);
        foreach (var host in mesh.Hosts)
        {
            FleetWriter.Write(mesh.folder.PathOf($"{host.Name}.csv"), host.Devices);
            if (host.Circuits.Count > 0)
            {
                CircuitsWriter.Write(mesh.CircuitsPath(host.Name), host.Circuits.Circuits);
            }

            if (!host.Needs.IsEmpty)
            {
                NeedsWriter.Write(mesh.NeedsPath(host.Name), host.Needs);
            }
        }

        return mesh;
    }

    /// <summary>Returns once every agent is linked.</summary>
    /// <param name="configure">Sees every process before it starts, to set its environment.</param>
    public static async Task<ProcessMesh> StartAsync(
        IReadOnlyList<Device> fleet,
        int hostCount,
        string[] dispatcherArgs,
        Action<ProcessStartInfo>? configure = null,
        IReadOnlyList<Circuit>? circuits = null,
        NeedTable? needs = null)
    {
        var mesh = Create(fleet, dispatcherArgs, hostCount, configure, circuits, needs);
        try
        {
            foreach (var host in mesh.Hosts)
            {
                await mesh.StartAgentAsync(host.Name);
            }

            await mesh.StartDispatcherAsync();
            await mesh.WaitForAgentsAsync(mesh.Hosts.Count);
            return mesh;
        }
        catch
        {
            await mesh.DisposeAsync();
            throw;
        }
    }

    /// <summary>Starts the dispatcher on its data and its port, in place of any earlier one.</summary>
    public async Task StartDispatcherAsync()
    {
        await (dispatcher?.DisposeAsync() ?? default);
        string[] args = ["--listen", Address, "--data", DataFolder, "--expected-agents", $"{Hosts.Count}", .. dispatcherArgs];
        dispatcher = Start(ServiceProcess.Programs, "NNNMesh.Dispatcher", args);
        await dispatcher.AddressAsync();
    }

    /// <summary>Starts an agent on its data and a new port, in place of any earlier one.</summary>
    /// <param name="programs">The folder of another build to take the agent from.</param>
    /// <param name="via">An address to dial in place of the dispatcher's.</param>
    public async Task StartAgentAsync(string name, string? programs = null, string? via = null)
    {
        await (Agents.GetValueOrDefault(name)?.DisposeAsync() ?? default);
        string[] circuits = File.Exists(CircuitsPath(name)) ? ["--circuits", CircuitsPath(name)] : [];
        var zone = Hosts.FirstOrDefault(host => host.Name == name)?.Needs.Zone ?? UtcZone.Instance;
        string[] needs = File.Exists(NeedsPath(name)) ? ["--needs", NeedsPath(name), "--time-zone", zone.Id] : [];
        string[] args =
        [
            "--name", name,
            "--fleet", folder.PathOf($"{name}.csv"),
            "--data", AgentDataFolder(name),
            "--listen", "127.0.0.1:0",
            "--dispatcher", via ?? Address,
            .. circuits,
            .. needs,
        ];
        Agents[name] = Start(programs ?? ServiceProcess.Programs, "NNNMesh.Agent", args);
    }

    public Task<MeshStatus> WaitForAgentsAsync(int count) => WaitForAsync(status => status.Ready && status.LiveAgentCount == count);

    public async Task<MeshStatus> WaitForAsync(Func<MeshStatus, bool> condition)
    {
        for (var waited = Stopwatch.StartNew(); waited.Elapsed < Patience; await Task.Delay(20))
        {
            try
            {
                if ((await Client.GetStatusAsync(new GetStatusRequest())).Status is var status && condition(status))
                {
                    return status;
                }
            }
            catch (RpcException) when (!Dispatcher.Process.HasExited)
            {
                // The channel may still hold a connection to the dispatcher before this one.
            }
        }

        throw new TimeoutException($"The mesh never came to the state awaited. The dispatcher wrote:\n{Dispatcher.Output}");
    }

    public async ValueTask DisposeAsync()
    {
        channel.Dispose();
        foreach (var process in Agents.Values.Append(dispatcher).OfType<ServiceProcess>())
        {
            await process.DisposeAsync();
        }

        folder.Dispose();
    }

    private ServiceProcess Start(string programs, string program, string[] args)
    {
        var start = ServiceProcess.StartInfoIn(programs, program, args);
        configure?.Invoke(start);
        return ServiceProcess.Start(start);
    }
}
