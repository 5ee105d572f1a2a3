using System.CommandLine;
using NNNMesh.Agent;
using NNNMesh.Agent.Relays.Modbus;
using NNNMesh.Agent.Relays.Mqtt;
using NNNMesh.Agent.Relays.Ocpp;
using NNNMesh.Cli.Shell;
using NNNMesh.Core.Input;
using NNNMesh.Core.Methods;
using NNNMesh.Dispatcher;
using NNNMesh.Files.Fleets;
using NNNMesh.Hosting.Settings;

namespace NNNMesh.Cli.Embedding;

/// <summary>The options of every command that starts an embedded mesh: its layout, data, meters and drivers.</summary>
internal sealed class MeshFlags
{
    private readonly Option<int?> hosts = CommonOptions.Count(
        "--hosts", "The number of agent hosts. Default: the host column; without one, a host for each device up to 64 devices, and else 4.", 1, EmbeddedMesh.MaxAgents);

    private readonly Option<string?> topology = new("--topology") { HelpName = "auto|ring|complete|FILE", Description = "Which hosts are neighbours. A file lists pairs of device ids. Default: auto." };
    private readonly Option<string?> data = new("--data") { HelpName = "DIR", Description = "The folder that keeps the history and the devices' states between runs. Default: none." };

    private readonly Option<double?> meterTimeout = TimeoutOption(AgentSettings.MeterTimeoutSetting);
    private readonly Option<double?> sensorTimeout = TimeoutOption(AgentSettings.SensorTimeoutSetting);
    private readonly SettingOptions drivers;
    private readonly Option[] all;

    public MeshFlags(Command command)
    {
        var first = command.Options.Count;
        command.Options.Add(hosts);
        command.Options.Add(topology);
        command.Options.Add(data);
        command.Options.Add(meterTimeout);
        command.Options.Add(sensorTimeout);
        drivers = new SettingOptions(command, [.. MqttSettings.All, .. OcppSettings.All, .. ModbusSettings.All]);
        drivers[OcppSettings.InsecureSetting].Aliases.Add(HostSettings.InsecureSetting.Flag);
        all = [.. command.Options.Skip(first)];
    }

    /// <summary>For a command that was pointed at a running mesh, whose layout is not the tool's to choose.</summary>
    /// <param name="allowsBroker">The command has a use of its own for the broker.</param>
    public void RefuseAny(ParseResult parse, FleetInput fleet, bool allowsBroker = false)
    {
        if (fleet.CircuitsPath(parse) is not null)
        {
            throw new InputException(
                "--circuits cannot go with --server: the agents of a running mesh hold the circuits. "
                + "Give the file to each of them.");
        }

        if ((fleet.NeedsPath(parse) ?? fleet.TimeZoneName(parse)) is not null)
        {
            throw new InputException(
                "--needs and --time-zone cannot go with --server: the agents of a running mesh hold the needs. "
                + "Give the file to each of them, or use 'nnnmesh need'.");
        }

        Option[] refused = allowsBroker ? [.. all.Except(MqttSettings.All.Select(setting => drivers[setting]))] : all;
        if (Array.Find(refused, option => parse.GetResult(option) is { Implicit: false }) is { } given)
        {
            throw new InputException($"{given.Name} is for an embedded mesh, and cannot go with --server.");
        }
    }

    /// <summary>The dispatcher would refuse such a method too, but only once the agents had reached their relays.</summary>
    public static void RefuseUnfit(Method method, bool polishes, FleetFile fleet)
    {
        if (fleet.Circuits.Count > 0 && method.CircuitFault(polishes, onMesh: true) is { } fault)
        {
            throw new InputException(fault, "method");
        }
    }

    public MqttSettings? ReadBroker(ParseResult parse) => drivers.Read(parse, MqttSettings.Read);

    /// <param name="simulateRelays">No relay is reached, and so no device's state is kept either.</param>
    public EmbeddedMeshOptions Read(ParseResult parse, FleetFile file, bool simulateRelays)
    {
        var fleet = file.Devices;
        if (parse.GetValue(hosts) > fleet.Count)
        {
            Terminal.Warn($"A host needs a device, so there will be {fleet.Count} hosts, not {parse.GetValue(hosts)}.");
        }

        var mqtt = ReadBroker(parse);
        var ocpp = drivers.Read(parse, values => OcppSettings.Read(values, parse.GetValue<string?>(FleetInput.TimeZoneFlag)));
        var modbus = drivers.Read(parse, ModbusSettings.Read);
        AgentOptions Configure(AgentOptions agent) => agent with
        {
            Broker = mqtt,
            Ocpp = ocpp,
            Modbus = modbus,
            DryRun = simulateRelays,
            DataFolder = simulateRelays ? null : agent.DataFolder,
            MeterTimeoutMs = (long?)(1000 * parse.GetValue(meterTimeout)) ?? agent.MeterTimeoutMs,
            SensorTimeoutMs = (long?)(1000 * parse.GetValue(sensorTimeout)) ?? agent.SensorTimeoutMs,
        };
        return new EmbeddedMeshOptions
        {
            HostCount = parse.GetValue(hosts),
            Circuits = file.Circuits,
            Needs = file.Needs,
            Topology = DispatcherSettings.ParseTopology(parse.GetValue(topology) ?? "auto", fleet.Select(device => device.Id)),
            DataFolder = parse.GetValue(data),
            ConfigureAgent = Configure,
            AgentLogs = new TerminalLogs(),
        };
    }

    private static Option<double?> TimeoutOption(Setting setting) => CommonOptions.Number(
        setting.Flag,
        $"{setting.Help} Default: {setting.Default}.",
        AgentSettings.LeastTimeoutSeconds,
        AgentSettings.MostTimeoutSeconds);
}
