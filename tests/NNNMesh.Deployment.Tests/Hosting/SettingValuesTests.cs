using NNNMesh.Client.Transport;
using NNNMesh.Core.Input;
using NNNMesh.Hosting.Settings;
using NNNMesh.Testing;

namespace NNNMesh.Deployment.Tests.Hosting;

public sealed class SettingValuesTests : IDisposable
{
    private readonly TestCertificates certificates = new();

    [Fact]
    public void A_flag_wins_over_its_variable_and_an_empty_variable_is_unset()
    {
        var settings = Read("--probe-port=9001", "NNNMESH_PROBE_PORT=9002 NNNMESH_LISTEN=localhost:9003 NNNMESH_CERTS= NNNMESH_SERVER=elsewhere NNNMESH_DEBUG=1");

        Assert.Equal((9001, new Uri("http://localhost:9003"), null), (settings.ProbePort, settings.Listen, settings.Credentials));
    }

    [Theory]
    [InlineData("--probe-prot 1", "", "--probe-prot is not a setting")]
    [InlineData("stray", "", "stray is not a setting")]
    [InlineData("", "NNNMESH_PROBE_PROT=1", "NNNMESH_PROBE_PROT is not a setting")]
    [InlineData("--probe-port", "", "--probe-port (NNNMESH_PROBE_PORT) needs a value")]
    [InlineData("", "NNNMESH_PROBE_PORT=70000", "(NNNMESH_PROBE_PORT) must be a whole number from 1 to 65535, but is '70000'")]
    [InlineData("--probe-port 7402", "", "(NNNMESH_PROBE_PORT) must differ")]
    [InlineData("", "NNNMESH_INSECURE=maybe", "(NNNMESH_INSECURE) must be true or false")]
    [InlineData("--log-level loud", "", "--log-level (NNNMESH_LOG_LEVEL) must be one of")]
    [InlineData("--listen ftp://127.0.0.1:1", "", "--listen (NNNMESH_LISTEN) must be an address")]
    [InlineData("--listen https://127.0.0.1:1", "", "since --certs is not set")]
    [InlineData("--listen example.com:1", "", "must name an IP address")]
    [InlineData("--listen 0.0.0.0:1", "", "reaches beyond loopback")]
    [InlineData("--listen [::]:1 --insecure false", "", "reaches beyond loopback")]
    [InlineData("--certs nowhere", "", "ca.crt is missing")]
    public void A_wrong_setting_is_named(string flags, string variables, string expected) =>
        Assert.Contains(expected, Assert.Throws<InputException>(() => Read(flags, variables)).Message);

    [Fact]
    public void All_wrong_settings_are_named_at_once() =>
        Assert.Equal(3, Assert.Throws<InputException>(() => Read("--a --probe-port x", "NNNMESH_B=1")).Message.Split('\n').Length);

    [Fact]
    public void Listening_beyond_loopback_takes_certificates_or_an_explicit_insecure()
    {
        Assert.Equal("http", Read("--listen 0.0.0.0:1 --insecure").Listen.Scheme);
        Assert.Equal("https", Read("--listen 0.0.0.0:1", certs: certificates.For(Role.Solver)).Listen.Scheme);
        Assert.Throws<InputException>(() => Read("--listen http://0.0.0.0:1", certs: certificates.For(Role.Solver)));
        Assert.Throws<InputException>(() => Read("--insecure", certs: certificates.For(Role.Solver)));
    }

    [Fact]
    public void A_service_does_not_start_on_a_bad_certificate_and_says_what_is_wrong_with_it()
    {
        var mismatched = certificates.For(Role.Solver, "mismatched");
        File.Copy(Path.Combine(certificates.For(Role.Viewer), "tls.key"), Path.Combine(mismatched, "tls.key"), overwrite: true);

        Assert.Contains("expired on", Fault(certificates.Expired(Role.Solver)));
        Assert.Contains("is not valid until", Fault(certificates.Custom(Role.Solver, DateTimeOffset.UtcNow.AddDays(1), DateTimeOffset.UtcNow.AddDays(2))));
        Assert.Contains("is foreign", Fault(certificates.Foreign(Role.Solver)));
        Assert.Contains("has the wrong role", Fault(certificates.For(Role.Agent)));
        Assert.Contains("is not the unencrypted PEM key", Fault(mismatched));

        string Fault(string folder) => Assert.Throws<InputException>(() => Read("", certs: folder)).Message;
    }

    public void Dispose() => certificates.Dispose();

    private static HostSettings Read(string flags, string variables = "", string? certs = null)
    {
        var values = new SettingValues(
            HostSettings.Describe(Role.Solver),
            [.. flags.Split(' ', StringSplitOptions.RemoveEmptyEntries), .. certs is null ? [] : (string[])["--certs", certs]],
            variables.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(pair => pair.Split('=')).ToDictionary(pair => pair[0], pair => pair[1]));
        var settings = HostSettings.Read(Role.Solver, values);
        values.ThrowIfWrong();
        return settings;
    }
}
