using System.Diagnostics;
using System.Text.Json;
using NNNMesh.Cli.Deploying;
using NNNMesh.Core.Fleets;
using NNNMesh.Files.Fleets;
using NNNMesh.Hosting;
using NNNMesh.Testing;

namespace NNNMesh.Deployment.Tests.Processes;

/// <summary>A dispatcher, a solver and agents of one device each, as separate processes on loopback under mutual TLS.</summary>
internal sealed class SecuredMesh(int agentCount, string? otlpEndpoint = null) : IAsyncDisposable
{
    private readonly ScratchFolder _folder = new();
    private readonly Dictionary<string, ServiceProcess> _services = [];
    private readonly Dictionary<string, int> _probePorts = [];

    public TestCertificates Certificates { get; } = new();

    /// <summary>Their costs have digits that appear nowhere else, so that a leak can be searched for.</summary>
    public IReadOnlyList<Device> Fleet { get; } = [.. Enumerable.Range(0, agentCount).Select(index => new Device($"device-{index}", 2 + index, (index * 3 % 5) + 0.918273))];

    public string FleetPath => _folder.PathOf("fleet.csv");

    public IReadOnlyDictionary<string, ServiceProcess> Services => _services;

    public Dictionary<string, Uri> Addresses { get; } = [];

    public MeshOperator Operator { get; private set; } = null!;

    public async Task StartAsync()
    {
        FleetWriter.Write(FleetPath, Fleet);
        await StartAsync(Role.Solver, "solver");
        await StartAsync(Role.Dispatcher, "dispatcher", "--solver", $"{Addresses["solver"]}", "--data", _folder.PathOf("history"), "--topology", "ring", "--agent-timeout", "30");
        foreach (var (index, device) in Fleet.Index())
        {
            var name = DeploymentPlan.AgentName(index);
            FleetWriter.Write(_folder.PathOf($"{name}.csv"), [device]);
            await StartAsync(Role.Agent, name, "--name", name, "--dispatcher", $"{Addresses["dispatcher"]}", "--fleet", _folder.PathOf($"{name}.csv"), "--data", _folder.PathOf(name));
        }

        Operator = new MeshOperator(Certificates.Connect(Addresses["dispatcher"], Role.Dispatcher, Role.Operator));
        await Operator.WaitForAgentsAsync(agentCount);
    }

    /// <summary>Runs the tool against the dispatcher.</summary>
    public Task<ToolRun> ToolAsync(string certs, params string[] args) =>
        ToolRun.Of(Traced(ToolRun.StartInfo([.. args, "--server", $"{Addresses["dispatcher"]}", "--certs", certs])));

    public async Task<string> ProbeAsync(string service, string path)
    {
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        return await http.GetStringAsync(new Uri($"http://127.0.0.1:{_probePorts[service]}{path}"));
    }

    public List<JsonElement> LogOf(string service) =>
        [.. _services[service].Output.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => JsonSerializer.Deserialize<JsonElement>(line))];

    public async ValueTask DisposeAsync()
    {
        Operator?.Dispose();
        await Task.WhenAll(_services.Values.Select(service => service.DisposeAsync().AsTask()));
        Certificates.Dispose();
        _folder.Dispose();
    }

    private async Task StartAsync(Role role, string name, params string[] args)
    {
        _probePorts[name] = ServiceProcess.FreePort();
        var start = ServiceProcess.StartInfo($"NNNMesh.{role}", [.. args, "--listen", "127.0.0.1:0", "--certs", Certificates.For(role, name), "--probe-port", $"{_probePorts[name]}"]);
        _services[name] = ServiceProcess.Start(Traced(start));
        Addresses[name] = await _services[name].AddressAsync();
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
