using Microsoft.Extensions.Logging;
using NNNMesh.Core.Mesh.Devices;

namespace NNNMesh.Agent.Circuits;

/// <summary>Says when an overload that shedding cannot mend begins and ends. Only the loop uses it.</summary>
internal sealed class OverloadAlarm(ILogger logger)
{
    private readonly HashSet<string> raised = [];
    private IReadOnlyList<Overload> seen = [];

    public void Look(IReadOnlyList<Overload> overloads)
    {
        if (ReferenceEquals(overloads, seen))
        {
            return;
        }

        seen = overloads;
        var raisedBefore = raised.Count;
        foreach (var ended in raised.Except(overloads.Select(overload => overload.Circuit)).ToList())
        {
            raised.Remove(ended);
            logger.OverloadEnded(ended);
        }

        foreach (var overload in overloads)
        {
            if (raised.Add(overload.Circuit))
            {
                logger.Overloaded(overload.Circuit, overload.ExcessKw);
            }
        }

        AgentMetrics.OverloadedCircuits.Add(raised.Count - raisedBefore);
    }
}
