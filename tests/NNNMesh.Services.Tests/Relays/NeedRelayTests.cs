using System.Text;
using System.Text.RegularExpressions;
using Microsoft.Extensions.Logging;
using NNNMesh.Agent.Relays.Mqtt;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Needs;
using NNNMesh.Services.Tests.Agents;
using NNNMesh.Services.Tests.EndToEnd;
using NNNMesh.Testing;
using static NNNMesh.Services.Tests.Agents.NeedCalls;

namespace NNNMesh.Services.Tests.Relays;

/// <summary>Needs and stores with relays and sensors on Mosquitto, on a device clock that the test moves.</summary>
public sealed class NeedRelayTests : IAsyncDisposable
{
    private readonly RelaySite site = new();
    private long deviceMs = StartMs;

    public ValueTask DisposeAsync() => site.DisposeAsync();

    [Theory]
    [InlineData(" 54.5\n", 54.5)]
    [InlineData("""{"battery":90,"temperature":-3}""", -3.0)]
    [InlineData("""{"local_temperature":19.5,"current_heating_setpoint":21}""", 19.5)]
    [InlineData("""{"id":100,"tC":48.1,"tF":118.6}""", 48.1)]
    [InlineData("""{"Time":"x","DS18B20":{"Id":"01","Temperature":61},"ESP32":{"Temperature":45},"TempUnit":"C"}""", 61.0)]
    [InlineData("""{"DS18B20-1":{"Temperature":null},"DS18B20-2":{"Temperature":12}}""", null)]
    [InlineData("""{"id":0,"output":true,"temperature":{"tC":41}}""", null)]
    [InlineData("""{"id":100,"tC":null}""", null)]
    [InlineData("1e300", null)]
    [InlineData("[50]", null)]
    [InlineData("nan", null)]
    [InlineData("", null)]
    public void A_payload_gives_one_reading_or_none(string payload, double? reading) =>
        Assert.Equal(reading, SensorFormat.Read(Payload.Of(Encoding.UTF8.GetBytes(payload))!));

    [Fact]
    public async Task Progress_comes_from_the_relays_meter()
    {
        var car = site.Add("shelly", "car", 3600);
        car.Model.LoadKw = 0.6 * 3.6;
        await StartAsync(Table(new Need("car", StartMs, StartMs + (4 * HourMs), 1)));
        await site.Rig.DispatchAsync(3.6);
        await site.UntilAsync(car, isOn: true);
        await site.Rig.UntilAsync("car", device => device.MeasuredPowerKw > 2, "is measured");

        deviceMs += 1_000_000;
        Assert.Equal(0.6, (await site.Rig.Client.NeedOfAsync("car")).Window.Done.EnergyKwh, 3);
        Assert.True(car.IsOn);

        deviceMs += 670_000;
        await site.UntilAsync(car, isOn: false);
    }

    [Fact]
    public async Task A_heater_and_a_cooler_keep_to_their_marks_on_one_topic()
    {
        var heater = site.Add("tasmota", "heater", 2000);
        var cooler = site.Add("tasmota", "cooler", 1000);
        var sensor = site.AddMeter("room");
        await StartAsync(Table(
            new Store("heater", 18, 20) { Sensor = "room" }, new Store("cooler", 24, 26) { Sensor = "room", IsCooling = true }));

        foreach (var (reading, heats, cools) in ((int, bool, bool)[])
            [(17, true, false), (19, true, false), (21, false, false), (25, false, false), (27, false, true), (23, false, false)])
        {
            sensor.Payload = $$"""{"temperature":{{reading}}}""";
            await UntilReadAsync("cooler", reading);
            await site.UntilAsync(heater, heats);
            await site.UntilAsync(cooler, cools);
        }

        Assert.Equal([true, false], heater.Switches);
        Assert.Equal([true, false], cooler.Switches);
    }

    [Fact]
    public async Task Neither_a_retained_reading_nor_junk_keeps_a_dead_sensor_fresh()
    {
        site.AddSimulated(new Device("tank", 2, 1) { Fallback = Fallback.Off });
        var sensor = site.AddMeter("tank/top");
        sensor.Retained = "40";
        await StartAsync(Table(new Store("tank", 50, 60) { Sensor = "tank/top" }));
        await site.Rig.UntilAsync("tank", device => device.On, "heats on the retained reading");

        deviceMs += HourMs;
        await site.Rig.UntilLoggedAsync("The sensor of tank is stale");

        // The new connection is handed the retained reading again, and then the junk.
        site.Broker.Kill();
        await site.Broker.StartAsync();
        await AgentRig.UntilAsync(() => site.Rig.LevelsOf("Connected to the MQTT broker").Length == 2, "the agent is back");
        await site.PublishAsync(("tank/top", "warm"u8.ToArray()), ("tank/top", "{}"u8.ToArray()));
        await site.Rig.UntilLoggedAsync("The sensor on tank/top sent a payload");
        Assert.True((await site.Rig.Client.NeedOfAsync("tank")).Store.Stale);
        Assert.False((await site.Rig.DeviceAsync("tank")).On);

        await site.PublishAsync(("tank/top", "45"u8.ToArray()));
        await site.Rig.UntilLoggedAsync("The sensor of tank is back");
        Assert.Equal([LogLevel.Warning], site.Rig.LevelsOf("sent a payload"));
    }

    [Fact]
    public async Task In_a_dry_run_a_need_from_an_edited_file_reaches_no_relay()
    {
        using var folder = new ScratchFolder();
        var fleet = folder.Write("fleet.csv", "id,power_kw,cost,driver,topic\ncar,3,1,tasmota,car\n");
        var needs = folder.Write("needs.csv", "id,from,by,energy_kwh\n");
        using var car = new EmulatedRelay("tasmota", "car", 3000);
        await site.Broker.StartAsync();
        await car.ConnectAsync(site.Broker);
        await using var up = ServiceProcess.Start(
            "nnnmesh", "up", fleet, "--needs", needs, "--dry-run", "--mqtt-url", $"{site.Broker.Url}", "--port", "0");
        var server = (await up.WaitForAsync(new Regex(@"--server (\S+) "))).Groups[1].Value;

        folder.Write("needs.csv", "id,from,by,energy_kwh\ncar,2020-01-01T00:00Z,2099-01-01T00:00Z,1e9\n");

        await up.WaitForAsync("The need of car can no longer be met");
        Assert.Equal(3, (await ToolRun.Of("dispatch", "--server", server, "--target", "0", "--json")).Json.Number("powerKw"));
        Assert.Empty(car.Heard);
    }

    private Task UntilReadAsync(string id, double reading) => AgentRig.UntilAsync(
        async () => (await site.Rig.Client.NeedOfAsync(id)).Store?.Reading == reading, $"{id} reads {reading}");

    private Task StartAsync(NeedTable needs)
    {
        site.Configure = options => options with { Needs = needs, DeviceClock = () => Volatile.Read(ref deviceMs) };
        return site.StartAsync();
    }
}
