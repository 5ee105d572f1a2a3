using System.Diagnostics;
using System.Threading.Channels;

namespace NNNMesh.Cli.Tracking;

/// <summary>One value of a signal, at a time counted from the first. A lead-in comes before 0.</summary>
internal readonly record struct SignalStep(double TimeSeconds, double Value);

/// <summary>Hands out a signal's steps as they fall due.</summary>
/// <param name="steps">Enumerating them may block.</param>
internal sealed class SignalFeed(IEnumerable<SignalStep> steps, double stepSeconds, double? speed, int? count = null)
{
    private const int MaxWaitingSteps = 4096;

    private readonly Channel<SignalStep> due = Channel.CreateBounded<SignalStep>(MaxWaitingSteps);

    /// <summary>Signal seconds to a real one. Infinite to go step by step without waiting, and null for live steps, which are due as they come.</summary>
    public double? Speed => speed;

    /// <summary>The number of steps, when it is known.</summary>
    public int? Count => count;

    /// <summary>A step to dispatch before the clock starts, which then starts at that step's time.</summary>
    public SignalStep? LeadIn { get; init; }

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

    private void Feed(CancellationToken cancellation)
    {
        try
        {
            var (clock, startSeconds) = (new Stopwatch(), LeadIn?.TimeSeconds ?? 0);
            foreach (var step in steps)
            {
                clock.Start();
                while (((step.TimeSeconds - startSeconds) / speed) - clock.Elapsed.TotalSeconds is > 0 and var waitSeconds)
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
