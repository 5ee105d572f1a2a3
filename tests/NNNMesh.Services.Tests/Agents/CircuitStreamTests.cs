using Grpc.Core;
using NNNMesh.Cli.Embedding;
using NNNMesh.Core.Circuits;
using NNNMesh.Core.Fleets;
using NNNMesh.Protos.Dispatch.V1;
using NNNMesh.Protos.Mesh.V1;
using NNNMesh.Services.Tests.Dispatching;
using NNNMesh.Testing;

namespace NNNMesh.Services.Tests.Agents;

/// <summary>Dispatches under circuits, with every message on a real gRPC stream.</summary>
public sealed class CircuitStreamTests
{
    [Theory]
    [InlineData("garage", 1)]
    [InlineData("garage", 4)]
    [InlineData("garage", 60)]
    [InlineData("street", 4)]
    public async Task A_reference_case_ends_near_its_optimum_and_overloads_nothing(string name, int hostCount)
    {
        var (fleet, _) = CircuitCase.Reference(name, row: 0);
        var options = new EmbeddedMeshOptions { HostCount = hostCount };
        await using var test = await TestMesh.StartAsync(fleet.Devices, options, fleet.Circuits);

        foreach (var (problem, optimum) in Enumerable.Range(0, 2).Select(row => CircuitCase.Reference(name, row)))
        {
            var settings = new DispatchSettings { TargetKw = problem.TargetKw, Gamma = problem.Gamma };
            var result = await test.Client.RunAsync(new DispatchRequest { Settings = settings });

            var on = problem.StatesOf(result.On);
            var sizeOfCost = Math.Abs(optimum);
            Assert.Empty(problem.Broken(on));
            Assert.InRange(problem.CostOf(on), optimum - (1e-6 * sizeOfCost), optimum + (0.005 * sizeOfCost));
            Assert.InRange(result.Record.Outcome.LowerBound, double.MinValue, optimum + (1e-6 * sizeOfCost));
            await TestMesh.UntilAsync(async () =>
                Math.Abs((await test.StatusAsync()).Devices.CommandedPowerKw - result.Record.Outcome.PowerKw) < 1e-6);
        }
    }

    [Fact]
    public async Task A_sweep_beyond_the_usual_size_of_a_message_arrives()
    {
        var houses = Enumerable.Range(0, 49_000).Select(number => new Circuit($"{number}", 5)).ToList();
        Device[] DevicesOf(string host) =>
            [.. houses.Select((house, i) => new Device(host + house.Id, 3, 1 + (1e-6 * i)) { Circuit = house.Id })];
        var circuits = CircuitTree.Of(houses);
        await using var rig = await AgentRig.StartAsync();
        await rig.JoinAsync(
            rig.Options("a", DevicesOf("a")) with { Circuits = circuits },
            rig.Options("b", DevicesOf("b")) with { Circuits = circuits });

        Assert.Equal(10, (await rig.DispatchAsync(30)).Length);
    }

    [Theory]
    [InlineData(31, true)]
    [InlineData(33, false)]
    public async Task The_called_end_of_a_link_reads_up_to_32_MB(int sizeMb, bool isRead)
    {
        var cancellation = TestContext.Current.CancellationToken;
        await using var rig = await AgentRig.StartAsync();
        await rig.JoinAsync(rig.Options("b", new Device("one", 1, 1)));
        using var channel = rig.ChannelTo("b");
        using var call = new LinkService.LinkServiceClient(channel).Link(cancellationToken: cancellation);

        // Only an agent that has read the greeting can say that it is for another.
        var greeting = new Greeting { From = new string('a', sizeMb << 20), To = "another" };
        var error = await Assert.ThrowsAsync<RpcException>(async () =>
        {
            await call.RequestStream.WriteAsync(new() { Greeting = greeting }, cancellation);
            await call.ResponseStream.MoveNext(cancellation);
        });

        Assert.Equal(isRead, error.StatusCode == StatusCode.FailedPrecondition);
    }
}
