using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Needs;

namespace NNNMesh.Core.Mesh.Fleet;

/// <summary>
/// How long the fleet could keep a power before its needs and stores stop it. Each is null for a day or more.
/// </summary>
/// <param name="PresentSeconds">For the power that it has now.</param>
/// <param name="UpSeconds">For that power with all of its room upwards.</param>
/// <param name="DownSeconds">For that power with all of its room downwards.</param>
internal sealed record FleetOutlook(double? PresentSeconds, double? UpSeconds, double? DownSeconds)
{
    /// <summary>Takes time in proportion to the fleet.</summary>
    public static FleetOutlook Of(FleetView view, double roomUpKw, double roomDownKw)
    {
        var outlook = Outlook.None;
        var presentKw = 0.0;
        var plain = default(PowerRange);
        foreach (var agent in view.Agents)
        {
            var isLive = agent.Presence == Presence.Live;
            var summary = isLive ? agent.NeedSummary : null;
            outlook = summary is null ? outlook : outlook.Add(summary.Outlook);
            foreach (var (i, flags) in agent.Status.Flags.Index())
            {
                var powerKw = agent.Status.PowerKwOf(i, agent.Devices[i].PowerKw);
                var countedKw = PowerView.CountedKw(powerKw, flags, flags.HasAny(DeviceFlags.On));
                presentKw += countedKw;
                if (summary is null || !flags.HasAny(DeviceFlags.HasNeed))
                {
                    // A minimum time soon ends, so only what lasts holds a device.
                    var isFree = isLive && (flags & ~DeviceFlags.Locked).FixedState() is null;
                    plain += isFree ? new PowerRange(Math.Min(0, powerKw), Math.Max(0, powerKw)) : new PowerRange(countedKw, countedKw);
                }
            }
        }

        outlook = outlook.Add(Outlook.Steady(plain.MinKw, plain.MaxKw));
        return new FleetOutlook(
            outlook.HoldSeconds(presentKw), outlook.HoldSeconds(presentKw + roomUpKw), outlook.HoldSeconds(presentKw - roomDownKw));
    }
}
