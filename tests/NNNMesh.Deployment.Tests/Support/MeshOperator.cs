using Grpc.Core;
using Grpc.Net.Client;
using NNNMesh.Core.Exact;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Problems;
using NNNMesh.Protos.Dispatch.V1;
using NNNMesh.Testing;

namespace NNNMesh.Deployment.Tests;

/// <summary>A finished dispatch, as its caller saw it.</summary>
internal sealed record Answer(DispatchRecord Record, IReadOnlyList<AgentShare> Shares)
{
    public IEnumerable<string> On => Shares.SelectMany(share => share.On).Order(StringComparer.Ordinal);

    public IEnumerable<string> MissingAgents => Shares.Where(share => share.Missing.Count > 0).Select(share => share.Agent).Distinct();

    public static double Optimum(IReadOnlyList<Device> devices, double targetKw, double gamma)
    {
        var problem = new FleetProblem(devices, targetKw, gamma).Free;
        if (devices.Count <= 16)
        {
            return Enumeration.Optimum(problem);
        }

        var solution = ExactSearch.Solve(problem, new ExactLimits());
        Assert.Equal(StopReason.Optimal, solution.StopReason);
        return solution.Cost;
    }

    public static void AssertClose(double optimum, double cost) => Assert.Equal(optimum, cost, 1e-6 * Math.Abs(optimum));

    /// <summary>Every device is accounted for once, and those that took part chose their exact optimum, given the power assumed for the rest.</summary>
    public void AssertOptimalFor(IReadOnlyList<Device> fleet)
    {
        Assert.True(Record.State == DispatchState.Completed, $"{Record}");
        var missing = Shares.SelectMany(share => share.Missing).ToDictionary(device => device.Id, device => device.AssumedPowerKw);
        Assert.Equal(
            fleet.Select(device => device.Id).Order(StringComparer.Ordinal),
            Shares.SelectMany(share => share.On.Concat(share.Off)).Concat(missing.Keys).Order(StringComparer.Ordinal));

        var present = fleet.Where(device => !missing.ContainsKey(device.Id)).ToList();
        var (targetKw, gamma) = (Record.Outcome.TargetKw - missing.Values.Sum(), Record.Outcome.Gamma);
        var on = On.ToHashSet();
        var optimum = Optimum(present, targetKw, gamma);
        AssertClose(optimum, new FleetProblem(present, targetKw, gamma).Free.CostOf([.. present.Select(device => on.Contains(device.Id))]));
        AssertClose(optimum, Record.Outcome.Cost);
    }
}

/// <summary>An operator's connection to a dispatcher.</summary>
internal sealed class MeshOperator(GrpcChannel channel) : IDisposable
{
    public const double Gamma = 10;

    public DispatchService.DispatchServiceClient Client { get; } = new(channel);

    public Task WaitForAgentsAsync(int count) =>
        Wait.UntilAsync(async () => (await Client.GetStatusAsync(new())).Status is { Ready: true } status && status.LiveAgentCount == count, $"{count} agents are live");

    /// <param name="onFirstStage">Gets the dispatch's id once the agents are at work on it.</param>
    public async Task<Answer> DispatchAsync(double targetKw, Func<string, Task>? onFirstStage = null, double holdSeconds = 0)
    {
        var settings = new DispatchSettings { TargetKw = targetKw, Gamma = Gamma, Seed = 1, DeadlineSeconds = 120, HoldSeconds = holdSeconds };
        using var call = Client.Dispatch(new() { Settings = settings }, cancellationToken: Wait.Token);
        var (record, shares) = (new DispatchRecord(), new List<AgentShare>());
        await foreach (var reply in call.ResponseStream.ReadAllAsync(Wait.Token))
        {
            record = reply.Result ?? reply.Accepted ?? record;
            shares.AddRange(reply.Share is null ? [] : [reply.Share]);
            if (reply.Stage is not null && Interlocked.Exchange(ref onFirstStage, null) is { } action)
            {
                await action(record.Id);
            }
        }

        return new Answer(record, shares);
    }

    /// <summary>Dispatches until all agents take part: on a busy machine one can be late, and is then rightly left out.</summary>
    public async Task<Answer> DispatchOnWholeFleetAsync(double targetKw, IReadOnlyList<Device> fleet)
    {
        Answer? answer = null;
        await Wait.UntilAsync(
            async () =>
            {
                answer = await DispatchAsync(targetKw);
                answer.AssertOptimalFor(fleet);
                return answer.Record.Delivery is { MissingCount: 0, UnacknowledgedCount: 0 };
            },
            "every agent takes part and acknowledges");
        return answer!;
    }

    public async Task<DispatchRecord> RecordAsync(string id)
    {
        using var call = Client.GetDispatch(new() { Id = id, DeviceDetail = DeviceDetail.None });
        return (await call.ResponseStream.ReadAllAsync().LastAsync()).Record;
    }

    /// <summary>The devices that their agents report as on.</summary>
    public async Task<List<string>> DevicesOnAsync()
    {
        var (ids, token) = (new List<string>(), "");
        do
        {
            var page = await Client.ListDevicesAsync(new() { Filter = DeviceFilter.On, PageSize = 1000, PageToken = token });
            ids.AddRange(page.Devices.Select(device => device.Id));
            token = page.NextPageToken;
        }
        while (token.Length > 0);
        return [.. ids.Order(StringComparer.Ordinal)];
    }

    public void Dispose() => channel.Dispose();
}
