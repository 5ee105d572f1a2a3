using Google.Protobuf.Collections;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.Fleet;
using NNNMesh.Protos.Dispatch.V1;
using NeedSummary = NNNMesh.Core.Mesh.Needs.NeedSummary;

namespace NNNMesh.Dispatcher.Needs;

/// <summary>Adds up the fleet's needs from its flags and its agents' summaries. It asks no agent.</summary>
internal static class FleetNeeds
{
    private const int MostNamed = 10;

    /// <summary>False is certain, and costs no pass over the devices.</summary>
    public static bool HasAny(FleetView fleet) => fleet.Agents.Any(agent => agent.NeedSummary is not null);

    /// <summary>The devices that have windows or a store.</summary>
    public static IEnumerable<(AgentView Agent, int Index)> Devices(FleetView fleet)
    {
        foreach (var agent in fleet.Agents)
        {
            for (var i = 0; i < agent.Devices.Length; i++)
            {
                if (agent.Status.Flags[i].HasAny(DeviceFlags.HasNeed))
                {
                    yield return (agent, i);
                }
            }
        }
    }

    /// <summary>A missing agent goes on meeting its needs, so its last flags raise no alarm.</summary>
    public static DeviceFlags KnownFlags(AgentView agent, int index) =>
        agent.Presence == Presence.Missing ? DeviceFlags.None : agent.Status.Flags[index];

    /// <summary>Null for a fleet that has no needs, and has had none.</summary>
    public static NeedTotals? TotalsOf(FleetView fleet, DeviceTotals devices)
    {
        if (!HasAny(fleet))
        {
            return null;
        }

        var totals = new NeedTotals { Windows = WindowsOf(fleet.Agents.Select(agent => agent.NeedSummary)) };
        foreach (var (agent, index) in Devices(fleet))
        {
            Count(totals, agent, index);
        }

        if (totals.DeviceCount == 0 && totals.Windows.MetCount + totals.Windows.MissedCount == 0)
        {
            return null;
        }

        AddOutlook(totals, FleetOutlook.Of(fleet, devices.RoomUpKw, devices.RoomDownKw));
        return totals;
    }

    public static WindowTotals WindowsOf(IEnumerable<NeedSummary?> summaries)
    {
        var sum = summaries.Aggregate(default(Core.Mesh.Needs.NeedTotals), (sum, summary) => sum + (summary?.Totals ?? default));
        return new WindowTotals
        {
            MetCount = sum.Met,
            MissedCount = sum.Missed,
            OpenCount = sum.Open,
            AskedKwh = sum.AskedKwh,
            DeliveredKwh = sum.DeliveredKwh,
        };
    }

    private static void Count(NeedTotals totals, AgentView agent, int index)
    {
        var flags = KnownFlags(agent, index);
        totals.DeviceCount++;
        totals.StoreCount += agent.Status.Flags[index].HasAny(DeviceFlags.HasStore) ? 1 : 0;
        totals.ForcedCount += NeedStatuses.HoldOf(flags) == NeedHold.On ? 1 : 0;
        totals.AtRiskCount += flags.IsAtRisk() ? Name(totals.AtRisk) : 0;
        totals.LastMissedCount += flags.HasAny(DeviceFlags.NeedMissed) ? Name(totals.LastMissed) : 0;
        totals.StaleSensorCount += flags.HasAny(DeviceFlags.SensorStale) ? Name(totals.StaleSensors) : 0;

        int Name(RepeatedField<string> names)
        {
            if (names.Count < MostNamed)
            {
                names.Add(agent.Devices[index].Id);
            }

            return 1;
        }
    }

    private static void AddOutlook(NeedTotals totals, FleetOutlook outlook)
    {
        if (outlook.PresentSeconds is { } presentSeconds)
        {
            totals.PresentHoldSeconds = presentSeconds;
        }

        if (outlook.UpSeconds is { } upSeconds)
        {
            totals.UpHoldSeconds = upSeconds;
        }

        if (outlook.DownSeconds is { } downSeconds)
        {
            totals.DownHoldSeconds = downSeconds;
        }
    }
}
