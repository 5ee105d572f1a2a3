using System.Text;
using NNNMesh.Core.Fleets;
using NNNMesh.Protos.Dispatch.V1;
using NNNMesh.Services.Tests.Agents;
using NNNMesh.Testing;

namespace NNNMesh.Services.Tests.Relays;

/// <summary>What goes wrong with a relay on Mosquitto is named, and allowed for.</summary>
public sealed class RelayFaultTests : IAsyncDisposable
{
    private readonly RelaySite site = new();

    public ValueTask DisposeAsync() => site.DisposeAsync();

    [Theory]
    [InlineData(RelayFault.Offline, "is offline")]
    [InlineData(RelayFault.Unconfirmed, "did not confirm")]
    [InlineData(RelayFault.NoDraw, "is on, but draws nothing")]
    public async Task A_faulty_relay_is_named_and_the_next_dispatch_makes_up_for_it(RelayFault fault, string logged)
    {
        var boiler = site.Add("tasmota", "boiler", 1000);
        site.AddSimulated(new Device("spare", 1, 5));
        site.Timing = fault == RelayFault.Unconfirmed ? new(ConfirmMs: 400, SettleMs: 0, PollMs: 60_000) : RelaySite.Patient;
        await site.StartAsync();

        boiler.Model.IsJammed = fault == RelayFault.Unconfirmed;
        boiler.Model.LoadKw = 0.002;
        if (fault == RelayFault.Offline)
        {
            boiler.Dispose();
        }
        else
        {
            Assert.Equal(["boiler"], await site.Rig.DispatchAsync(1));
        }

        await site.UntilAsync(boiler, fault);
        await site.Rig.UntilLoggedAsync($"The relay of boiler {logged}");
        Assert.Equal(0, (await site.Rig.StatusAsync()).Devices.CommandedPowerKw);
        Assert.Contains("spare", await site.Rig.DispatchAsync(1));
    }

    [Fact]
    public async Task A_welded_contact_is_a_fault_and_its_power_counts()
    {
        var welded = site.Add("tasmota", "welded", 3000);
        site.AddSimulated(new Device("spare", 3, 0.1));
        await site.StartAsync();

        welded.Model.IsWelded = true;
        await site.UntilAsync(welded, RelayFault.Welded);

        Assert.Equal(["welded"], await site.Rig.DispatchAsync(3));
        Assert.Equal(3, (await site.Rig.ResultAsync(0)).Outcome.PowerKw);
        Assert.Equal(0, welded.CommandCount);
    }

    [Theory]
    [InlineData("shelly")]
    [InlineData("custom")]
    public async Task A_running_relay_that_loses_mains_has_an_unknown_power(string driver)
    {
        var relay = site.Add(driver, "heater", 3000);
        await site.StartAsync();
        await site.Rig.DispatchAsync(3);
        await site.UntilAsync(relay, isOn: true);

        relay.Dispose();
        await site.UntilAsync(relay, RelayFault.Offline);

        Assert.False((await site.Rig.DeviceAsync("heater")).HasConfirmedOn);
        var result = await site.Rig.ResultAsync(3);
        Assert.Equal((0, 3), (result.Delivery.MinPowerKw, result.Delivery.MaxPowerKw));
    }

    [Theory]
    [InlineData("shelly")]
    [InlineData("tasmota")]
    public async Task A_tripped_relay_is_left_open_through_a_restart_until_a_person_clears_it(string driver)
    {
        var relay = site.Add(driver, "heater", 3000, device => device with { Mode = DeviceMode.On });
        relay.Model.IsOverloaded = true;
        await site.StartAsync();

        await site.Rig.DispatchAsync(3);
        await site.UntilAsync(relay, RelayFault.Tripped);
        var commandCount = relay.CommandCount;
        await site.RestartAgentAsync();
        Assert.Empty(await site.Rig.DispatchAsync(3));
        await relay.HearMoreAsync(4);
        Assert.Equal(commandCount, relay.CommandCount);

        relay.Model.IsOverloaded = false;
        (await ToolRun.Of(["device", "heater", "--clear-fault", "--server", site.Rig.Address.Authority])).Succeeded();
        await site.UntilAsync(relay, isOn: true);
        await site.UntilAsync(relay, RelayFault.Unspecified);
    }

    [Fact]
    public async Task Only_its_own_availability_revives_a_plug_behind_a_bridge()
    {
        var plug = site.Add("zigbee2mqtt", "plug", 2000);
        var witness = site.Add("custom", "witness", 1000, device => device with { Mode = DeviceMode.Off });
        await site.StartAsync();
        plug.Dispose();
        await site.UntilAsync(plug, RelayFault.Offline);

        await site.PublishAsync(
            ("zigbee2mqtt/bridge/state", """{"state":"offline"}"""u8.ToArray()),
            ("zigbee2mqtt/bridge/state", """{"state":"online"}"""u8.ToArray()),
            ("zigbee2mqtt/plug", """{"state":"OFF","power":0}"""u8.ToArray()),
            ("home/witness/status", "offline"u8.ToArray()));
        await site.UntilAsync(witness, RelayFault.Offline);

        Assert.Empty(await site.Rig.DispatchAsync(2));
        await plug.ConnectAsync(site.Broker);
        await site.UntilAsync(plug, RelayFault.Unspecified);
        Assert.Equal(["plug"], await site.Rig.DispatchAsync(2));
    }

