using System.Collections.Concurrent;
using System.Globalization;
using Grpc.Core;
using Microsoft.Data.Sqlite;
using NNNMesh.Agent;
using NNNMesh.Cli.Embedding;
using NNNMesh.Client.Transport;
using NNNMesh.Dispatcher.History.Sqlite;
using NNNMesh.Dispatcher.History.Tables;
using NNNMesh.Hosting.Settings;
using NNNMesh.Protos.Dispatch.V1;
using NNNMesh.Services.Tests.Dispatching;
using NNNMesh.Testing;

namespace NNNMesh.Services.Tests.History;

public sealed class CrashTests
{
    /// <summary>DISPATCHER_KILLS=100 gives the long run.</summary>
    private static readonly int KillCount = int.Parse(Environment.GetEnvironmentVariable("DISPATCHER_KILLS") ?? "12", CultureInfo.InvariantCulture);

    [Fact]
    public async Task Killing_the_dispatcher_under_load_loses_no_acknowledged_dispatch()
    {
        await using var mesh = await ProcessMesh.StartAsync(TestMesh.Binary, 2, ProcessMesh.Patient);
        var (answered, accepted, random) = (new ConcurrentBag<DispatchRecord>(), new ConcurrentBag<string>(), new Random(1));
        for (var kill = 0; kill < KillCount; kill++)
        {
            var enough = answered.Count + random.Next(0, 8);
            Task[] load = [.. Enumerable.Range(0, 3).Select(client => LoadAsync(mesh, new Random((3 * kill) + client), answered, accepted))];
            await TestMesh.UntilAsync(() => Task.FromResult(answered.Count >= enough));
            await Task.Delay(random.Next(40));
            await mesh.Dispatcher.KillAsync();
            await Task.WhenAll(load);
            await mesh.StartDispatcherAsync();
            await mesh.WaitForAgentsAsync(2);
        }

        await mesh.Client.RunAsync(new DispatchRequest { Settings = new() { TargetKw = 0, DryRun = true } });
        var stored = (await mesh.Client.ListAllAsync()).ToDictionary(record => record.Id);
        Assert.All(answered, record => Assert.Equal(record, stored[record.Id]));
        Assert.All(accepted, id => Assert.Contains(stored[id].State, new[] { DispatchState.Completed, DispatchState.Interrupted }));
        var interrupted = stored.Values.Where(record => record.State == DispatchState.Interrupted).ToList();
        Assert.NotEmpty(interrupted);

        // What the history says each agent last applied is what its devices are doing.
        var believed = TestMesh.Binary.ToDictionary(device => device.Id, _ => false);
        foreach (var record in stored.Values.Reverse().Where(record => record is { Outcome: not null, Settings.DryRun: false }))
        {
            var shares = (await mesh.Client.ReadAsync(record.Id)).Shares;
            Assert.DoesNotContain(shares, share => share.State == ShareState.Commanded);
            shares.Where(share => share.State == ShareState.Acknowledged).SelectMany(share => share.On.Concat(share.Off).Select(id => (id, share.On.Contains(id))))
                .ToList().ForEach(device => believed[device.id] = device.Item2);
        }

        Assert.Equal(believed, (await mesh.Client.ListDevicesAsync(new())).Devices.ToDictionary(device => device.Id, device => device.On));
        TestContext.Current.SendDiagnosticMessage(
            $"{KillCount} kills: {answered.Count} answered, {interrupted.Count} interrupted, {interrupted.Count(record => record.Outcome is not null)} of them after the decision.");
    }

    [Fact]
    public async Task A_crash_between_commit_and_acknowledgement_is_reconciled_when_the_agent_returns()
    {
        await using var mesh = await ProcessMesh.StartAsync([TestMesh.Binary[0]], 1, ProcessMesh.Patient);
        var killed = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        var options = new AgentOptions("killer", [TestMesh.Binary[1]], new Uri(mesh.Address))
        {
            OnSwitch = (_, _) =>
            {
                mesh.Dispatcher.KillAsync().Wait();
                killed.TrySetResult();
            },
        };
        await using var agent = AgentHost.Build(new HostSettings(Role.Agent), options);
        await agent.StartAsync();
        await mesh.WaitForAgentsAsync(2);

        await Assert.ThrowsAsync<RpcException>(() => mesh.Client.RunAsync(2, "slot-1"));

        // The restart disposes of the old process, which the agent's loop must no longer be waiting on.
        await killed.Task.WaitAsync(TimeSpan.FromMinutes(1));
        await mesh.StartDispatcherAsync();

        var last = (await mesh.WaitForAsync(status => status.Ready && status.LastDispatch.Delivery.AcknowledgedPowerKw == 2)).LastDispatch;
        Assert.Equal((DispatchState.Interrupted, "slot-1"), (last.State, last.RequestId));
        Assert.Contains("after the decision", (await TestMesh.RefusedAsync(StatusCode.Aborted, () => mesh.Client.RunAsync(2, "slot-1"))).Status.Detail);
        await agent.StopAsync();
    }

    [Fact]
    public async Task Nothing_switches_unless_the_decision_is_on_disk()
    {
        using var folder = new ScratchFolder();
        await using var test = await TestMesh.StartAsync(options: new EmbeddedMeshOptions { HostCount = 3, DataFolder = folder.Root });
        using var outside = new SqliteConnection($"Data Source={folder.PathOf(HistoryFile.Name)};Pooling=false");
        outside.Open();
        outside.Execute("CREATE TRIGGER refuse BEFORE INSERT ON dispatches WHEN new.commanded BEGIN SELECT raise(ABORT, 'no room'); END");

        var error = await TestMesh.RefusedAsync(StatusCode.ResourceExhausted, () => test.Client.RunAsync(1));

        Assert.Contains("Nothing was switched", error.Status.Detail);
        Assert.Equal(0, test.SwitchCount);
        outside.Execute("DROP TRIGGER refuse");
        var stateAtSwitch = DispatchState.Unspecified;
        test.OnSwitch = () => stateAtSwitch = (DispatchState)outside.Number("SELECT state FROM dispatches ORDER BY sequence DESC");
        await test.Client.RunAsync(1);
        Assert.Equal(DispatchState.Committing, stateAtSwitch);
        Assert.Equal([DispatchState.Completed, DispatchState.Failed], (await test.Client.ListAllAsync()).Select(record => record.State));
    }

    /// <summary>Dispatches until the dispatcher is gone.</summary>
    private static async Task LoadAsync(ProcessMesh mesh, Random random, ConcurrentBag<DispatchRecord> answered, ConcurrentBag<string> accepted)
    {
        await Assert.ThrowsAsync<RpcException>(async () =>
        {
            for (var i = 0; i < 10_000; i++)
            {
                using var call = mesh.Client.Dispatch(new DispatchRequest { Settings = new() { TargetKw = random.Next(64) } });
                await foreach (var part in call.ResponseStream.ReadAllAsync())
                {
                    if (part.Result is not null)
                    {
                        answered.Add(part.Result);
                    }
                    else if (part.Accepted is not null)
                    {
                        accepted.Add(part.Accepted.Id);
                    }
                }
            }
        });
    }
}
