using Microsoft.Extensions.Logging;

namespace NNNMesh.OpenAdr;

/// <summary>Everything that the client logs. No event holds a secret or a token.</summary>
internal static partial class VenLog
{
    [LoggerMessage(LogLevel.Information, "Following the programme {Program} at {Vtn}.")]
    public static partial void Started(this ILogger logger, string program, Uri vtn);

    [LoggerMessage(LogLevel.Warning, "Without --data this client forgets its events and readings when it restarts.")]
    public static partial void Forgetful(this ILogger logger);

    [LoggerMessage(LogLevel.Error, "The state cannot be saved, so a restart would forget it. {Reason}")]
    public static partial void CannotSave(this ILogger logger, string reason);

    [LoggerMessage(LogLevel.Warning, "The poll failed, and the known timeline runs on. {Reason}")]
    public static partial void NoVtn(this ILogger logger, string reason);

    [LoggerMessage(LogLevel.Information, "The server answers again.")]
    public static partial void VtnBack(this ILogger logger);

    [LoggerMessage(LogLevel.Warning, "{Remark}")]
    public static partial void Remark(this ILogger logger, string remark);

    [LoggerMessage(LogLevel.Information, "The programme now has {EventCount} event(s).")]
    public static partial void TimelineChanged(this ILogger logger, int eventCount);

    [LoggerMessage(LogLevel.Warning, "The dispatcher cannot be used, and is tried again: {Reason}")]
    public static partial void NoDispatcher(this ILogger logger, string reason);

    [LoggerMessage(LogLevel.Information, "The dispatcher answers again.")]
    public static partial void DispatcherBack(this ILogger logger);

    [LoggerMessage(LogLevel.Information, "The event {EventId} asks: {Goal}. The fleet is at {Power}, by dispatch {DispatchId}.")]
    public static partial void Dispatched(this ILogger logger, string eventId, string goal, string power, string dispatchId);

    [LoggerMessage(LogLevel.Warning, "The event {EventId} asks: {Goal}. The fleet can come no nearer than {Power}.")]
    public static partial void LimitBroken(this ILogger logger, string eventId, string goal, string power);

    [LoggerMessage(LogLevel.Information, "Released the fleet: no event needs it.")]
    public static partial void Released(this ILogger logger);

    [LoggerMessage(LogLevel.Warning, "An operator has taken the fleet. Only limits are kept until another target is asked.")]
    public static partial void Yielded(this ILogger logger);

    [LoggerMessage(LogLevel.Information, "Sent the report {Name} for the event {EventId}.")]
    public static partial void Reported(this ILogger logger, string name, string eventId);

    [LoggerMessage(LogLevel.Warning, "The report {Name} for the event {EventId} was refused, and is dropped. {Reason}")]
    public static partial void ReportRefused(this ILogger logger, string name, string eventId, string reason);

    [LoggerMessage(LogLevel.Warning, "A report could not be sent, and is tried again. {Reason}")]
    public static partial void CannotReport(this ILogger logger, string reason);
}
