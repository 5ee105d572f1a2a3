using System.Text;
using NNNMesh.Agent;
using NNNMesh.Agent.Relays;
using NNNMesh.Agent.Relays.Mqtt;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Input;
using NNNMesh.Core.Mesh.Devices;

namespace NNNMesh.Services.Tests.Relays;

public sealed class RelayProtocolTests
{
    [Theory]
    [InlineData("tasmota", "stat/t/POWER1", "ON", true, null, null)]
    [InlineData("tasmota", "stat/t/POWER", """{"POWER":"OFF"}""", false, null, null)]
    [InlineData("tasmota:2", "stat/t/RESULT", """{"POWER1":"ON"}""", null, null, null)]
    [InlineData("zigbee2mqtt", "zigbee2mqtt/t", """{"\ud83dabcdef":1,"state":"ON"}""", null, null, null)]
    [InlineData("zigbee2mqtt", "zigbee2mqtt/t", """{"power":4294967295}""", null, null, null)]
    [InlineData("tasmota", "tele/t/SENSOR", """{"ENERGY":{"Power":35}}""", null, 35.0, null)]
    [InlineData("tasmota", "stat/t/STATUS10", """{"StatusSNS":{"Time":"x"}}""", null, null, null)]
    [InlineData("tasmota:2", "stat/t/STATUS10", """{"StatusSNS":{"ENERGY":{"Power":[10,20]}}}""", null, 20.0, null)]
    [InlineData("tasmota:3", "tele/t/SENSOR", """{"ENERGY":{"Power":[10,20]}}""", null, null, null)]
    [InlineData("shelly:1", "t/status/switch:1", """{"id":1,"output":false}""", false, null, null)]
    [InlineData("shelly", "t/status/switch:0", """{"output":"maybe","apower":1e999}""", null, null, null)]
    [InlineData("shelly", "t/status/switch:0", "[{", null, null, null)]
    [InlineData("zigbee2mqtt", "zigbee2mqtt/bridge/state", "offline", null, null, false)]
    [InlineData("zigbee2mqtt", "zigbee2mqtt/t/availability", """{"state":"online"}""", null, null, true)]
    [InlineData("zigbee2mqtt", "zigbee2mqtt/t", """{"state":null,"power":null}""", null, null, null)]
    [InlineData("zigbee2mqtt", "zigbee2mqtt/t", "", null, null, null)]
    public void A_message_says_only_what_it_holds(string driver, string topic, string payload, bool? isOn, double? watts, bool? isOnline)
    {
        var protocol = RelayProtocols.Of(Relay("d", driver, "t"), new CustomTopics());

        Assert.Contains(topic, protocol.Topics);
        var news = Read(protocol, topic, payload);
        Assert.Equal((isOn, watts / 1000, isOnline), (news.IsOn, news.PowerKw, news.IsOnline ?? news.IsReachable));
    }

    [Theory]
    [InlineData("""{"POWER":"ON"}""", "[100,0,3000]", 3.1)]
    [InlineData("""{"POWER1":"ON"}""", "[100,0,3000]", 3.1)]
    [InlineData("""{"POWER1":"ON","POWER2":"ON"}""", "[100,3000]", 0.1)]
    [InlineData("""{"POWER1":"ON","POWER2":"ON"}""", "3100", null)]
    [InlineData("{}", "[100,3000]", null)]
    public void A_Tasmotas_list_of_powers_is_by_phase_or_by_relay(string states, string power, double? powerKw)
    {
        var protocol = new Tasmota("t", 1);

        Read(protocol, "tele/t/STATE", states);

        Assert.Equal(powerKw, Read(protocol, "tele/t/SENSOR", $$$"""{"ENERGY":{"Power":{{{power}}}}}""").PowerKw);
    }

    [Theory]
    [InlineData("tasmota", "stat/t/POWER", "ON")]
    [InlineData("shelly", "t/status/switch:0", """{"output":true,"apower":5}""")]
    [InlineData("zigbee2mqtt", "zigbee2mqtt/t", """{"state":"ON","power":5}""")]
    public void A_presets_retained_state_is_no_reading(string driver, string topic, string payload)
    {
        var protocol = RelayProtocols.Of(Relay("d", driver, "t"), new CustomTopics());

        Assert.True(Read(protocol, topic, payload).IsOn);
        Assert.Equal(default, Read(protocol, topic, payload, retained: true));
    }

    [Theory]
    [InlineData("tasmota", "home/+", "wildcards")]
    [InlineData("custom", "#", "wildcards")]
    [InlineData("custom", "$SYS/x", "reserve")]
    [InlineData("shelly", null, "needs a topic")]
    [InlineData("tasmota:0", "t", "unknown driver")]
    [InlineData("tasmota:1", "taken", "would both switch")]
    [InlineData("shelly", "fine", "needs a broker")]
    public void A_relay_that_cannot_be_driven_is_refused(string driver, string? topic, string complaint)
    {
        var options = new AgentOptions("a", [Relay("first", "tasmota", "taken"), Relay("second", driver, topic)], new Uri("http://127.0.0.1:1"));

        Assert.Contains(complaint, Assert.Throws<InputException>(() => RelayDrivers.Check(options.Devices, options)).Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("home/state", null, "Devices 'a' and 'b' would both use the topic 'home/state'")]
    [InlineData("{topic}/state", "home/watts", "Devices 'a' and 'b' would both use the topic 'home/watts'")]
    [InlineData(null, "{topic}", "Device 'a' would take its own command")]
    public void A_custom_relay_must_answer_on_topics_of_its_own(string? state, string? power, string complaint)
    {
        Device[] devices = [Relay("a", "custom", "pump"), Relay("b", "custom", "fan")];

        var error = Assert.Throws<InputException>(() => RelayProtocols.Check(devices, new CustomTopics(State: state, Power: power)));

        Assert.Contains(complaint, error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void The_channels_of_one_preset_may_share_its_topics() =>
        Assert.Null(Record.Exception(() => RelayProtocols.Check([Relay("a", "tasmota", "strip"), Relay("b", "tasmota:2", "strip")], new CustomTopics())));

    private static RelayNews Read(RelayProtocol protocol, string topic, string payload, bool retained = false) =>
        protocol.Read(topic, Payload.Of(Encoding.UTF8.GetBytes(payload))!, retained);

    private static Device Relay(string id, string driver, string? topic) => new(id, 1, 1) { Driver = driver, Topic = topic };
}
