using System.Diagnostics;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using NNNMesh.Agent;
using NNNMesh.Agent.Relays.Mqtt;
using NNNMesh.Protos.Dispatch.V1;
using NNNMesh.Services.Tests.Agents;
using NNNMesh.Testing;
using static NNNMesh.Services.Tests.Relays.RelaySite;

namespace NNNMesh.Services.Tests.Relays;

public sealed class MosquittoTests : IDisposable
{
    private readonly Mosquitto broker = new(Installed("mosquitto"));
    private readonly ScratchFolder folder = new();
    private readonly EmulatedRelay[] relays = [new("tasmota", "boiler", 1000), new("shelly", "charger", 2000), new("zigbee2mqtt", "hall/heater", 4000)];

    public void Dispose()
    {
        Array.ForEach(relays, relay => relay.Dispose());
        broker.Dispose();
        folder.Dispose();
    }

    [Fact]
    public async Task Each_preset_is_switched_confirms_reports_its_power_and_outlasts_restarts_with_no_stray_switch()
    {
        await StartBrokerAsync();
        await using var rig = await AgentRig.StartAsync();
        await rig.JoinAsync(Options(rig));

        await rig.DispatchAsync(7);
        await UntilAllAsync(rig, isOn: true);
        var totals = (await rig.StatusAsync()).Devices;
        Assert.Equal((7, 7, 7), (totals.CommandedPowerKw, totals.ConfirmedPowerKw, totals.MeasuredPowerKw));

        broker.Kill();
        await AgentRig.UntilAsync(async () => (await rig.StatusAsync()).Devices.RelayFaultCount == 3, "the relays are offline");
        Assert.Equal(7, (await rig.StatusAsync()).Devices.CommandedPowerKw);
        Assert.Equal(3, (await rig.DispatchAsync(0)).Length);
        await StartBrokerAsync();
        await UntilAllAsync(rig, isOn: true);

        await rig.LeaveAsync("a");
        await rig.JoinAsync(Options(rig));
        await UntilAllAsync(rig, isOn: true);
        Assert.All(relays, relay => Assert.Equal([true], relay.Switches));

        await rig.DispatchAsync(0);
        await UntilAllAsync(rig, isOn: false);
        Assert.All(relays, relay => Assert.Equal([true, false], relay.Switches));
        Assert.DoesNotContain(relays.SelectMany(relay => relay.Heard), message => message.Retain);
    }

    [Fact]
    public async Task A_relay_found_in_another_state_is_left_so()
    {
        await Task.WhenAll(relays.Select(relay => relay.DoAsync(model => model.PressButton())));
        await StartBrokerAsync();
        await using var rig = await AgentRig.StartAsync();

        await rig.JoinAsync(Options(rig));
        Assert.Equal(3, (await rig.StatusAsync()).Devices.OnCount);
        await Task.WhenAll(relays.Select(relay => relay.DoAsync(model => model.PressButton())));

        await UntilAllAsync(rig, isOn: false);
        Assert.DoesNotContain(relays, relay => relay.CommandCount > 0);
    }

    [Fact]
    public async Task A_custom_relay_takes_the_users_topics_and_payloads()
    {
        using var relay = new EmulatedRelay("custom", "pump", 750);
        await broker.StartAsync();
        await relay.ConnectAsync(broker);
        await using var rig = await AgentRig.StartAsync();
        var topics = new CustomTopics("home/{topic}/set", "home/{topic}/state", "home/{topic}/watts", On: "1", Off: "0");
        await rig.JoinAsync(rig.Options("a", relay.Device) with { Broker = new(broker.Url) { Timing = Patient, Custom = topics } });

        await rig.DispatchAsync(0.75);

        await rig.UntilAsync("pump", device => device is { ConfirmedOn: true, MeasuredPowerKw: 0.75 }, "confirms");
        Assert.Equal([true], relay.Switches);
    }

