using NNNMesh.Cli.Embedding;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Methods;
using NNNMesh.Protos.Dispatch.V1;
using NNNMesh.Protos.Mapping;
using NNNMesh.Simulation;
using NNNMesh.Testing;

namespace NNNMesh.Services.Tests.Dispatching;

public sealed class SameAnswerTests
{
    [Fact]
    public async Task A_dispatch_without_a_seed_takes_seed_one()
    {
        var fleet = FleetFamily.Tight.Generate(60, 3);
        await using var test = await TestMesh.StartAsync(fleet.Devices);
        async Task<double[]> CostsAsync(DispatchSettings settings)
        {
            (settings.TargetKw, settings.DryRun) = (fleet.TargetKw, true);
            return [.. (await test.Client.RunAsync(new DispatchRequest { Settings = settings })).Stages.Select(stage => stage.Cost)];
        }

        var unseeded = await CostsAsync(new());

        Assert.Equal(await CostsAsync(new() { Seed = 1 }), unseeded);
        Assert.NotEqual(await CostsAsync(new() { Seed = 0 }), unseeded);
    }

    // Without the polish the answer hangs on every draw, so agreement is no accident of both being optimal.
    [Theory]
    [InlineData("nnn-d-fast", false)]
    [InlineData("nnn-d-fast", true)]
    [InlineData("nnn-d-da", false)]
    [InlineData("nnn-d-da", false, AnnealingSchedule.Adaptive)]
    public async Task Grpc_and_the_in_memory_network_agree_to_the_last_bit(string methodName, bool polish, AnnealingSchedule schedule = default)
    {
        var annealing = new AnnealingOptions { Schedule = schedule };
        var (fleet, method) = (FleetFamily.Tight.Generate(60, 3), MethodNames.Parse(methodName));
        var stages = new List<(double, double, double)>();
        var inMemory = new InMemoryMesh(fleet.Devices, agentCount: 7);
        var expected = inMemory.Dispatch(
            new(fleet.TargetKw) { Gamma = 1, Method = method, Seed = 42, Polish = polish, Annealing = annealing },
            stage => stages.Add((stage.Price, stage.Cost, stage.LowerBound)));
        await using var test = await TestMesh.StartAsync(fleet.Devices, new EmbeddedMeshOptions { HostCount = 7 });

        var settings = new DispatchSettings
        {
            TargetKw = fleet.TargetKw,
            Gamma = 1,
            Method = method.ToWire(),
            Seed = 42,
            SkipPolish = !polish,
            Annealing = annealing.ToWire(),
        };

        var actual = await test.Client.RunAsync(new DispatchRequest { Settings = settings });

        Assert.Equal(fleet.Devices.Zip(inMemory.StatesOf(expected)).Where(pair => pair.Second).Select(pair => pair.First.Id), actual.On);
        Assert.Equal(stages, actual.Stages.Select(stage => (stage.Price, stage.Cost, stage.LowerBound)));
        Assert.Equal(expected.Outcome with { SolveSeconds = 0 }, actual.Record.Outcome.ToCore() with { SolveSeconds = 0 });
        Assert.Equal((expected.Effort.Rounds, expected.Effort.Messages), (actual.Record.Effort.Rounds, actual.Record.Effort.Messages));
    }
}
