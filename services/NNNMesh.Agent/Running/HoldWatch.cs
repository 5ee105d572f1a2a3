using Microsoft.Extensions.Logging;
using NNNMesh.Core.Mesh.Agents;

namespace NNNMesh.Agent.Running;

/// <summary>Tells the log and the metrics when the agent begins and ceases to hold a target alone. Only the loop uses it.</summary>
internal sealed class HoldWatch(ILogger logger)
{
    private bool wasAlone;

    public void Look(AgentNode node)
    {
        if (node.HoldsAlone == wasAlone)
        {
            return;
        }

        wasAlone = node.HoldsAlone;
        AgentMetrics.HoldingAlone.Add(wasAlone ? 1 : -1);
        if (wasAlone)
        {
            logger.HoldingAlone();
        }
        else
        {
            logger.NoLongerAlone();
        }
    }
}
