using System.Diagnostics.Metrics;
using NNNMesh.Core.Mesh.Agents;
using NNNMesh.Core.Mesh.Devices;

namespace NNNMesh.Agent.Needs;

/// <summary>Follows which devices have one flag of needs, and keeps a metric at their number.</summary>
internal sealed class FlaggedDevices(DeviceFlags flag, UpDownCounter<int> metric)
{
    private readonly HashSet<string> flagged = [];

    /// <summary>Returns the devices that have gained and lost the flag since the last look. It takes a pass over all.</summary>
    public (List<string> Gained, List<string> Lost) Look(AgentNode node)
    {
        var gained = new List<string>();
        var count = 0;
        foreach (var id in node.DevicesWith(flag))
        {
            count++;
            if (flagged.Add(id))
            {
                gained.Add(id);
            }
        }

        List<string> lost = count == flagged.Count ? [] : [.. flagged.Except(node.DevicesWith(flag))];
        flagged.ExceptWith(lost);
        if (gained.Count != lost.Count)
        {
            metric.Add(gained.Count - lost.Count);
        }

        return (gained, lost);
    }
}
