using Microsoft.Extensions.Logging;
using NNNMesh.Core.Mesh.Devices;

namespace NNNMesh.Agent;

/// <summary>Everything that an agent logs. No event holds a device's cost.</summary>
internal static partial class AgentLog
{
    [LoggerMessage(LogLevel.Information, "Agent {Agent} has {DeviceCount} device(s), and its peers reach it at {Address}.")]
    public static partial void Started(this ILogger logger, string agent, int deviceCount, string address);

    [LoggerMessage(LogLevel.Warning, "Without --data this agent forgets its timers, overrides and lease when it restarts.")]
    public static partial void Forgetful(this ILogger logger);

    [LoggerMessage(LogLevel.Critical, "The agent stops, and leaves its relays as they are. {Reason}")]
    public static partial void CannotSave(this ILogger logger, string reason);

    [LoggerMessage(LogLevel.Critical, "Agent {Agent} has failed and stops, leaving its relays as they are.")]
    public static partial void Failed(this ILogger logger, Exception error, string agent);

    [LoggerMessage(LogLevel.Information, "Registered with the dispatcher at {Dispatcher}.")]
    public static partial void Registered(this ILogger logger, Uri dispatcher);

    [LoggerMessage(LogLevel.Warning, "Not connected to the dispatcher at {Dispatcher}, and trying again: {Reason}")]
    public static partial void NoDispatcher(this ILogger logger, Uri dispatcher, string reason);

    [LoggerMessage(LogLevel.Warning, "The dispatcher is silent, so this agent keeps the held target with its neighbours.")]
    public static partial void HoldingAlone(this ILogger logger);

    [LoggerMessage(LogLevel.Information, "No longer keeping a target alone: the dispatcher is back, or the hold is over.")]
    public static partial void NoLongerAlone(this ILogger logger);

    [LoggerMessage(LogLevel.Warning, "Cannot reach the peer {Peer} at {Address}, and trying again: {Reason}")]
    public static partial void NoPeer(this ILogger logger, string peer, string address, string reason);

    [LoggerMessage(LogLevel.Information, "The dispatcher carries the link to the peer {Peer} at {Address}, until either can dial the other.")]
    public static partial void LinkCarried(this ILogger logger, string peer, string address);

    [LoggerMessage(LogLevel.Debug, "The stream to the peer {Peer} ended: {Reason}")]
    public static partial void LinkEnded(this ILogger logger, string peer, string reason);

    [LoggerMessage(LogLevel.Debug, "Switched {DeviceId} {State}. Cause: {Cause}.")]
    public static partial void Switched(this ILogger logger, string deviceId, string state, SwitchCause cause);

    [LoggerMessage(LogLevel.Information, "Read the edited fleet file. The agent now has {DeviceCount} device(s).")]
    public static partial void FleetReloaded(this ILogger logger, int deviceCount);

    [LoggerMessage(LogLevel.Warning, "The edited fleet file is refused, and the devices stay as they were. {Reason}")]
    public static partial void FleetRefused(this ILogger logger, string reason);

    [LoggerMessage(
        LogLevel.Information,
        "Read the edited fleet and circuits. The agent now has {DeviceCount} device(s) and {CircuitCount} circuit(s).")]
    public static partial void CircuitsReloaded(this ILogger logger, int deviceCount, int circuitCount);

    [LoggerMessage(LogLevel.Warning, "The edit is refused, and the devices and circuits stay as they were. {Reason}")]
    public static partial void CircuitsRefused(this ILogger logger, string reason);

    [LoggerMessage(
        LogLevel.Information,
        "Read the edited files. The agent now has {DeviceCount} device(s), {NeedCount} need(s) and {StoreCount} store(s).")]
    public static partial void NeedsReloaded(this ILogger logger, int deviceCount, int needCount, int storeCount);

    [LoggerMessage(LogLevel.Warning, "The edit is refused, and the devices, circuits and needs stay as they were. {Reason}")]
    public static partial void NeedsRefused(this ILogger logger, string reason);

    [LoggerMessage(LogLevel.Warning, "{Warning}")]
    public static partial void FleetWarning(this ILogger logger, string warning);

    [LoggerMessage(LogLevel.Information, "{Caller} updated the device {DeviceId}.")]
    public static partial void DeviceUpdated(this ILogger logger, string caller, string deviceId);

    [LoggerMessage(LogLevel.Information, "Connected to the MQTT broker at {Broker}.")]
    public static partial void BrokerConnected(this ILogger logger, Uri broker);

    [LoggerMessage(LogLevel.Warning, "Not connected to the MQTT broker at {Broker}, and trying again: {Reason}")]
    public static partial void NoBroker(this ILogger logger, Uri broker, string reason);

    [LoggerMessage(LogLevel.Warning, "Not connected to the Modbus server {Server}, and trying again: {Reason}")]
    public static partial void NoGateway(this ILogger logger, string server, string reason);

    [LoggerMessage(LogLevel.Information, "Chargers may connect to {Url}.")]
    public static partial void ListeningForChargers(this ILogger logger, string url);

