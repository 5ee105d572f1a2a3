using System.Diagnostics;
using System.Threading.Channels;
using NNNMesh.Files.Signals;

namespace NNNMesh.Cli.Tracking;

/// <summary>One value of a signal, at a time counted from the first. A lead-in comes before 0.</summary>
internal readonly record struct SignalStep(double TimeSeconds, double Value)
{
    /// <summary>It only repeats the last value inside a gap.</summary>
    public bool IsFiller { get; init; }

    public bool IsScored => TimeSeconds >= 0 && !IsFiller;
}

/// <summary>Hands out a signal's steps as they fall due.</summary>
/// <param name="steps">Enumerating them may block.</param>
internal sealed class SignalFeed(IEnumerable<SignalStep> steps, double stepSeconds, double? speed, int? count = null)
{
    private const int MaxWaitingSteps = 4096;

    /// <summary>A longer gap is crossed in longer strides.</summary>
    private const int MostFillersInGap = 1000;

    private readonly Channel<SignalStep> due = Channel.CreateBounded<SignalStep>(MaxWaitingSteps);

    /// <summary>Signal seconds to a real one. Infinite to go step by step without waiting, and null for live steps, which are due as they come.</summary>
    public double? Speed => speed;

    /// <summary>The number of steps, when it is known.</summary>
    public int? Count => count;

    /// <summary>A step to dispatch before the clock starts, which then starts at that step's time.</summary>
    public SignalStep? LeadIn { get; init; }

    public double FirstSeconds => LeadIn?.TimeSeconds ?? 0;

    /// <summary>The usual time between two steps.</summary>
    public double StepSeconds => stepSeconds;

    /// <summary>The first value's time, as a file gives it.</summary>
    public SignalBegin Begin { get; init; }

    /// <summary>When the last step ends, if that is known.</summary>
    public double? EndSeconds { get; init; }

    /// <summary>Repeats the last value through a gap. A clock that jumped over it would let needs miss their turn.</summary>
    public bool FillsGaps { get; set; }

    /// <summary>The real time that a step may take without being late.</summary>
    public double PeriodSeconds => stepSeconds / (KeepsTime ? speed ?? 1 : 1);

    /// <summary>Whether time passes while a step is dispatched, so that a newer one can supersede one that waits.</summary>
    public bool KeepsTime => speed != double.PositiveInfinity;

    /// <summary>Starts the clock.</summary>
    public ChannelReader<SignalStep> Start(CancellationToken cancellation)
    {
        // A thread of its own, since a read of standard input can be neither awaited nor cancelled.
        new Thread(() => Feed(cancellation)) { IsBackground = true }.Start();
        return due.Reader;
    }

    private IEnumerable<SignalStep> WithFillers()
    {
        SignalStep? previous = null;
        foreach (var step in steps)
        {
            var gapSeconds = step.TimeSeconds - previous?.TimeSeconds ?? 0;
            if (previous is { } last && gapSeconds > SignalReader.GapFactor * stepSeconds)
            {
                var strides = (int)Math.Min(MostFillersInGap + 1, Math.Ceiling(gapSeconds / stepSeconds));
                for (var stride = 1; stride < strides; stride++)
                {
                    yield return last with { TimeSeconds = last.TimeSeconds + (gapSeconds * stride / strides), IsFiller = true };
                }
            }

            previous = step;
            yield return step;
        }
    }

    private void Feed(CancellationToken cancellation)
    {
        try
        {
            var clock = new Stopwatch();
            foreach (var step in FillsGaps ? WithFillers() : steps)
            {
                clock.Start();
                while (((step.TimeSeconds - FirstSeconds) / speed) - clock.Elapsed.TotalSeconds is > 0 and var waitSeconds)
                {
                    Task.Delay(TimeSpan.FromSeconds(Math.Clamp(waitSeconds, 0.001, 3600)), cancellation).Wait(cancellation);
                }

                due.Writer.WriteAsync(step, cancellation).AsTask().Wait(cancellation);
            }

            due.Writer.Complete();
        }
        catch (Exception error)
        {
            due.Writer.Complete(error.GetBaseException());
        }
    }
}
