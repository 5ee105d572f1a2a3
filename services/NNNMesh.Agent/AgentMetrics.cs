using System.Diagnostics.Metrics;
using NNNMesh.Client.Transport;
using NNNMesh.Core.Mesh.Devices;

namespace NNNMesh.Agent;

internal static class AgentMetrics
{
    private static readonly Counter<long> Reconnects = Telemetry.Meter.CreateCounter<long>(
        "nnnmesh.agent.reconnects", "{attempt}", "Attempts to connect again, to the dispatcher, a peer, the broker or a gateway.");

    private static readonly Counter<long> Uncommanded = Telemetry.Meter.CreateCounter<long>(
        "nnnmesh.agent.uncommanded_switches", "{switch}", "Changes of state that a relay reported without a command.");

    private static readonly UpDownCounter<int> Links = Telemetry.Meter.CreateUpDownCounter<int>(
        "nnnmesh.agent.links", "{stream}", "Open streams to peers.");

    private static readonly UpDownCounter<int> CarriedLinks = Telemetry.Meter.CreateUpDownCounter<int>(
        "nnnmesh.agent.carried_links", "{stream}", "Open streams to peers that go through the dispatcher.");

    public static Counter<long> Switches { get; } = Telemetry.Meter.CreateCounter<long>(
        "nnnmesh.agent.switches", "{switch}", "Changes of state that the agent commanded.");

    public static Counter<long> RepeatedCommands { get; } = Telemetry.Meter.CreateCounter<long>(
        "nnnmesh.agent.repeated_commands", "{command}", "Commands sent again, because no confirmation had come.");

    public static Counter<long> RefusedPayloads { get; } = Telemetry.Meter.CreateCounter<long>(
        "nnnmesh.agent.refused_payloads", "{message}", "Messages from relays or chargers that were too large, or malformed.");

    public static UpDownCounter<int> ConnectedChargers { get; } = Telemetry.Meter.CreateUpDownCounter<int>(
        "nnnmesh.agent.connected_chargers", "{charger}", "Chargers that are connected.");

    public static Counter<long> RefusedChargers { get; } = Telemetry.Meter.CreateCounter<long>(
        "nnnmesh.agent.refused_chargers", "{login}", "Logins with an unknown identity, or a wrong password or protocol.");

    public static Counter<long> ModbusFaults { get; } = Telemetry.Meter.CreateCounter<long>(
        "nnnmesh.agent.modbus_faults", "{request}", "Modbus requests that met an exception, a time-out or a malformed reply.");

    public static UpDownCounter<int> FaultyRelays { get; } = Telemetry.Meter.CreateUpDownCounter<int>(
        "nnnmesh.agent.faulty_relays", "{relay}", "Relays that are offline, tripped or welded, do not confirm or draw nothing.");

    public static Counter<long> ShedDevices { get; } = Telemetry.Meter.CreateCounter<long>(
        "nnnmesh.agent.shed_devices", "{switch}", "Devices that the agent switched off to keep to a circuit's limits.");

    public static UpDownCounter<int> OverloadedCircuits { get; } = Telemetry.Meter.CreateUpDownCounter<int>(
        "nnnmesh.agent.overloaded_circuits", "{circuit}", "Circuits that stay overloaded with nothing more to shed.");

    public static UpDownCounter<int> StaleMeters { get; } = Telemetry.Meter.CreateUpDownCounter<int>(
        "nnnmesh.agent.stale_meters", "{meter}", "Circuits whose meter is silent, so that their stated base load applies.");

    public static UpDownCounter<int> ShortNeeds { get; } = Telemetry.Meter.CreateUpDownCounter<int>(
        "nnnmesh.agent.short_needs", "{device}", "Devices whose present or next need can no longer be met.");

    public static UpDownCounter<int> MissedNeeds { get; } = Telemetry.Meter.CreateUpDownCounter<int>(
        "nnnmesh.agent.missed_needs", "{device}", "Devices whose last window ended unmet, with none met since.");

    public static UpDownCounter<int> StaleSensors { get; } = Telemetry.Meter.CreateUpDownCounter<int>(
        "nnnmesh.agent.stale_sensors", "{device}", "Stores whose sensor is silent, so that their fallback applies.");

    public static UpDownCounter<int> HoldingAlone { get; } = Telemetry.Meter.CreateUpDownCounter<int>(
        "nnnmesh.agent.holding_alone", "{agent}", "Agents that keep a held target with no dispatcher.");

    public static Counter<long> HoldSwitches { get; } = Telemetry.Meter.CreateCounter<long>(
        "nnnmesh.agent.hold_switches", "{switch}", "Switches that the agent made to keep a held target with no dispatcher.");

    public static void CountLinks(int change, bool isCarried)
    {
        Links.Add(change);
        CarriedLinks.Add(isCarried ? change : 0);
        CountReconnects("peer", 0);
    }

    public static void CountReconnects(string to, int attempts) =>
        Reconnects.Add(attempts, new KeyValuePair<string, object?>("to", to));

    public static void CountUncommanded(RelayChange change) =>
        Uncommanded.Add(1, new KeyValuePair<string, object?>("cause", change.ToString().ToLowerInvariant()));
}
