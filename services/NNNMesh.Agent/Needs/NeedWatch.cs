using Microsoft.Extensions.Logging;
using NNNMesh.Core.Mesh.Agents;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Needs;

namespace NNNMesh.Agent.Needs;

/// <summary>Says when a need is short or missed, and when a sensor goes stale or is back. Only the loop uses it.</summary>
internal sealed class NeedWatch(ILogger logger)
{
    private const long LookEveryMs = 1000;

    private readonly FlaggedDevices shortNeeds = new(DeviceFlags.NeedShort, AgentMetrics.ShortNeeds);
    private readonly FlaggedDevices missedNeeds = new(DeviceFlags.NeedMissed, AgentMetrics.MissedNeeds);
    private readonly FlaggedDevices staleSensors = new(DeviceFlags.SensorStale, AgentMetrics.StaleSensors);
    private readonly News shortNews = new(logger, LogLevel.Warning, "need(s) can no longer be met");
    private readonly News missedNews = new(logger, LogLevel.Warning, "need(s) were missed");
    private readonly News staleNews = new(logger, LogLevel.Warning, "sensor(s) are stale");
    private readonly News backNews = new(logger, LogLevel.Information, "sensor(s) are back");
    private long looksAtMs;

    public void Look(AgentNode node, AgentTime now)
    {
        if (now.NetworkMs < looksAtMs)
        {
            return;
        }

        looksAtMs = now.NetworkMs + LookEveryMs;
        shortNews.Tell(shortNeeds.Look(node).Gained, id => TellShort(id, node, now), now);
        missedNews.Tell(missedNeeds.Look(node).Gained, logger.NeedMissed, now);

        var (stale, notStale) = staleSensors.Look(node);
        staleNews.Tell(stale, logger.SensorStale, now);
        backNews.Tell(WithReading(notStale, node, now), logger.SensorBack, now);
    }

    /// <summary>An edit also ends staleness, when it removes a store or gives it another sensor.</summary>
    private static IEnumerable<string> WithReading(List<string> deviceIds, AgentNode node, AgentTime now) => deviceIds.Count == 0
        ? []
        : node.DevicesWith(DeviceFlags.HasStore)
            .Intersect(deviceIds)
            .Where(id => node.NeedOf(id, now).Store?.Reading is not null);

    private void TellShort(string deviceId, AgentNode node, AgentTime now)
    {
        if (node.NeedOf(deviceId, now).Window is { Need: var need } window)
        {
            logger.NeedShort(deviceId, window.ReachableAmount, need.Amount, need.Unit == NeedUnit.Kwh ? "kWh" : "s of running");
        }
    }

    /// <summary>One kind of event. Devices beyond its quota are only counted, in a line a minute.</summary>
    private sealed class News(ILogger logger, LogLevel level, string what)
    {
        private readonly LogQuota names = new();
        private readonly LogQuota counts = new(linesPerMinute: 1);
        private int unnamedCount;

        public void Tell(IEnumerable<string> deviceIds, Action<string> name, AgentTime now)
        {
            foreach (var id in deviceIds)
            {
                if (names.Take(now))
                {
                    name(id);
                }
                else
                {
                    unnamedCount++;
                }
            }

            if (unnamedCount > 0 && counts.Take(now))
            {
                logger.MoreOfNeeds(level, unnamedCount, what);
                unnamedCount = 0;
            }
        }
    }
}
