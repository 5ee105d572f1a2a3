using System.Text;
using System.Text.Json;
using NNNMesh.Agent.Relays.Ocpp;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Testing;

namespace NNNMesh.Services.Tests.Chargers;

/// <summary>The session with no socket, frame by frame.</summary>
public sealed class SessionTests
{
    private static readonly string[] Frames =
    [
        """[2,"1","BootNotification",{"chargePointVendor":"v","chargePointModel":"m"}]""",
        """[2,"2","StatusNotification",{"connectorId":1,"errorCode":"NoError","status":"Charging"}]""",
        """[2,"2","StatusNotification",{"connectorId":0,"errorCode":"OtherError","status":"Faulted"}]""",
        """[2,"3","StartTransaction",{"connectorId":1,"idTag":"t\u00e9","meterStart":0}]""",
        """[2,"4","StopTransaction",{"transactionId":7,"idTag":"t","meterStop":10}]""",
        """
        [2,"5","MeterValues",{"connectorId":1,"transactionId":7,"meterValue":[{"timestamp":"2026-01-01T00:00:10Z","sampledValue":
        [{"value":"12.5"},{"value":"7.2e3","measurand":"Power.Active.Import","unit":"W","phase":"L1-N"}]}]}]
        """,
        """[3,"1",{"configurationKey":[{"key":"ChargeProfileMaxStackLevel","value":"3"}],"status":"Accepted"}]""",
        """[4,"2","NotImplemented","",{}]""",
    ];

    private readonly List<JsonElement> sent = [];
    private readonly ChargerSession session;
    private long nowMs;

    public SessionTests()
    {
        var charger = new Charger("one") { Devices = { [1] = new Device("car", 11, 1) } };
        session = new ChargerSession(charger, new RelayTiming(ConfirmMs: 10_000), frame => sent.Add(JsonElement.Parse(frame)), 0);
    }

    private ChargerTime Now => new(nowMs, DateTimeOffset.UnixEpoch.AddYears(56).AddMilliseconds(nowMs));

    private JsonElement LastCall => sent.Last(frame => frame[0].GetInt32() == 2);

    [Fact]
    public void An_empty_connector_is_not_reported_off_before_its_pause_is_accepted()
    {
        Begin("Available");

        Assert.Equal("SetChargingProfile", LastCall[2].GetString());
        Assert.Null(session[1].TakeNews(nowMs).IsOn);
        Answer("Rejected");
        Assert.True(session[1].TakeNews(nowMs).IsOn);
        Answer("Accepted");
        nowMs += 30_000;
        session.Advance(Now);
        Answer("Accepted");
        Assert.False(session[1].TakeNews(nowMs).IsOn);
    }

    [Fact]
    public void A_pause_that_is_accepted_counts_only_once_the_status_or_the_meter_shows_it()
    {
        Begin("Charging");
        Answer("Accepted");
        Answer("Accepted");
        Request(RelayAction.SwitchOff);
        Answer("Accepted");
        Assert.True(session[1].TakeNews(nowMs).IsOn);

        Hear("""
            [2,"m","MeterValues",{"connectorId":1,"meterValue":[{"sampledValue":[{"value":"3","measurand":"Power.Active.Import"}]}]}]
            """);

        Assert.False(session[1].TakeNews(nowMs).IsOn);
    }

    [Fact]
    public void A_command_that_waited_too_long_behind_another_call_is_never_sent()
    {
        Begin("Charging");
        Request(RelayAction.SwitchOff);

        nowMs += 5001;
        session.Advance(Now);

        Assert.DoesNotContain(sent, frame => frame[2].ToString() == "SetChargingProfile");
    }

    [Theory]
    [InlineData("""[{"value":"7200","measurand":"Power.Active.Import"}]""", 7.2)]
    [InlineData("""[{"value":"7.2","measurand":"Power.Active.Import","unit":"kW"}]""", 7.2)]
    [InlineData("""[{"value":"1","measurand":"Power.Active.Import","phase":"L1"},{"value":"9","measurand":"Power.Active.Import"}]""", 0.009)]
    [InlineData("""[{"value":"7200","measurand":"Power.Active.Import","unit":"VA"}]""", null)]
    [InlineData("""[{"value":"4294967295","measurand":"Power.Active.Import"}]""", null)]
    [InlineData("""[{"value":"7200"}]""", null)]
    public void A_power_is_read_in_its_own_unit_or_not_at_all(string samples, double? powerKw) =>
        Assert.Equal(powerKw, MeterSample.Read(JsonElement.Parse($$"""{"meterValue":[{"sampledValue":{{samples}}}]}""")).PowerKw);

    [Fact]
    public void No_damaged_frame_throws_goes_unanswered_or_lifts_a_pause()
    {
        var random = new Random(19);
        var parsed = 0;
        Request(RelayAction.Ask);
        for (var run = 0; run < 50_000; run++, nowMs += 100)
        {
            var frame = OcppFrame.Parse(Mutation.Of(Encoding.UTF8.GetBytes(Frames[random.Next(Frames.Length)]), random));
            sent.Clear();
            if (frame is not null)
            {
                parsed++;
                session.Receive(frame, Now);
                Assert.Equal(frame.Kind == OcppFrameKind.Call ? [frame.Id] : [], sent.Select(answer => answer[1].GetString()));
            }

            session.Advance(Now);
            var news = session[1].TakeNews(nowMs);
            Assert.True(news.PowerKw is null or (>= 0 and <= 100_000));
            Assert.All(sent.Where(call => call[0].GetInt32() == 2).Select(call => call.GetRawText()), call =>
                Assert.DoesNotMatch("\"limit\":[1-9]|ClearChargingProfile|RemoteStart", call));
        }

        Assert.InRange(parsed, 5000, 45_000);
    }

    private void Begin(string status)
    {
        session[1].Take(new RelayRequest(RelayAction.Ask), nowMs);
        Hear($$"""[2,"s","StatusNotification",{"connectorId":1,"errorCode":"NoError","status":"{{status}}"}]""");
        Assert.Equal("GetConfiguration", LastCall[2].GetString());
        Answer("");
    }

    private void Request(RelayAction action)
    {
        session[1].Take(new RelayRequest(action), nowMs);
        session.Advance(Now);
    }

    private void Answer(string status) => Hear($$"""[3,"{{LastCall[1]}}",{"status":"{{status}}"}]""");

    private void Hear(string frame)
    {
        Assert.Null(session.Receive(OcppFrame.Parse(Encoding.UTF8.GetBytes(frame))!, Now));
        session.Advance(Now);
    }
}
