using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.Fleet;
using NNNMesh.Core.Mesh.History;
using NNNMesh.Dispatcher.Operations;

namespace NNNMesh.Dispatcher.Dispatching;

/// <summary>Tells which of the devices that did not follow a commit were kept from it by a circuit.</summary>
internal static class WaitingDevices
{
    /// <param name="fleet">As the dispatch ends.</param>
    public static int CountIn(IReadOnlyList<Share> shares, FleetView fleet)
    {
        var agents = fleet.Agents.ToDictionary(agent => agent.Name);
        return shares.Sum(share => agents.TryGetValue(share.Agent, out var agent) ? CountIn(share, agent) : 0);
    }

    private static int CountIn(Share share, AgentView agent)
    {
        if (agent.Status.Flags.CountWith(FleetMapping.Waiting) == 0)
        {
            return 0;
        }

        var count = 0;
        for (var i = 0; i < Math.Min(share.Choices.Length, agent.Devices.Length); i++)
        {
            // The agent may have come back with other devices.
            var isHeld = share.Choices[i].HasFlag(Choice.Held) && agent.Devices[i].Id == share.Ids[i];
            count += isHeld && agent.Status.Flags[i].HasAny(FleetMapping.Waiting) ? 1 : 0;
        }

        return count;
    }
}
