using Microsoft.Extensions.Logging;
using NNNMesh.Dispatcher.History.Postgres;
using NNNMesh.Protos.Dispatch.V1;

namespace NNNMesh.Dispatcher;

internal static partial class DispatcherLog
{
    [LoggerMessage(LogLevel.Information, "Agent {Agent} registered with {DeviceCount} devices.")]
    public static partial void Registered(this ILogger logger, string agent, int deviceCount);

    [LoggerMessage(LogLevel.Warning, "Agent {Agent} {Reason}.")]
    public static partial void Excluded(this ILogger logger, string agent, string reason);

    [LoggerMessage(LogLevel.Information, "Dispatch {Id} for {Caller} completed: {PowerKw} kW for a target of {TargetKw} kW, {MissingCount} devices missing, {UnacknowledgedCount} unacknowledged.")]
    public static partial void Completed(this ILogger logger, string id, string caller, double powerKw, double targetKw, int missingCount, int unacknowledgedCount);

    [LoggerMessage(LogLevel.Warning, "Dispatch {Id} for {Caller} ended as {State}. {Reason}")]
    public static partial void NotCompleted(this ILogger logger, string id, string caller, DispatchState state, string reason);

    [LoggerMessage(LogLevel.Information, "Dispatch {Id} is reconciled with agent {Agent}.")]
    public static partial void Reconciled(this ILogger logger, string id, string agent);

    [LoggerMessage(LogLevel.Information, "Agent {Agent} held the target of {Id} alone for {Seconds} s, and made {SwitchCount} switch(es).")]
    public static partial void HeldAlone(this ILogger logger, string agent, string id, long seconds, int switchCount);

    [LoggerMessage(LogLevel.Information, "{Caller} set device {Device} to {Mode}.")]
    public static partial void Overrode(this ILogger logger, string caller, string device, Core.Fleets.DeviceMode mode);

    [LoggerMessage(LogLevel.Information, "{Caller} cleared the fault of device {Device}.")]
    public static partial void ClearedFault(this ILogger logger, string caller, string device);

    [LoggerMessage(LogLevel.Information, "{Caller} asked that device {Device} get {Amount} {Unit}.")]
    public static partial void AskedNeed(this ILogger logger, string caller, string device, double amount, string unit);

    [LoggerMessage(LogLevel.Information, "{Caller} cleared the need of device {Device}.")]
    public static partial void ClearedNeed(this ILogger logger, string caller, string device);

    [LoggerMessage(LogLevel.Information, "{Caller} released the fleet.")]
    public static partial void Released(this ILogger logger, string caller);

    [LoggerMessage(LogLevel.Information, "{Caller} removed agent {Agent}.")]
    public static partial void Forgot(this ILogger logger, string caller, string agent);

    [LoggerMessage(LogLevel.Error, "Nothing can be dispatched. {Reason}")]
    public static partial void HistoryFailed(this ILogger logger, string reason);

    [LoggerMessage(LogLevel.Information, "The history can be written again.")]
    public static partial void HistoryRecovered(this ILogger logger);

    [LoggerMessage(LogLevel.Warning, "Circuit {Circuit} is overloaded: {LoadKw} kW against a limit of {LimitKw} kW.")]
    public static partial void OverloadBegan(this ILogger logger, string circuit, double loadKw, double limitKw);

    [LoggerMessage(LogLevel.Information, "Circuit {Circuit} is no longer overloaded.")]
    public static partial void OverloadEnded(this ILogger logger, string circuit);

    [LoggerMessage(LogLevel.Warning, "Besides those named, the number of overloaded circuits is now {Count}.")]
    public static partial void MoreOverloads(this ILogger logger, int count);

    [LoggerMessage(LogLevel.Warning, "The agents' circuits are at fault. {Reason}")]
    public static partial void CircuitsFailed(this ILogger logger, string reason);

    [LoggerMessage(LogLevel.Information, "The agents agree about their circuits again.")]
    public static partial void CircuitsRecovered(this ILogger logger);

    [LoggerMessage(LogLevel.Warning, "The need of device {Device} is at risk: {Reason}.")]
    public static partial void RiskBegan(this ILogger logger, string device, string reason);

    [LoggerMessage(LogLevel.Information, "The need of device {Device} is no longer at risk.")]
    public static partial void RiskEnded(this ILogger logger, string device);

    [LoggerMessage(LogLevel.Warning, "The need of device {Device} was missed.")]
    public static partial void NeedMissed(this ILogger logger, string device);

    [LoggerMessage(LogLevel.Warning, "Besides those named, the number of needs at risk is now {Count}.")]
    public static partial void MoreRisks(this ILogger logger, int count);

    [LoggerMessage(LogLevel.Information, "This dispatcher leads, in term {Term} on {Database}.")]
    public static partial void Leading(this ILogger logger, long term, DatabaseAddress database);

    [LoggerMessage(LogLevel.Information, "This dispatcher stands by. The one on {Leader} leads, in term {Term}.")]
    public static partial void StandingBy(this ILogger logger, string leader, long term);

    [LoggerMessage(LogLevel.Warning, "Term {Term} is over: another dispatcher has taken the lead.")]
    public static partial void Deposed(this ILogger logger, long term);

    [LoggerMessage(LogLevel.Warning, "This dispatcher cannot stand for leader, and keeps trying. {Reason}")]
    public static partial void CannotStand(this ILogger logger, string reason);

    [LoggerMessage(LogLevel.Warning, "This dispatcher cannot renew its lead, and dispatches nothing until it can. {Reason}")]
    public static partial void CannotRenew(this ILogger logger, string reason);

    [LoggerMessage(LogLevel.Warning, "Without --data the history and the roster are lost when the dispatcher stops.")]
    public static partial void HistoryInMemory(this ILogger logger);
}
