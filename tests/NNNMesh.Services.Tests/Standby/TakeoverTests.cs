using System.Collections.Concurrent;
using System.Globalization;
using Grpc.Core;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Protos.Dispatch.V1;
using NNNMesh.Services.Tests.Dispatching;
using NNNMesh.Testing;

namespace NNNMesh.Services.Tests.Standby;

public sealed class TakeoverTests(Postgres postgres) : IClassFixture<Postgres>
{
    /// <summary>LEADER_FAULTS=100 gives the long run.</summary>
    private static readonly int FaultCount = int.Parse(Environment.GetEnvironmentVariable("LEADER_FAULTS") ?? "12", CultureInfo.InvariantCulture);

    private readonly ConcurrentDictionary<string, DispatchRecord> answers = [];
    private int repeatCount;

    [Fact]
    public async Task Kills_and_freezes_of_the_leader_under_load_lose_no_answered_dispatch_and_switch_nothing_twice()
    {
        Assert.SkipWhen(Postgres.Programs is null || OperatingSystem.IsWindows(), Postgres.Missing);
        await using var mesh = new StandbyMesh(await postgres.NewDatabaseAsync(), "--agent-timeout", "1", "--lease", "600");
        await mesh.StartAsync(TestMesh.Binary, agentCount: 3);
        using var enough = new CancellationTokenSource();
        Task[] load = [.. Enumerable.Range(0, 3).Select(client => LoadAsync(mesh, client, enough.Token))];
        var random = new Random(1);
        for (var fault = 0; fault < FaultCount; fault++)
        {
            var leader = await mesh.LeaderAsync();
            Func<Task> strike = fault % 2 == 0 ? mesh[leader].KillAsync : () => mesh[leader].SignalAsync("STOP");
            await Task.Delay(random.Next(40));
            await (fault % 3 == 0 ? mesh.AtNextSwitchAsync(strike) : strike());
            var before = CompletedCount();
            await TestMesh.UntilAsync(() => Task.FromResult(CompletedCount() > before + load.Length || load.Any(client => client.IsFaulted)));
            await (fault % 2 == 0 ? mesh.StartDispatcherAsync(leader) : mesh[leader].SignalAsync("CONT"));
        }

        await enough.CancelAsync();
        await Task.WhenAll(load);
        await mesh.WaitForAgentsAsync();
        await mesh.Client.RunAsync(new DispatchRequest { Settings = new() { TargetKw = 0, DryRun = true } });
        var stored = (await mesh.Client.ListAllAsync()).Where(record => !record.Settings.DryRun).Reverse().ToList();
        var byRequest = stored.ToDictionary(record => record.RequestId);
        Assert.All(answers, answer => Assert.Equal((answer.Value.Id, answer.Value.Outcome), (byRequest[answer.Key].Id, byRequest[answer.Key].Outcome)));
        Assert.Equal(Spell(await RecordedSwitchesAsync(mesh, stored)), Spell(mesh.Switches.Select(made => (made.Device.Id, made.IsOn))));
        Assert.All(mesh.Switches, made => Assert.Equal(SwitchCause.Commit, made.Cause));
        Assert.InRange((await mesh.Client.GetStatusAsync(new())).Status.LeaderTerm, FaultCount + 1, long.MaxValue);
        Assert.InRange(repeatCount, FaultCount, int.MaxValue);

        var interrupted = stored.FindAll(record => record.State == DispatchState.Interrupted);
        Assert.Contains(interrupted, record => record.Outcome is not null);
        TestContext.Current.SendDiagnosticMessage(
            $"{FaultCount} faults: {answers.Count} answered, {repeatCount} repeated, {mesh.Switches.Count} switches, "
            + $"{interrupted.Count} interrupted, {interrupted.Count(record => record.Outcome is not null)} of them after the decision.");
    }

    /// <summary>Each device's switches in order.</summary>
    private static string[] Spell(IEnumerable<(string Id, bool IsOn)> switches) =>
        [.. switches.GroupBy(made => made.Id, made => made.IsOn ? '1' : '0').Select(device => $"{device.Key} {string.Concat(device)}").Order()];

    private static async Task<List<(string Id, bool IsOn)>> RecordedSwitchesAsync(StandbyMesh mesh, List<DispatchRecord> oldestFirst)
    {
        var switches = new List<(string, bool)>();
        var on = new HashSet<string>();
        foreach (var record in oldestFirst.Where(record => record.Outcome is not null))
        {
            var shares = (await mesh.Client.ReadAsync(record.Id)).Shares;
            Assert.DoesNotContain(shares, share => share.State == ShareState.Commanded);
            foreach (var share in shares.Where(share => share.State == ShareState.Acknowledged))
            {
                switches.AddRange(share.On.Where(on.Add).Select(id => (id, true)));
                switches.AddRange(share.Off.Where(on.Remove).Select(id => (id, false)));
            }
        }

        return switches;
    }

    private int CompletedCount() => answers.Values.Count(record => record.State == DispatchState.Completed);

    /// <summary>Repeats each request under its id until it has an answer, as a careful caller would.</summary>
    private async Task LoadAsync(StandbyMesh mesh, int client, CancellationToken enough)
    {
        var random = new Random(client);
        for (var number = 0; !enough.IsCancellationRequested; number++)
        {
            var request = new DispatchRequest { RequestId = $"{client}-{number}", Settings = new() { TargetKw = random.Next(64) } };
            for (var tries = 0; !await TryAsync(mesh, request); tries++)
            {
                Assert.InRange(tries, 0, 1000);
                Interlocked.Increment(ref repeatCount);
                await Task.Delay(20, CancellationToken.None);
            }

            await Task.Delay(random.Next(20), CancellationToken.None);
        }
    }

    /// <summary>A refusal by a leader that cannot record is no answer: the caller is told to try again.</summary>
    private async Task<bool> TryAsync(StandbyMesh mesh, DispatchRequest request)
    {
        DispatchRecord? result = null;
        try
        {
            using var call = mesh.Client.Dispatch(request);
            await foreach (var part in call.ResponseStream.ReadAllAsync())
            {
                result = part.Result ?? result;
            }
        }
        catch (RpcException error) when (error.StatusCode is StatusCode.Unavailable or StatusCode.Internal or StatusCode.ResourceExhausted)
        {
            return false;
        }
        catch (RpcException error) when (error.StatusCode == StatusCode.Aborted && result is not null)
        {
            // It was interrupted, and its record says so.
        }

        answers[request.RequestId] = result!;
        return true;
    }
}
