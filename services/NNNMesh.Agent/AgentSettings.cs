using NNNMesh.Agent.Fleet;
using NNNMesh.Agent.Relays.Modbus;
using NNNMesh.Agent.Relays.Mqtt;
using NNNMesh.Agent.Relays.Ocpp;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Input;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.Needs;
using NNNMesh.Files.Fleets;
using NNNMesh.Files.Needs;
using NNNMesh.Files.Text;
using NNNMesh.Hosting.Settings;

namespace NNNMesh.Agent;

/// <summary>The settings of the agent as a program of its own.</summary>
internal sealed record AgentSettings(
    string? Name,
    string FleetPath,
    string? CircuitsPath,
    NeedsSource? Needs,
    long MeterTimeoutMs,
    long SensorTimeoutMs,
    FleetReadOptions Reading,
    Uri[] Dispatchers,
    Uri? Advertise,
    string? DataFolder,
    MqttSettings? Broker,
    OcppSettings Ocpp,
    ModbusSettings Modbus,
    bool DryRun)
{
    public const double LeastTimeoutSeconds = 0.5;
    public const double MostTimeoutSeconds = 86_400;

    public static readonly Setting MeterTimeoutSetting = new(
        "meter-timeout", "S",
        "A circuit's meter is stale after this many seconds of silence, and its stated base load applies.",
        $"{CircuitRooms.DefaultMeterTimeoutMs / 1000}");

    public static readonly Setting SensorTimeoutSetting = new(
        "sensor-timeout", "S",
        "A store's sensor is stale after this many seconds of silence, and its device goes to its fallback.",
        $"{NeedSettings.DefaultSensorTimeoutMs / 1000}");

    private static readonly Setting FleetSetting = new(
        "fleet", "FILE",
        "The agent's devices. Of a file with a host column it takes the rows that bear its name. Edits apply while it runs.");

    private static readonly Setting CircuitsSetting = new(
        "circuits", "FILE", "The power limits on its devices, with every circuit above them. Edits apply while it runs.");

    private static readonly Setting NeedsSetting = new(
        "needs", "FILE", "What its devices must get and by when, and the stores that they keep. Edits apply while it runs.");

    private static readonly Setting TimeZoneSetting = new(
        "time-zone", "NAME", "The zone of the needs' local times, such as Europe/Berlin. Default: this machine's.");

    private static readonly Setting NameSetting = new(
        "name", "NAME", "The agent's name. Default: its certificate's, or the file's only host, or this machine's.");

    private static readonly Setting DispatcherSetting = new(
        "dispatcher", "URL", "The dispatcher, or several with commas between. The agent finds the leader.", $"127.0.0.1:{Ports.Dispatcher}");

    private static readonly Setting AdvertiseSetting = new(
        "advertise", "URL", "Where other agents reach this one. Default: --listen, with this machine's name for 0.0.0.0.");

    private static readonly Setting DataSetting = new(
        "data", "DIR", "The agent's own folder, which keeps states, timers and overrides across restarts.");

    private static readonly Setting DryRunSetting = new("dry-run", null, "Simulate every relay, and reach none.");

    private static readonly Setting[] ReadingSettings =
        [.. FleetReadOptions.Flags.Select(flag => new Setting(flag.Name, flag.Value.ToUpperInvariant(), flag.Description))];

    public static Setting[] All { get; } =
    [
        FleetSetting, CircuitsSetting, NeedsSetting, TimeZoneSetting, NameSetting, DispatcherSetting, AdvertiseSetting,
        DataSetting, DryRunSetting, MeterTimeoutSetting, SensorTimeoutSetting,
        .. MqttSettings.All, .. OcppSettings.All, .. ModbusSettings.All, .. ReadingSettings,
    ];

    public static AgentSettings Read(SettingValues values)
    {
        var advertise = values.Address(AdvertiseSetting);
        if (advertise is not null && AgentHost.IsEveryInterface(advertise))
        {
            values.Reject(AdvertiseSetting, $"must name an address that other agents can reach, but names {advertise.Host}");
        }

        var meterTimeout = values.Seconds(MeterTimeoutSetting, LeastTimeoutSeconds, MostTimeoutSeconds)!.Value;
        var sensorTimeout = values.Seconds(SensorTimeoutSetting, LeastTimeoutSeconds, MostTimeoutSeconds)!.Value;
        var reading = ReadingSettings.ToDictionary(setting => setting.Name, values.Text);
        return new AgentSettings(
            values.Text(NameSetting),
            values.RequiredText(FleetSetting),
            values.Text(CircuitsSetting),
            ReadNeeds(values),
            (long)meterTimeout.TotalMilliseconds,
            (long)sensorTimeout.TotalMilliseconds,
            new FleetReadOptions(reading.GetValueOrDefault),
            values.Addresses(DispatcherSetting),
            advertise,
            values.Text(DataSetting),
            MqttSettings.Read(values),
            OcppSettings.Read(values, values.Text(TimeZoneSetting), values.Switch(HostSettings.InsecureSetting)),
            ModbusSettings.Read(values),
            values.Switch(DryRunSetting));
    }

    /// <summary>Reads the fleet, its circuits and its needs, and settles the agent's name.</summary>
    public AgentOptions Load(HostSettings host)
    {
        var certified = host.Credentials?.Identity.Name;
        if (Name is not null && certified is not null && Name != certified)
        {
            throw new InputException(
                $"{NameSetting} is {SafeText.Quote(Name)}, but the certificate belongs to the agent {SafeText.Quote(certified)}.");
        }

        var name = Name ?? certified;
        var source = new FleetSource(
            FleetPath,
            CircuitsPath,
            Reading,
            fleet => OwnedBy(name ??= OnlyHost(fleet.Devices) ?? Environment.MachineName, fleet),
            Needs);
        var own = source.Read();
        return new AgentOptions(name!, own.Devices, Dispatchers[0])
        {
            OtherDispatchers = Dispatchers[1..],
            Circuits = own.Circuits,
            Needs = own.Needs,
            MeterTimeoutMs = MeterTimeoutMs,
            SensorTimeoutMs = SensorTimeoutMs,
            Advertise = Advertise,
            DataFolder = DataFolder,
            Fleet = source,
            Broker = Broker,
            Ocpp = Ocpp,
            Modbus = Modbus,
            DryRun = DryRun,
        };
    }

    /// <summary>A wrong zone is refused also without a file. With neither, the zones' data is not loaded.</summary>
    private static NeedsSource? ReadNeeds(SettingValues values)
    {
        var path = values.Text(NeedsSetting);
        var zoneName = values.Text(TimeZoneSetting);
        try
        {
            var zone = (path ?? zoneName) is null ? null : TimeZones.Parse(zoneName);
            return path is null ? null : new NeedsSource(path, zone!);
        }
        catch (InputException error)
        {
            values.Reject(TimeZoneSetting, $"cannot be used. {error.Message}");
            return null;
        }
    }

    private static string? OnlyHost(IReadOnlyList<Device> fleet) =>
        fleet.All(device => device.Host == fleet[0].Host) ? fleet[0].Host : null;

    private FleetFile OwnedBy(string name, FleetFile fleet)
    {
        if (fleet.Devices.All(device => device.Host is null))
        {
            return fleet;
        }

        var shares = FleetSplit.Split(fleet.Devices, circuits: fleet.Circuits);
        var own = shares.FirstOrDefault(share => share.Name == name) ?? throw new InputException(
            $"No device in {SafeText.ForTerminal(FleetPath)} has the host {SafeText.Quote(name)}. "
            + $"Set {NameSetting} to one of its hosts, such as {SafeText.Quote(shares[0].Name)}.");
        return fleet with { Devices = own.Devices, Circuits = own.Circuits };
    }
}
