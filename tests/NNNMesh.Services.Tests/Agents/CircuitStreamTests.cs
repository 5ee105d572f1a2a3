using NNNMesh.Cli.Embedding;
using NNNMesh.Protos.Dispatch.V1;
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
        await using var test = await TestMesh.StartAsync(fleet.Devices, new EmbeddedMeshOptions { HostCount = hostCount }, fleet.Circuits);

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
}