    [LoggerMessage(LogLevel.Warning, "Cannot listen for chargers on {Url}, and trying again: {Reason}")]
    public static partial void CannotListenForChargers(this ILogger logger, string url, string reason);

    [LoggerMessage(LogLevel.Information, "The charger {Identity} has connected.")]
    public static partial void ChargerConnected(this ILogger logger, string identity);

    [LoggerMessage(LogLevel.Warning, "Refused the charger {Identity} from {Peer}: {Reason}.")]
    public static partial void ChargerRefused(this ILogger logger, string identity, System.Net.IPAddress? peer, string reason);

    [LoggerMessage(LogLevel.Warning, "The charger {Identity} sent {Fault}. It is ignored.")]
    public static partial void ChargerMisspoke(this ILogger logger, string identity, string fault);

    [LoggerMessage(LogLevel.Warning, "An edited file for the chargers is refused, and the one before stays in use. {Reason}")]
    public static partial void ChargerFileRefused(this ILogger logger, string reason);

    [LoggerMessage(LogLevel.Warning, "At the relay of {DeviceId}, {Complaint}.")]
    public static partial void RelayComplains(this ILogger logger, string deviceId, string complaint);

    [LoggerMessage(LogLevel.Warning, "The relay of {DeviceId} {Fault}.")]
    public static partial void RelayFaulty(this ILogger logger, string deviceId, string fault);

    [LoggerMessage(LogLevel.Information, "The relay of {DeviceId} works again.")]
    public static partial void RelayRecovered(this ILogger logger, string deviceId);

    [LoggerMessage(LogLevel.Information, "The relay of {DeviceId} was found {State}.")]
    public static partial void RelayAdopted(this ILogger logger, string deviceId, string state);

    [LoggerMessage(LogLevel.Information, "The relay of {DeviceId} went {State} without a command.")]
    public static partial void RelayDrifted(this ILogger logger, string deviceId, string state);

    [LoggerMessage(LogLevel.Information, "The relay of {DeviceId} was switched {State} by hand, which counts as an override.")]
    public static partial void ButtonPressed(this ILogger logger, string deviceId, string state);

    [LoggerMessage(
        LogLevel.Warning,
        "{DeviceId} draws {DrawKw:0.###} kW but is listed at {ListedKw:0.###} kW. Dispatches use what it draws.")]
    public static partial void PowerDiffers(this ILogger logger, string deviceId, double drawKw, double listedKw);

    [LoggerMessage(LogLevel.Warning, "Shed {DeviceId}, to keep to the limits of the circuit {Circuit} and those above it.")]
    public static partial void Shed(this ILogger logger, string deviceId, string? circuit);

    [LoggerMessage(
        LogLevel.Error,
        "The circuit {Circuit} is overloaded by {ExcessKw:0.###} kW, and this agent has nothing more that it may shed.")]
    public static partial void Overloaded(this ILogger logger, string circuit, double excessKw);

    [LoggerMessage(LogLevel.Information, "The circuit {Circuit} is no longer overloaded.")]
    public static partial void OverloadEnded(this ILogger logger, string circuit);

    [LoggerMessage(
        LogLevel.Warning,
        "The meter on {Topic} is stale, so the circuit {Circuit} has its stated base load of {BaseKw:0.###} kW.")]
    public static partial void MeterStale(this ILogger logger, string topic, string circuit, double baseKw);

    [LoggerMessage(LogLevel.Information, "The meter on {Topic} is back, and gives the base load of the circuit {Circuit}.")]
    public static partial void MeterBack(this ILogger logger, string topic, string circuit);

    [LoggerMessage(LogLevel.Warning, "The meter on {Topic} sent a payload that is no number of watts. Those are ignored.")]
    public static partial void MeterUnreadable(this ILogger logger, string topic);

    [LoggerMessage(
        LogLevel.Warning,
        "The need of {DeviceId} can no longer be met: it can have {ReachableAmount:0.###} of {Amount:0.###} {Unit}.")]
    public static partial void NeedShort(
        this ILogger logger, string deviceId, double reachableAmount, double amount, string unit);

    [LoggerMessage(LogLevel.Warning, "The need of {DeviceId} was missed: its window has ended.")]
    public static partial void NeedMissed(this ILogger logger, string deviceId);

    [LoggerMessage(LogLevel.Warning, "The sensor of {DeviceId} is stale, so the device goes to its fallback.")]
    public static partial void SensorStale(this ILogger logger, string deviceId);

    [LoggerMessage(LogLevel.Information, "The sensor of {DeviceId} is back.")]
    public static partial void SensorBack(this ILogger logger, string deviceId);

    [LoggerMessage("{Count} more {What}.")]
    public static partial void MoreOfNeeds(this ILogger logger, LogLevel level, int count, string what);

    [LoggerMessage(
        LogLevel.Warning,
        "The sensor on {Topic} sent a payload that is neither a number nor JSON with one temperature. Those are ignored.")]
    public static partial void SensorUnreadable(this ILogger logger, string topic);
}
