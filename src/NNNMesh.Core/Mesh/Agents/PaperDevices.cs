using NNNMesh.Core.Mesh.Messages;
using NNNMesh.Core.Paper;
using NNNMesh.Core.Steps;

namespace NNNMesh.Core.Mesh.Agents;

/// <summary>Presents a host's problem to the paper's dynamics, in which fixed devices are nodes too.</summary>
internal sealed class PaperDevices
{
    private readonly bool?[] fixedStates;

    public PaperDevices(AgentProblem problem, PaperStep first, Place place)
    {
        fixedStates = [.. problem.FixedStates];
        var count = fixedStates.Length;
        var (powerKw, cost, seeds) = (new double[count], new double[count], new ulong[count]);
        var fixedCount = count - problem.Free.Count;
        for (int i = 0, free = 0; i < count; i++)
        {
            if (fixedStates[i] is null)
            {
                (powerKw[i], cost[i], seeds[i]) = (problem.Free.PowerKw[free], problem.Free.Cost[free], problem.Free.Seeds[free]);
                free++;
            }
            else
            {
                // Only the sum of the fixed power matters, so the fixed nodes share it.
                (powerKw[i], fixedStates[i]) = (problem.Fixed.PowerKw / fixedCount, true);
            }
        }

        Agent = new PaperAgent(first.Setup!, powerKw, cost, fixedStates, seeds, first.Curvatures, [.. place.Neighbours.Select(neighbour => (double)neighbour.Weight)]);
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
