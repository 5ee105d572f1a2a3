using NNNMesh.Core.Input;
using NNNMesh.Protos.Dispatch.V1;

namespace NNNMesh.Dispatcher.Operations;

/// <summary>What the status says of the tracking streams. The history cannot tell it, as it keeps no superseded target.</summary>
internal sealed class TrackingNotes(TimeProvider time)
{
    private const int WindowSeconds = 300;
    private static readonly TimeSpan SignalPeriod = TimeSpan.FromSeconds(2);

    private readonly (long Second, int Count)[] lateSteps = new (long, int)[WindowSeconds];
    private readonly Lock gate = new();
    private (string DispatchId, SignalScale? Scale) last = ("", null);
    private (string DispatchId, SignalScale? Scale) beforeLast = ("", null);

    public long Now => time.GetTimestamp();

    public int LateStepCount
    {
        get
        {
            lock (gate)
            {
                return lateSteps.Where(bucket => bucket.Second > Second - WindowSeconds).Sum(bucket => bucket.Count);
            }
        }
    }

    private long Second => Now / time.TimestampFrequency;

    public static SignalScale? Checked(SignalScale? scale) =>
        scale is null ? null
        : (Limits.FigureFault(scale.BaseKw) ?? Limits.FigureFault(scale.RangeKw)) is { } fault ? throw new InputException($"The signal's base and range {fault}.", "signal_scale")
        : new SignalScale { BaseKw = scale.BaseKw, RangeKw = scale.RangeKw };

    public void Started(string dispatchId, SignalScale? scale)
    {
        lock (gate)
        {
            beforeLast = last;
            last = (dispatchId, scale);
        }
    }

    public void Ended(DispatchRecord step, long arrivedAt)
    {
        if (step.State == DispatchState.Completed && time.GetElapsedTime(arrivedAt) <= SignalPeriod)
        {
            return;
        }

        lock (gate)
        {
            var second = Second;
            ref var bucket = ref lateSteps[second % WindowSeconds];
            bucket = (second, bucket.Second == second ? bucket.Count + 1 : 1);
        }
    }

    /// <summary>The scale that came with a dispatch, if it is one of the last two tracked steps: one may be running.</summary>
    public SignalScale? ScaleOf(DispatchRecord? dispatch)
    {
        lock (gate)
        {
            return dispatch?.Id == last.DispatchId ? last.Scale : dispatch?.Id == beforeLast.DispatchId ? beforeLast.Scale : null;
        }
    }
}
