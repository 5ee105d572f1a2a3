using System.Text;
using NNNMesh.Agent;
using NNNMesh.Agent.Relays;
using NNNMesh.Agent.Relays.Ocpp;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Input;
using NNNMesh.Hosting.Settings;
using NNNMesh.Testing;

namespace NNNMesh.Services.Tests.Chargers;

public sealed class LoginTests : IAsyncDisposable
{
    private const string Password = "sixteen-letters-1";

    private readonly Garage garage = new();

    public ValueTask DisposeAsync() => garage.DisposeAsync();

    [Fact]
    public async Task Under_tls_a_wrong_password_and_an_unknown_charger_are_refused_and_no_secret_is_logged()
    {
        var certificate = ServerCertificate.WriteTo(garage.Folder);
        garage.Settings["NNNMESH_OCPP_CERT"] = certificate.CertificatePath;
        garage.Settings["NNNMESH_OCPP_KEY"] = certificate.KeyPath;
        garage.WriteChargersFile($"identity,password\none,{Password}\n");
        garage.Add("one");
        await garage.StartAsync(Password, certificate.Pem);
        using var others = Garage.StartChargers();

        await others.AddAsync("one", garage.Url, 1000, "a-wrong-password", certificate.Pem);
        await others.AddAsync("stranger", garage.Url, 1000, Password, certificate.Pem);

        await Agents.AgentRig.UntilAsync(async () => (await others.DoAsync("one")).Refusal == "401", "the password is refused");
        await Agents.AgentRig.UntilAsync(async () => (await others.DoAsync("stranger")).Refusal == "404", "the stranger is refused");
        await garage.PlugAsync("one");
        await garage.DispatchAsync(0);
        Assert.Single(garage.Rig.LevelsOf("one has connected"));
        Assert.Empty(garage.Rig.LevelsOf(Password).Concat(garage.Rig.LevelsOf("a-wrong-password")));
    }

    [Fact]
    public async Task Malformed_frames_are_reported_and_the_charger_goes_on()
    {
        garage.Add("one");
        await garage.StartAsync();

        await garage.Chargers.DoAsync("one", "send", "not JSON");
        await garage.Chargers.DoAsync("one", "send", $"""[2,"raw","Heartbeat",{"{"}"x":"{new string('x', 70_000)}"{"}"}]""");
        await garage.Chargers.DoAsync("one", "send", """[2,"raw","StatusNotification",{"connectorId":1,"status":"2"}]""");
        await garage.Chargers.DoAsync("one", "send", """[2,"raw","Dance",{}]""");

        await garage.Rig.UntilLoggedAsync("the unknown action 'Dance'");
        Assert.Equal(2, garage.Rig.LevelsOf("no OCPP frame, or is too large").Length);
        Assert.Single(garage.Rig.LevelsOf("a malformed 'StatusNotification'"));
        await garage.PlugAsync("one");
        await garage.DispatchAsync(0);
        Assert.Single(garage.Rig.LevelsOf("one has connected"));
    }

    [Theory]
    [InlineData("00112233445566778899aabbccddeeff", "one:00112233445566778899aabbccddeeff", true)]
    [InlineData("6162636465666768696a6b6c6d6e6f70", "one:abcdefghijklmnop", true)]
    [InlineData("with:colon", "one:with:colon", true)]
    [InlineData("secret", "two:secret", false)]
    [InlineData("secret", "one:secre", false)]
    [InlineData("zz", "one:", false)]
    public void A_key_is_taken_as_text_or_as_the_bytes_that_it_spells(string password, string given, bool isRight) =>
        Assert.Equal(isRight, ChargerLogin.IsRight($"Basic {Convert.ToBase64String(Encoding.UTF8.GetBytes(given))}", "one", password));

    [Theory]
    [InlineData(false, false)]
    [InlineData(true, false)]
    [InlineData(false, true)]
    public void Beyond_loopback_it_needs_tls_and_passwords_unless_told_otherwise(bool hasTls, bool hasPasswords)
    {
        var certificate = ServerCertificate.WriteTo(garage.Folder);
        string[] flags =
        [
            "--ocpp-listen=0.0.0.0:7404",
            .. hasTls ? [$"--ocpp-cert={certificate.CertificatePath}", $"--ocpp-key={certificate.KeyPath}"] : (string[])[],
            .. hasPasswords ? [$"--ocpp-chargers={garage.Folder.Write("c.csv", "identity,password\none,x\n")}"] : (string[])[],
        ];

        Assert.Contains("needs TLS and passwords", Assert.Throws<InputException>(() => Read(flags)).Message);
        Assert.False(Read([.. flags, "--ocpp-insecure"]).NeedsPasswords);
    }

    [Fact]
    public void Beyond_loopback_a_charger_without_a_password_stops_the_start()
    {
        var certificate = ServerCertificate.WriteTo(garage.Folder);
        var settings = Read(
            "--ocpp-listen=0.0.0.0:7404",
            $"--ocpp-cert={certificate.CertificatePath}",
            $"--ocpp-key={certificate.KeyPath}",
            $"--ocpp-chargers={garage.Folder.Write("c.csv", "identity,password\none,\n")}");
        Device[] fleet = [new Device("car", 7, 1) { Driver = "ocpp", Topic = "one" }];
        var options = new AgentOptions("a", fleet, new Uri("http://127.0.0.1:1")) { Ocpp = settings };

        Assert.Contains("'car' has no password", Assert.Throws<InputException>(() => RelayDrivers.Check(fleet, options)).Message);
    }

    private static OcppSettings Read(params string[] flags)
    {
        var values = new SettingValues(OcppSettings.All, flags, new Dictionary<string, string>());
        var settings = OcppSettings.Read(values, zoneName: null);
        values.ThrowIfWrong();
        return settings;
    }
}
