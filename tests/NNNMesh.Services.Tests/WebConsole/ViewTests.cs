using NNNMesh.Core.Fleets;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.Fleet;
using NNNMesh.Core.Mesh.Graphs;
using NNNMesh.Core.Mesh.Messages;
using NNNMesh.Dispatcher.WebConsole.Views;
using SignalScale = NNNMesh.Protos.Dispatch.V1.SignalScale;

namespace NNNMesh.Services.Tests.WebConsole;

public sealed class ViewTests
{
    private const DeviceFlags Running = DeviceFlags.On | DeviceFlags.ConfirmedOn;

    [Theory]
    [InlineData(0, 0)]
    [InlineData(64, 64)]
    [InlineData(65, 33)]
    [InlineData(10_000, 64)]
    public void The_picture_is_bounded_and_still_counts_every_device(int hostCount, int nodeCount)
    {
        var hosts = Enumerable.Range(0, hostCount).Select(i => Host($"agent-{i:D5}", i == 7 ? Presence.Missing : Presence.Live, Running, DeviceFlags.Locked)).ToList();
        var picture = MeshPicture.Of(new FleetView(1, hosts, [], null, true));

        Assert.Equal(nodeCount, picture.Nodes.Count);
        Assert.Empty(picture.Nodes.SelectMany(node => node.Marks));
        Assert.Equal(2 * hostCount, picture.Nodes.Sum(node => node.Devices));
        Assert.Equal(Math.Max(0, hostCount - 1), picture.Nodes.Sum(node => node.On));
        Assert.Equal(Math.Min(1, hostCount), picture.Nodes.Sum(node => node.LostAgents));
    }

    [Fact]
    public void Of_a_complete_graph_the_links_that_are_down_are_kept()
    {
        var hosts = Enumerable.Range(0, 64).Select(i => Host($"agent-{i:D2}", Presence.Live, Running)).ToList();
        var links = from i in Enumerable.Range(0, 64) from j in Enumerable.Range(0, i) select new LinkView(new AgentLink(hosts[j].Name, hosts[i].Name), j != 62);
        var picture = MeshPicture.Of(new FleetView(1, hosts, [.. links], null, true));

        Assert.Equal((MeshPicture.MaxLinks, true), (picture.Links.Count, picture.LinksLeftOut));
        Assert.Contains(new MeshLink(62, 63, Working: false, Carried: false), picture.Links);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_device_that_is_on_delivers_whether_or_not_its_relay_is_heard_unless_it_draws_nothing(bool isLive)
    {
        DeviceFlags[] flags =
        [
            DeviceFlags.On | DeviceFlags.ConfirmedOff,
            DeviceFlags.On | DeviceFlags.RelayOffline,
            Running | DeviceFlags.RelayNoDraw,
            Running | DeviceFlags.RelayUnconfirmed,
            DeviceFlags.ConfirmedOn,
            Running | DeviceFlags.Unavailable,
        ];

        Assert.Equal(1 + 2 + 8, MeshNode.Of([Host("barn", isLive ? Presence.Live : Presence.Missing, flags)], withMarks: false).PowerKw);
    }

    [Fact]
    public void The_trend_keeps_a_bounded_number_of_changes_in_rising_time()
    {
        var trend = new Trend();
        foreach (var second in Enumerable.Range(1, 10_000))
        {
            trend.Add(new Sample(second * 1000, second / 2, 0));
        }

        trend.Add(new Sample(0, null, 0));
        Assert.Equal(Trend.MaxSamples, trend.After(0).Length);
        Assert.Equal([9_998_000, 10_000_000, 10_000_001], trend.After(9_996_000).Select(sample => sample.TimeMs));
    }

    [Fact]
    public void The_score_covers_the_time_shown_since_the_fleet_was_last_taken_under_command()
    {
        var trend = new Trend();
        trend.Add(new Sample(10_000, 500, 0));
        Assert.Null(trend.ScoreOf(0, 15_000, scale: null));
        trend.Add(new Sample(20_000, null, 0));
        Assert.Null(trend.ScoreOf(0, 25_000, new SignalScale { BaseKw = 100, RangeKw = 30 }));

        // Four samples 10 kW from the base, two of which miss by 2 kW.
        trend.Add(new Sample(30_000, 110, 108));
        trend.Add(new Sample(50_000, 90, 90));
        Assert.Equal(new TrendScore(0.9, 0.9, 100, 10), trend.ScoreOf(0, 60_000, scale: null));
        Assert.Equal(new TrendScore(0.95, 0.9, 100, 30), trend.ScoreOf(0, 60_000, new SignalScale { BaseKw = 100, RangeKw = 30 }));
        Assert.Equal(1, trend.ScoreOf(50_000, 60_000, new SignalScale { BaseKw = 100, RangeKw = 30 })!.Score);
    }

    /// <summary>Its devices have 1, 2, 4 kW and so on.</summary>
    private static AgentView Host(string name, Presence state, params DeviceFlags[] flags)
    {
        var devices = flags.Select((_, i) => new DeviceEntry($"{name}-{i}", 1 << i, Fallback.Hold)).ToArray();
        var status = new DeviceStatus(flags, [], [], UnderCommand: true);
        return new AgentView(name, "", state, null, devices, status, PowerRange.Of(devices, status));
    }
}
