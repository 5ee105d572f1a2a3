using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Files.Modbus;
using NNNMesh.Hosting.Settings;

namespace NNNMesh.Agent.Relays.Modbus;

/// <summary>How to treat Modbus devices. The agents of one process share the object, and through it their connections.</summary>
internal sealed class ModbusSettings
{
    /// <summary>Nothing is pushed, so it polls often. Another master's write looks like a button, and is undone.</summary>
    private static readonly RelayTiming UsualTiming = new(PollMs: 5000) { ButtonMs = 0 };

    private static readonly TimingSettings Timers = new("modbus", "Modbus device", UsualTiming);

    private static readonly Setting TimeoutSetting = new("modbus-timeout", "SECONDS", "How long a Modbus reply may take.", "1");

    public static Setting ServerSetting { get; } =
        new("modbus-server", "HOST:PORT", "The Modbus TCP server of the devices whose topic names none.");

    public static Setting[] All { get; } = [ServerSetting, TimeoutSetting, .. Timers.All];

    public ModbusServer? Server { get; init; }

    public long TimeoutMs { get; init; } = 1000;

    public RelayTiming Timing { get; init; } = UsualTiming;

    /// <summary>Lock it to use it.</summary>
    public Dictionary<ModbusServer, ModbusGateway> Gateways { get; } = [];

    public static ModbusSettings Read(SettingValues values)
    {
        var text = values.Text(ServerSetting);
        var settings = new ModbusSettings
        {
            Server = text is null ? null : ModbusServer.Parse(text),
            TimeoutMs = (long)(1000 * values.Number(TimeoutSetting, 0.01, 600)!.Value),
            Timing = Timers.Read(values),
        };
        if (text is not null && settings.Server is null)
        {
            values.Reject(ServerSetting, "must be a host, or a host and a port as in 10.0.0.7:502");
        }

        return settings;
    }
}