    [Fact]
    public async Task Relays_with_other_settings_work_or_the_fault_names_the_setting()
    {
        EmulatedRelay[] working =
        [
            site.Add("tasmota", "json", 1000, firmware: new TasmotaFirmware("json") { IsJsonOnly = true }),
            site.Add("zigbee2mqtt:l1", "gang", 1000, firmware: new ZigbeeFirmware("gang") { StateKey = "state_l1" }),
            site.Add("zigbee2mqtt", "split", 1000, firmware: new ZigbeeFirmware("split") { HasTopicPerValue = true }),
            site.Add("zigbee2mqtt", "mute", 1000, firmware: new ZigbeeFirmware("mute") { IgnoresQuestions = true }),
        ];
        site.Add("tasmota", "german", 1000, firmware: new TasmotaFirmware("german") { HasOwnStateText = true });
        site.Add("zigbee2mqtt", "unnamed", 1000, firmware: new ZigbeeFirmware("unnamed") { StateKey = "state_l1" });
        site.Timing = new(ConfirmMs: 2000, SettleMs: 0, PollMs: 60_000);
        await site.StartAsync(waitsForRelays: false);
        await Task.WhenAll(working.Select(relay => site.UntilAsync(relay, RelayFault.Unspecified)));

        await site.Rig.DispatchAsync(4);

        await Task.WhenAll(working.Select(relay => site.UntilAsync(relay, isOn: true)));
        await site.Rig.UntilAsync("german", device => device.RelayAdvice.Contains("StateText1", StringComparison.Ordinal), "has advice");
        await site.Rig.UntilAsync("unnamed", device => device.RelayAdvice.Contains("zigbee2mqtt:l1", StringComparison.Ordinal), "has advice");
        await site.Rig.UntilLoggedAsync("The relay of german is offline: it has other words for its states");
    }

    [Fact]
    public async Task No_payload_stops_the_agent_or_passes_for_a_reading()
    {
        EmulatedRelay[] relays = [site.Add("tasmota", "t", 1000), site.Add("shelly", "s", 1000), site.Add("zigbee2mqtt", "z", 1000)];
        await site.StartAsync();
        string[] topics = ["stat/t/RESULT", "stat/t/STATUS11", "tele/t/SENSOR", "s/status/switch:0", "zigbee2mqtt/z", "zigbee2mqtt/bridge/state"];
        byte[][] payloads =
        [
            """{"\ud83dabcdef":1}"""u8.ToArray(),
            [.. """{"POWER":"ON","output":true,"state":"ON","x":" """u8, 0xff, .. "\"}"u8],
            Encoding.UTF8.GetBytes("""{"POWER":"ON","output":true,"state":"ON"}""".PadRight(1 << 20)),
            Encoding.UTF8.GetBytes(new string('[', 60_000)),
        ];

        await site.PublishAsync(topics.SelectMany(topic => payloads.Select(payload => (topic, payload))));
        await site.Rig.DispatchAsync(3);

        await Task.WhenAll(relays.Select(relay => site.UntilAsync(relay, isOn: true)));
        Assert.Equal(0, (await site.Rig.StatusAsync()).Devices.OverriddenCount);
    }

    [Fact]
    public async Task A_service_that_dies_inside_up_is_logged_and_ends_the_command()
    {
        using var folder = new ScratchFolder();
        var fleet = folder.Write("fleet.csv", "id,power_kw,cost\nheater,2,1\n");
        var data = folder.PathOf("data");
        var port = ServiceProcess.FreePort();
        var up = ToolRun.Of(["up", fleet, "--data", data, "--port", $"{port}"]);
        string[] dispatch = ["dispatch", "--server", $"127.0.0.1:{port}", "--target", "2", "--deadline", "5"];
        await AgentRig.UntilAsync(async () => (await ToolRun.Of([.. dispatch, "--dry-run"])).ExitCode == 0, "the mesh is up");

        Directory.CreateDirectory(Directory.GetFiles(data, "agent-state.json", SearchOption.AllDirectories).Single() + ".new");
        await ToolRun.Of(dispatch);

        var ended = await up;
        Assert.Equal(1, ended.ExitCode);
        Assert.Contains("Cannot write", ended.Error, StringComparison.Ordinal);
        Assert.Contains("has failed, so the mesh stops", ended.Error, StringComparison.Ordinal);
    }
}
