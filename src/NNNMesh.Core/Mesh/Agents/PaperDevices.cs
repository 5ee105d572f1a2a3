using NNNMesh.Core.Mesh.Messages;
using NNNMesh.Core.Paper;
using NNNMesh.Core.Steps;

namespace NNNMesh.Core.Mesh.Agents;

/// <summary>Presents an agent's problem to the paper's dynamics, in which fixed devices are nodes too.</summary>
internal sealed class PaperDevices
{
    private readonly bool?[] fixedStates;

    public PaperDevices(AgentProblem problem, PaperStep first, Place place)
    {
        fixedStates = [.. problem.FixedStates];
        var count = fixedStates.Length;
        var powerKw = new double[count];
        var cost = new double[count];
        var seeds = new ulong[count];
        var fixedCount = count - problem.Free.Count;
        var free = 0;
        for (var i = 0; i < count; i++)
        {
            if (fixedStates[i] is null)
            {
                powerKw[i] = problem.Free.PowerKw[free];
                cost[i] = problem.Free.Cost[free];
                seeds[i] = problem.Free.Seeds[free];
                free++;
            }
            else
            {
                // Only the sum of the fixed power matters, so the fixed nodes are all on and share it.
                powerKw[i] = problem.Fixed.PowerKw / fixedCount;
                fixedStates[i] = true;
            }
        }

        double[] linkWeights = [.. place.Neighbours.Select(neighbour => (double)neighbour.Weight)];
        Agent = new PaperAgent(first.Setup!, powerKw, cost, fixedStates, seeds, first.Curvatures, linkWeights);
    }

    public PaperAgent Agent { get; }

    /// <summary>Writes the nearest corner into <paramref name="choice"/>.</summary>
    public void Round(Span<bool> choice)
    {
        for (int i = 0, free = 0; i < fixedStates.Length; i++)
        {
            if (fixedStates[i] is null)
            {
                choice[free++] = Agent.Activation(i) > 0.5;
            }
        }
    }
}