    [Theory]
    [InlineData("right", true, null)]
    [InlineData("wrong", true, "Check the user name and the password")]
    [InlineData("right", false, "certificate")]
    public async Task A_broker_with_a_password_and_TLS_is_reached_only_with_both_right(string password, bool isTrusted, string? complaint)
    {
        using var certificate = SelfSigned();
        using var other = SelfSigned();
        var passwords = folder.PathOf("passwords");
        (await ToolRun.Of(new ProcessStartInfo(Installed("mosquitto_passwd"), ["-c", "-b", passwords, "mesh", "right"]))).Succeeded();
        var port = ServiceProcess.FreePort();
        await StartBrokerAsync($"""
            listener {port} 127.0.0.1
            password_file {passwords}
            certfile {folder.Write("broker.crt", certificate.ExportCertificatePem())}
            keyfile {folder.Write("broker.key", certificate.GetECDsaPrivateKey()!.ExportPkcs8PrivateKeyPem())}
            """);
        await using var rig = await AgentRig.StartAsync();
        var settings = new MqttSettings(new Uri($"mqtts://127.0.0.1:{port}")) { User = "mesh", Password = password, Authorities = [isTrusted ? certificate : other], Timing = Patient };
        await rig.JoinAsync(Options(rig) with { Broker = settings });

        await rig.DispatchAsync(7);

        await (complaint is null ? UntilAllAsync(rig, isOn: true) : rig.UntilLoggedAsync(complaint));
        Assert.All(relays, relay => Assert.Equal(complaint is null, relay.IsOn));
    }

    [Fact]
    public async Task The_tool_switches_relays_but_never_reaches_one_in_a_dry_run()
    {
        await StartBrokerAsync();
        var fleet = folder.PathOf("fleet.csv");
        File.WriteAllLines(fleet, ["id,power_kw,cost,driver,topic", .. relays.Select(relay => relay.Device).Select(device => $"{device.Id},{device.PowerKw},1,{device.Driver},{device.Topic}")]);
        string[] dispatch = ["dispatch", fleet, "--target", "5", "--hosts", "1", "--mqtt-url", broker.Url.ToString()];
        string[] track = ["track", folder.Write("signal.csv", "time_s,signal\n0,1\n2,-1\n"), "--fleet", fleet, "--base", "4", "--range", "3", "--speed", "max", "--mqtt-url", broker.Url.ToString()];

        (await ToolRun.Of([.. dispatch, "--dry-run"])).Succeeded();
        (await ToolRun.Of([.. track, "--dry-run"])).Succeeded();
        Assert.Equal(2, (await ToolRun.Of(track)).ExitCode);
        Assert.All(relays, relay => Assert.Empty(relay.Heard));

        (await ToolRun.Of([.. dispatch, "--mqtt-confirm", "60"])).Succeeded();
        await AgentRig.UntilAsync(() => relays is [{ IsOn: true }, { IsOn: false }, { IsOn: true }], "the relays follow");
    }

    private static X509Certificate2 SelfSigned()
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest("CN=broker", key, HashAlgorithmName.SHA256);
        var names = new SubjectAlternativeNameBuilder();
        names.AddIpAddress(System.Net.IPAddress.Loopback);
        request.CertificateExtensions.Add(names.Build());
        return request.CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1));
    }

    private async Task StartBrokerAsync(string moreSettings = "")
    {
        await broker.StartAsync(moreSettings);
        await Task.WhenAll(relays.Select(relay => relay.ConnectAsync(broker)));
    }

    private AgentOptions Options(AgentRig rig) =>
        rig.Options("a", [.. relays.Select(relay => relay.Device)]) with { DataFolder = folder.PathOf("data"), Broker = new(broker.Url) { Timing = Patient } };

    private Task UntilAllAsync(AgentRig rig, bool isOn) => Task.WhenAll(relays.Select(relay => rig.UntilAsync(
        relay.Device.Id,
        device => device is { RelayFault: RelayFault.Unspecified, HasConfirmedOn: true, HasMeasuredPowerKw: true }
            && (device.On, device.ConfirmedOn, device.MeasuredPowerKw) == (isOn, isOn, isOn ? relay.Device.PowerKw : 0),
        $"is confirmed and measured {(isOn ? "on" : "off")}")));
}
