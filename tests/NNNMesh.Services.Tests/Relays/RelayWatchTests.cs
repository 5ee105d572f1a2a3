using NNNMesh.Agent.Relays.Mqtt;
using NNNMesh.Core.Mesh.Devices;

namespace NNNMesh.Services.Tests.Relays;

public sealed class RelayWatchTests
{
    private static readonly RelayTiming Timing = new();
    private static readonly RelayReading Offline = new(null, null, RelayFault.Offline);

    private readonly List<string> sent = [];
    private readonly RelayWatch watch;

    public RelayWatchTests()
    {
        watch = new RelayWatch(new Shelly("plug", 0), Timing, message => sent.Add(message.Payload));
        watch.SetConnected(true, 0);
    }

    [Fact]
    public void A_relay_is_not_commanded_until_it_has_been_read_and_a_retained_state_is_no_reading()
    {
        watch.Hear(new(IsOn: false, Watts: 0), retained: true, 0);
        watch.Command(true, 0);
        watch.Tick(0);

        Assert.Equal(["status_update"], sent);
        Assert.Equal(Offline, watch.Reading(2, 0));
    }

    [Fact]
    public void A_meter_is_ignored_until_it_has_settled_and_is_then_asked()
    {
        SwitchOn();

        watch.Hear(new(true, Watts: 0), retained: false, Timing.SettleMs - 1);
        Assert.Equal(new RelayReading(true, null, RelayFault.None), watch.Reading(2, Timing.SettleMs - 1));

        sent.Clear();
        watch.Tick(Timing.SettleMs);
        watch.Hear(new(true, Watts: 1900), retained: false, Timing.SettleMs);
        Assert.Equal(["status_update"], sent);
        Assert.Equal(new RelayReading(true, 1.9, RelayFault.None), watch.Reading(2, Timing.SettleMs));
    }

    [Theory]
    [InlineData(2, 3, true)]
    [InlineData(2, 500, false)]
    [InlineData(2, -1900, false)]
    [InlineData(-2, 0, false)]
    [InlineData(0, 0, false)]
    public void Only_a_load_can_be_found_to_draw_nothing(double listedKw, double watts, bool drawsNothing)
    {
        SwitchOn();

        watch.Hear(new(true, watts), retained: false, Timing.SettleMs);

        Assert.Equal(drawsNothing, watch.Reading(listedKw, Timing.SettleMs).Fault == RelayFault.NoDraw);
    }

    [Fact]
    public void A_reading_expires_and_then_the_relay_is_offline()
    {
        watch.Hear(new(true, Watts: 0), retained: false, 0);
        watch.Hear(new(IsOn: true), retained: false, 1000);

        Assert.Equal(new RelayReading(true, 0, RelayFault.NoDraw), watch.Reading(2, Timing.ExpiryMs - 1));
        Assert.Equal(new RelayReading(true, null, RelayFault.None), watch.Reading(2, Timing.ExpiryMs));
        Assert.Equal(Offline, watch.Reading(2, Timing.ExpiryMs + 1000));
    }

    [Fact]
    public void An_unconfirmed_command_is_repeated_once_and_given_up_and_the_relay_rests()
    {
        watch.Hear(new(IsOn: false), retained: false, 0);
        watch.Command(true, 0);
        var faults = new List<RelayFault>();
        for (var nowMs = 0L; nowMs <= Timing.ConfirmMs + Timing.ExpiryMs; nowMs += 100)
        {
            watch.Tick(nowMs);
            watch.Hear(new(IsOn: false), retained: false, nowMs);
            faults.Add(watch.Reading(2, nowMs).Fault);
            Assert.Equal(nowMs < Timing.ConfirmMs ? null : false, watch.TrueState);
        }

        Assert.Equal(2, sent.Count(payload => payload == "on"));
        Assert.Equal(Timing.ExpiryMs / 100, faults.Count(fault => fault == RelayFault.Unconfirmed));
        Assert.Equal(RelayFault.None, faults[^1]);
    }

    [Fact]
    public void A_command_is_not_sent_again_after_a_reconnection()
    {
        watch.Hear(new(IsOn: false), retained: false, 0);
        watch.Command(true, 0);
        watch.SetConnected(false, 1);
        watch.SetConnected(true, 2);

        watch.Tick(Timing.ConfirmMs - 1);

        Assert.Equal(["on", "status_update"], sent);
    }

    private void SwitchOn()
    {
        watch.Hear(new(IsOn: false), retained: false, 0);
        watch.Command(true, 0);
        watch.Hear(new(IsOn: true), retained: false, 0);
    }
}
