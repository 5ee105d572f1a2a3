using NNNMesh.Core.Fleets;
using NNNMesh.Core.Mesh.Messages;
using NNNMesh.Core.Methods;
using NNNMesh.Core.Tests.Mesh;
using NNNMesh.Simulation;

namespace NNNMesh.Core.Tests.Paper;

public sealed class AdaptiveMeshTests
{
    [Fact]
    public void With_one_device_a_host_it_nears_the_optimum_with_no_histogram_no_draws_and_no_polish()
    {
        var fleet = FleetFamily.Tight.Generate(20, seed: 5);
        var sweeps = 0;
        var tap = new Tap();
        tap.OnSending = (_, message) =>
        {
            Assert.IsNotType<FlipsMessage>(message);
            if (message is SweepMessage { Sums: var sums })
            {
                Assert.True(sums is { Histogram: [], Draws: null, Core: null, Neurons: null });
                sweeps++;
            }

            return message;
        };
        var adaptive = new AnnealingOptions { Schedule = AnnealingSchedule.Adaptive };

        var result = new InMemoryMesh(fleet.Devices, observer: tap).Run(fleet.Request() with { Method = Method.NnnDDa, Annealing = adaptive });

        Assert.InRange(result.GapTo(fleet.Optimum()), -1e-9, 0.01);
        Assert.InRange(result.Effort.Rounds, 2, 10_000);
        Assert.Equal(19 * result.Effort.Sweeps, sweeps);
    }
}
