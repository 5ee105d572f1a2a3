using System.Diagnostics;
using Microsoft.Extensions.Logging;
using NNNMesh.Client.Transport;
using NNNMesh.Core.Methods;
using NNNMesh.Protos.Dispatch.V1;
using NNNMesh.Protos.Mapping;

namespace NNNMesh.Dispatcher.Dispatching;

/// <summary>The span of one dispatch, with one for each stage. They hold no cost or price, since in a small fleet those are a device's own.</summary>
internal sealed class DispatchTrace
{
    /// <summary>The paper's methods can take thousands of stages.</summary>
    private const int MaxStageSpans = 200;

    private readonly Activity? span;
    private DateTimeOffset stageBegan;
    private int stageSpans;

    public DispatchTrace(string id, DispatchSettings settings, string traceParent)
    {
        span = Telemetry.StartSpan("dispatch", traceParent);
        span?.SetTag("nnnmesh.dispatch.id", id)
            .SetTag("nnnmesh.method", settings.Method.ToCore(Method.NnnDFast).Name())
            .SetTag("nnnmesh.target_kw", settings.TargetKw)
            .SetTag("nnnmesh.dry_run", settings.DryRun);

        // The loop goes on to other work, which must not count as this span's.
        Activity.Current = null;
        TraceParent = span?.Id ?? "";
        TraceId = span?.TraceId.ToHexString() ?? "";
    }

    public string TraceParent { get; }

    public string TraceId { get; }

    public void BeginAttempt() => stageBegan = DateTimeOffset.UtcNow;

    public void EndStage(Stage stage)
    {
        if (span is { IsAllDataRequested: true } && stageSpans++ < MaxStageSpans)
        {
            using var stageSpan = Telemetry.Source.StartActivity("stage", ActivityKind.Internal, span.Context, startTime: stageBegan);
            stageSpan?.SetTag("nnnmesh.stage.number", stage.Number)
                .SetTag("nnnmesh.stage.kind", stage.Kind.Name())
                .SetTag("nnnmesh.attempt", stage.Attempt)
                .SetTag("nnnmesh.rounds", stage.Rounds)
                .SetTag("nnnmesh.mismatch_kw", stage.MismatchKw);
            stageBegan = DateTimeOffset.UtcNow;
        }
    }

    /// <summary>Ends the span, and logs the ending inside it so that the line carries the trace id.</summary>
    public void End(DispatchRecord record, ILogger logger)
    {
        Activity.Current = span;
        span?.SetTag("nnnmesh.dispatch.state", record.State.Name());
        if (record is { Outcome: { } outcome, Effort: { } effort, Delivery: { } delivery })
        {
            span?.SetTag("nnnmesh.hosts", effort.Hosts)
                .SetTag("nnnmesh.rounds", effort.Rounds)
                .SetTag("nnnmesh.gap", outcome.Gap)
                .SetTag("nnnmesh.mismatch_kw", outcome.MismatchKw)
                .SetTag("nnnmesh.missing_devices", delivery.MissingCount);
            logger.Completed(record.Id, record.Caller, outcome.PowerKw, outcome.TargetKw, delivery.MissingCount, delivery.UnacknowledgedCount);
        }
        else if (record.State != DispatchState.Superseded)
        {
            span?.SetStatus(ActivityStatusCode.Error, record.State.Name());
            logger.NotCompleted(record.Id, record.Caller, record.State, record.Reason);
        }

        span?.Dispose();
        Activity.Current = null;
    }
}
