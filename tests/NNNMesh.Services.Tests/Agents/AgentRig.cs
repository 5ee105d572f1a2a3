using System.Collections.Concurrent;
using Grpc.Core;
using Grpc.Net.Client;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.Logging;
using NNNMesh.Agent;
using NNNMesh.Client.Transport;
using NNNMesh.Core.Fleets;
using NNNMesh.Dispatcher;
using NNNMesh.Hosting.Serving;
using NNNMesh.Hosting.Settings;
using NNNMesh.Protos.Dispatch.V1;

namespace NNNMesh.Services.Tests.Agents;

/// <summary>A real dispatcher, and agents that a test starts and stops one by one. A test fails if any of them logs an error.</summary>
internal sealed class AgentRig : IAsyncDisposable, ILoggerProvider, ILogger
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    private readonly Dictionary<string, WebApplication> agents = [];
    private readonly ConcurrentQueue<(LogLevel Level, string Text)> log = new();
    private WebApplication dispatcher = null!;
    private GrpcChannel channel = null!;

    /// <summary>Generous, so that a loaded machine loses no agent.</summary>
    public static DispatcherSettings Steady { get; } = new() { Timing = new(AgentTimeoutMs: 60_000, LeaseMs: 600_000) };

    public Uri Address => dispatcher.Address();

    public DispatchService.DispatchServiceClient Client => new(channel);

    public bool ExpectsErrors { get; set; }

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    public static async Task<AgentRig> StartAsync(DispatcherSettings? settings = null)
    {
        var rig = new AgentRig();
        rig.dispatcher = DispatcherHost.Build(new HostSettings(Role.Dispatcher) { Logs = rig }, settings ?? Steady);
        await rig.dispatcher.StartAsync(Cancellation);
        rig.channel = GrpcChannel.ForAddress(rig.Address, new GrpcChannelOptions { HttpHandler = new SocketsHttpHandler { UseProxy = false } });
        return rig;
    }

    public static async Task UntilAsync(Func<Task<bool>> condition, string what)
    {
        for (var deadline = DateTime.UtcNow + Patience; !await condition(); await Task.Delay(20, Cancellation))
        {
            Assert.True(DateTime.UtcNow < deadline, $"Gave up waiting until {what}.");
        }
    }

    public static Task UntilAsync(Func<bool> condition, string what) => UntilAsync(() => Task.FromResult(condition()), what);

    public AgentOptions Options(string name, params Device[] devices) => new(name, devices, Address);

    /// <summary>Starts agents, and waits until the dispatcher would use them.</summary>
    public async Task JoinAsync(params IEnumerable<AgentOptions> newcomers)
    {
        foreach (var options in newcomers)
        {
            await StartAgentAsync(options);
        }

        await UntilAsync(async () => await StatusAsync() is { Ready: true } status && status.LiveAgentCount == agents.Count, "all agents are live");
    }

    public async Task StartAgentAsync(AgentOptions options)
    {
        var agent = agents[options.Name] = AgentHost.Build(new HostSettings(Role.Agent) { Logs = this }, options);
        await agent.StartAsync(Cancellation);
    }

    public async Task LeaveAsync(string name)
    {
        await StopAgentAsync(name);
        await UntilAsync(async () => (await StatusAsync()).LiveAgentCount <= agents.Count, $"{name} is missed");
    }

    public Task StopAgentAsync(string name)
    {
        agents.Remove(name, out var agent);
        return StopAsync(agent!);
    }

    public Task StopDispatcherAsync() => dispatcher.StopAsync(Cancellation);

    /// <summary>The level of each entry of the log that has this text.</summary>
    public LogLevel[] LevelsOf(string text) =>
        [.. log.Where(entry => entry.Text.Contains(text, StringComparison.Ordinal)).Select(entry => entry.Level)];

    public Uri AddressOf(string agent) => agents[agent].Address();

    public GrpcChannel ChannelTo(string agent) => new ChannelFactory(null).Create(AddressOf(agent), Role.Agent);

    public async Task<MeshStatus> StatusAsync() => (await Client.GetStatusAsync(new(), cancellationToken: Cancellation)).Status;

    public async Task<DeviceStatus> DeviceAsync(string id) => (await Client.GetDeviceAsync(new() { Id = id }, cancellationToken: Cancellation)).Device;

    public Task UntilAsync(string id, Func<DeviceStatus, bool> condition, string what) => UntilAsync(async () => condition(await DeviceAsync(id)), $"{id} {what}");

    /// <summary>Returns the ids that the dispatch has on, in order.</summary>
    public async Task<string[]> DispatchAsync(double targetKw) =>
        [.. (await RepliesAsync(targetKw)).SelectMany(reply => reply.Share?.On ?? []).Order(StringComparer.Ordinal)];

    public async Task<DispatchRecord> ResultAsync(double targetKw) => (await RepliesAsync(targetKw))[^1].Result;

    public Task UntilLoggedAsync(string text) => UntilAsync(() => log.Any(entry => entry.Text.Contains(text, StringComparison.Ordinal)), $"the log says '{text}'");

    public async ValueTask DisposeAsync()
    {
        await Task.WhenAll(agents.Values.Select(StopAsync));
        channel.Dispose();
        await StopAsync(dispatcher);
        Assert.DoesNotContain(log, entry => entry.Level >= LogLevel.Error && !ExpectsErrors);
    }

    ILogger ILoggerProvider.CreateLogger(string categoryName) => this;

    void ILogger.Log<TState>(LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter)
    {
        log.Enqueue((logLevel, $"{formatter(state, exception)} {exception}"));
    }

    bool ILogger.IsEnabled(LogLevel logLevel) => true;

    IDisposable? ILogger.BeginScope<TState>(TState state) => null;

    void IDisposable.Dispose()
    {
    }

    private static async Task StopAsync(WebApplication service)
    {
        await service.StopAsync(CancellationToken.None);
        await service.DisposeAsync();
    }

    private async Task<List<DispatchResponse>> RepliesAsync(double targetKw)
    {
        var settings = new DispatchSettings { TargetKw = targetKw, Gamma = 100, DeadlineSeconds = Patience.TotalSeconds };
        using var call = Client.Dispatch(new() { Settings = settings }, cancellationToken: Cancellation);
        return await call.ResponseStream.ReadAllAsync(Cancellation).ToListAsync(Cancellation);
    }
}
