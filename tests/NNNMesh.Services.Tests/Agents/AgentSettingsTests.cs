using NNNMesh.Agent;
using NNNMesh.Client.Transport;
using NNNMesh.Core.Input;
using NNNMesh.Hosting.Settings;
using NNNMesh.Testing;

namespace NNNMesh.Services.Tests.Agents;

public sealed class AgentSettingsTests : IDisposable
{
    private const string TwoHosts = "id,power_kw,cost,host\na,1,1,north\nb,1,1,south\nc,1,1,north\n";

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData(TwoHosts, "--name north", "north", "a c")]
    [InlineData("id,power_kw,cost,host\nb,1,1,south\n", "", "south", "b")]
    [InlineData("id,power_kw,cost\na,1,1\nb,1,1\n", "--name any", "any", "a b")]
    public void An_agent_loads_only_its_own_devices(string fleet, string flags, string name, string ids)
    {
        var options = Load(fleet, flags);

        Assert.Equal((name, ids), (options.Name, string.Join(' ', options.Devices.Select(device => device.Id))));
    }

    [Theory]
    [InlineData("--name west", "has the host 'west'")]
    [InlineData("--advertise 0.0.0.0:7403", "--advertise")]
    [InlineData("--meter-timeout 0", "--meter-timeout")]
    [InlineData("--sensor-timeout 0", "--sensor-timeout")]
    [InlineData("--needs nowhere.csv", "nowhere.csv")]
    [InlineData("--time-zone Berlin", "Europe/Berlin")]
    [InlineData("--circuits nowhere.csv", "nowhere.csv")]
    [InlineData("--mqtt-url http://broker", "--mqtt-url")]
    [InlineData("--mqtt-url mqtt://me:secret@broker", "--mqtt-password-file")]
    [InlineData("--mqtt-url broker --mqtt-password secret", "--mqtt-user")]
    [InlineData("--mqtt-url mqtts://broker --mqtt-ca nowhere.pem", "--mqtt-ca")]
    [InlineData("--mqtt-url broker --mqtt-state-topic home/+/state", "wildcards")]
    [InlineData("--mqtt-url broker --mqtt-failsafe 1", "at least 3 seconds")]
    [InlineData("--mqtt-url broker --mqtt-availability-topic {topic}", "must differ")]
    [InlineData("--mqtt-url broker --mqtt-state-topic {topic}", "its own command")]
    [InlineData("--mqtt-url broker --mqtt-on TOGGLE --mqtt-off toggle", "never toggle")]
    public void A_wrong_setting_is_named(string flags, string complaint)
    {
        var message = Assert.Throws<InputException>(() => Load(TwoHosts, flags)).Message;

        Assert.Contains(complaint, message, StringComparison.Ordinal);
        Assert.DoesNotContain("secret", message, StringComparison.Ordinal);
    }

    private AgentOptions Load(string fleet, string flags)
    {
        string[] arguments = ["--fleet", folder.Write("fleet.csv", fleet), .. flags.Split(' ', StringSplitOptions.RemoveEmptyEntries)];
        var values = new SettingValues(AgentSettings.All, arguments, new Dictionary<string, string>());
        var settings = AgentSettings.Read(values);
        values.ThrowIfWrong();
        return settings.Load(new HostSettings(Role.Agent));
    }
}
