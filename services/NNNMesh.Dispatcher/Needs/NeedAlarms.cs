using Microsoft.Extensions.Logging;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.Fleet;
using NNNMesh.Protos.Mapping;

namespace NNNMesh.Dispatcher.Needs;

/// <summary>Logs each need once when it comes to be at risk, and once when that ends.</summary>
internal sealed class NeedAlarms(ILogger logger)
{
    /// <summary>One fuse can put a whole garage at risk. Beyond so many, only their number is logged.</summary>
    public const int MostNamed = 20;

    private readonly HashSet<string> named = [];
    private int unnamedCount;

    // A missing agent keeps its last flags here, since losing it does not end a risk.
    public void Take(FleetView fleet)
    {
        var atRisk = new List<(string Id, DeviceFlags Flags)>();
        var missed = new HashSet<string>();
        foreach (var (agent, index) in FleetNeeds.Devices(fleet))
        {
            var id = agent.Devices[index].Id;
            var flags = agent.Status.Flags[index];
            if (flags.IsAtRisk())
            {
                atRisk.Add((id, flags));
            }
            else if (flags.HasAny(DeviceFlags.NeedMissed) && named.Contains(id))
            {
                missed.Add(id);
            }
        }

        foreach (var id in named.Except(atRisk.Select(device => device.Id)).ToList())
        {
            End(id, wasMissed: missed.Contains(id));
        }

        Begin(atRisk);
    }

    private void End(string id, bool wasMissed)
    {
        named.Remove(id);
        if (wasMissed)
        {
            logger.NeedMissed(id);
        }
        else
        {
            logger.RiskEnded(id);
        }
    }

    private void Begin(List<(string Id, DeviceFlags Flags)> atRisk)
    {
        foreach (var (id, flags) in atRisk)
        {
            if (named.Count < MostNamed && named.Add(id))
            {
                logger.RiskBegan(id, NeedStatuses.ObstacleOf(flags).Reason());
            }
        }

        if (atRisk.Count - named.Count != unnamedCount)
        {
            unnamedCount = atRisk.Count - named.Count;
            logger.MoreRisks(unnamedCount);
        }
    }
}
