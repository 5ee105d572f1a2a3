using NNNMesh.Core.Circuits;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Randomness;
using NNNMesh.Simulation;

namespace NNNMesh.Core.Tests.Mesh;

/// <summary>Equal heaters of 3 kW, under a target that moves once a minute.</summary>
public sealed class TurnTests
{
    private const long StepMs = 60_000;
    private const int Steps = 100;

    public static MatrixTheoryData<int, double, bool> Meshes => new([1, 2, 10], [0, 1], [false, true]);

    [Theory]
    [MemberData(nameof(Meshes))]
    public void One_at_a_time_each_gets_as_many_starts(int agentCount, double cost, bool isWired)
    {
        var ranSteps = RanSteps(MeshOf(10, agentCount, cost, isWired), step => 1 - (step % 2));

        Assert.All(ranSteps, ran => Assert.Equal(5, ran));
    }

    [Theory]
    [InlineData(40, false)]
    [InlineData(40, true)]
    [InlineData(4, false)]
    public void Under_a_wandering_target_they_run_about_equally_long(int agentCount, bool isWired)
    {
        var random = new SeededRandom(1);

        var ranSteps = RanSteps(MeshOf(40, agentCount, cost: 1, isWired), step => step % 2 == 0 ? 25 : 10 + random.Next(15));

        Assert.InRange(ranSteps.Max() - ranSteps.Min(), 0, Steps / 10);
    }

    [Theory]
    [MemberData(nameof(Meshes))]
    public void A_constant_target_switches_nothing(int agentCount, double cost, bool isWired)
    {
        var ranSteps = RanSteps(MeshOf(10, agentCount, cost, isWired), _ => 4);

        Assert.Equal([0, 0, 0, 0, 0, 0, Steps, Steps, Steps, Steps], ranSteps.Order());
    }

    private static InMemoryMesh MeshOf(int count, int agentCount, double cost, bool isWired)
    {
        Device[] heaters = [.. Enumerable.Range(0, count).Select(i => new Device($"h{i}", 3, cost) { Circuit = "fuse" })];
        var circuits = isWired ? CircuitTree.Of([new Circuit("fuse", 2 * count)]) : null;
        return new InMemoryMesh(heaters, agentCount, circuits: circuits, clockStepMs: StepMs);
    }

    private static int[] RanSteps(InMemoryMesh mesh, Func<int, int> countOn)
    {
        var ranSteps = new Dictionary<string, int>();
        for (var step = 0; step < Steps; step++)
        {
            mesh.Step(step * StepMs, 3 * countOn(step));
            foreach (var (id, isOn) in mesh.Network.Agents.SelectMany(agent => agent.Relays))
            {
                ranSteps[id] = ranSteps.GetValueOrDefault(id) + (isOn ? 1 : 0);
            }
        }

        return [.. ranSteps.Values];
    }
}
