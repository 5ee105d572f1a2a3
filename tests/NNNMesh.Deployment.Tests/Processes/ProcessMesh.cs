using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using NNNMesh.Cli.Deploying;
using NNNMesh.Core.Fleets;
using NNNMesh.Files.Fleets;
using NNNMesh.Hosting;
using NNNMesh.Testing;

namespace NNNMesh.Deployment.Tests.Processes;

/// <summary>A dispatcher, a solver and agents of one device each, as separate processes on loopback under mutual TLS.</summary>
internal sealed class ProcessMesh(int agentCount, string? otlpEndpoint = null) : IDisposable
{
    private static int s_nextPort = 20_000 + Random.Shared.Next(10_000);

    private readonly ScratchFolder _folder = new();
    private readonly Dictionary<string, ServiceProcess> _services = [];
    private readonly Dictionary<string, int> _probePorts = [];

    public TestCertificates Certificates { get; } = new();

    /// <summary>Their costs have digits that appear nowhere else, so that a leak can be searched for.</summary>
    public IReadOnlyList<Device> Fleet { get; } = [.. Enumerable.Range(0, agentCount).Select(index => new Device($"device-{index}", 2 + index, (index * 3 % 5) + 0.918273))];

    public string FleetPath => _folder.PathOf("fleet.csv");

    public IReadOnlyDictionary<string, ServiceProcess> Services => _services;

    public MeshOperator Operator { get; private set; } = null!;

    public async Task StartAsync()
    {
        FleetWriter.Write(FleetPath, Fleet);
        await StartAsync(Role.Solver, "solver");
        await StartAsync(Role.Dispatcher, "dispatcher", "--solver", $"{Services["solver"].Address}", "--data", _folder.PathOf("history"), "--topology", "ring");
        foreach (var (index, device) in Fleet.Index())
        {
            var name = DeploymentPlan.AgentName(index);
            FleetWriter.Write(_folder.PathOf($"{name}.csv"), [device]);
            await StartAsync(Role.Agent, name, "--name", name, "--dispatcher", $"{Services["dispatcher"].Address}", "--fleet", _folder.PathOf($"{name}.csv"), "--data", _folder.PathOf(name));
        }

        Operator = new MeshOperator(Certificates.Connect(Services["dispatcher"].Address, Role.Dispatcher, Role.Operator));
        await Operator.WaitForAgentsAsync(agentCount);
    }

    /// <summary>Runs the tool against the dispatcher.</summary>
    public Task<ToolRun> ToolAsync(string certs, params string[] args) =>
        ToolRun.Of(Traced(ToolRun.StartInfo([.. args, "--server", $"{Services["dispatcher"].Address}", "--certs", certs])));

    public async Task<string> ProbeAsync(string service, string path)
    {
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        return await http.GetStringAsync(new Uri($"http://127.0.0.1:{_probePorts[service]}{path}"));
    }

    public void Dispose()
    {
        Operator?.Dispose();
        _services.Values.ToList().ForEach(service => service.Dispose());
        Certificates.Dispose();
        _folder.Dispose();
    }

    // From below the range that the system hands out, so that no other test can be given it in the meantime.
    private static int FreePort()
    {
        for (var tries = 1; ; tries++)
        {
            using var socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
            try
            {
                socket.Bind(new IPEndPoint(IPAddress.Loopback, Interlocked.Increment(ref s_nextPort)));
                return ((IPEndPoint)socket.LocalEndPoint!).Port;
            }
            catch (SocketException) when (tries < 100)
            {
            }
        }
    }

    private async Task StartAsync(Role role, string name, params string[] args)
    {
        _probePorts[name] = FreePort();
        var start = ServiceProcess.StartInfo($"{role}", [.. args, "--listen", "127.0.0.1:0", "--certs", Certificates.For(role, name), "--probe-port", $"{_probePorts[name]}"]);
        _services[name] = await ServiceProcess.StartAsync(Traced(start));
    }

    private ProcessStartInfo Traced(ProcessStartInfo start)
    {
        start.Environment["OTEL_EXPORTER_OTLP_ENDPOINT"] = otlpEndpoint;
        start.Environment["OTEL_EXPORTER_OTLP_TIMEOUT"] = "60000";
        start.Environment["OTEL_BSP_SCHEDULE_DELAY"] = start.Environment["OTEL_BLRP_SCHEDULE_DELAY"] = "500";
        start.Environment["OTEL_METRIC_EXPORT_INTERVAL"] = "3000";
        return start;
    }
}
