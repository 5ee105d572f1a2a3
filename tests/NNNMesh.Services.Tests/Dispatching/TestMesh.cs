using System.Collections.Concurrent;
using System.Diagnostics;
using Grpc.Core;
using Microsoft.Extensions.Logging;
using NNNMesh.Cli.Embedding;
using NNNMesh.Core.Circuits;
using NNNMesh.Core.Fleets;
using NNNMesh.Protos.Dispatch.V1;
using NNNMesh.Testing;

namespace NNNMesh.Services.Tests.Dispatching;

/// <summary>An embedded mesh that counts its switches, can be held still, and fails the test on an error in the dispatcher's log.</summary>
internal sealed class TestMesh : IAsyncDisposable, ILoggerProvider, ILogger
{
    private readonly ManualResetEventSlim running = new(true);
    private readonly ConcurrentQueue<string> errors = [];
    private int switchCount;

    /// <summary>Powers of 1, 2, 4 and so on kW, so that each whole target has one answer. Three hosts take two each.</summary>
    public static IReadOnlyList<Device> Binary { get; } = [.. Enumerable.Range(0, 6).Select(i => new Device($"d{1 << i}", 1 << i, 1 << i))];

    public EmbeddedMesh Mesh { get; private set; } = null!;

    public DispatchService.DispatchServiceClient Client => Mesh.Client;

    public int SwitchCount => Volatile.Read(ref switchCount);

    /// <summary>Runs on an agent's loop when it has switched, before it acknowledges.</summary>
    public Action? OnSwitch { get; set; }

    public static async Task<TestMesh> StartAsync(
        IReadOnlyList<Device>? fleet = null, EmbeddedMeshOptions? options = null, IReadOnlyList<Circuit>? circuits = null)
    {
        var test = new TestMesh();
        test.Mesh = await EmbeddedMesh.StartAsync(fleet ?? Binary, (options ?? new EmbeddedMeshOptions { HostCount = 3 }) with
        {
            Circuits = circuits is null ? options?.Circuits : CircuitTree.Of(circuits),
            ServiceLogs = test,
            ConfigureAgent = agent => agent with { DeviceClock = test.Clock, OnSwitch = (_, actions) => test.Switched(actions.Count) },
        });
        return test;
    }

    public static async Task UntilAsync(Func<Task<bool>> condition)
    {
        for (var waited = Stopwatch.StartNew(); !await condition(); await Task.Delay(10))
        {
            Assert.True(waited.Elapsed < TimeSpan.FromMinutes(2), "The condition never came to hold.");
        }
    }

    public static async Task<RpcException> RefusedAsync(StatusCode code, Func<Task> call)
    {
        var error = await Assert.ThrowsAsync<RpcException>(call);
        Assert.True(error.StatusCode == code, error.Message);
        return error;
    }

    /// <summary>Stops every agent's loop at its next event, so that a dispatch stays running.</summary>
    public void Hold() => running.Reset();

    public void Resume() => running.Set();

    public async Task<MeshStatus> StatusAsync() => (await Client.GetStatusAsync(new GetStatusRequest())).Status;

    public Task<ToolRun> ToolAsync(params string[] args) => ToolRun.Of([.. args, "--server", Mesh.Address.ToString()]);

    /// <summary>Starts a dispatch, and returns once it is accepted.</summary>
    public async Task<(string Id, Task Ended)> BeginAsync(double targetKw)
    {
        var call = Client.Dispatch(new DispatchRequest { Settings = new DispatchSettings { TargetKw = targetKw } });
        await call.ResponseStream.MoveNext();
        return (call.ResponseStream.Current.Accepted.Id, call.ResponseStream.ReadAllAsync().CountAsync().AsTask());
    }

    public async ValueTask DisposeAsync()
    {
        Resume();
        await Mesh.DisposeAsync();
        Assert.Empty(errors);
    }

    ILogger ILoggerProvider.CreateLogger(string categoryName) => this;

    IDisposable? ILogger.BeginScope<TState>(TState state) => null;

    bool ILogger.IsEnabled(LogLevel logLevel) => logLevel >= LogLevel.Error;

    void ILogger.Log<TState>(LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter)
    {
        if (logLevel >= LogLevel.Error && eventId.Name != "HistoryFailed")
        {
            errors.Enqueue($"{formatter(state, exception)} {exception}");
        }
    }

    void IDisposable.Dispose()
    {
    }

    private long Clock()
    {
        running.Wait();
        return DateTimeOffset.UtcNow.ToUnixTimeMilliseconds();
    }

    private void Switched(int count)
    {
        Interlocked.Add(ref switchCount, count);
        OnSwitch?.Invoke();
    }
}
