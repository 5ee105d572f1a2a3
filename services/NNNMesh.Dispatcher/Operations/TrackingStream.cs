using System.Runtime.CompilerServices;
using NNNMesh.Core.Input;
using NNNMesh.Core.Mesh.Dispatching;
using NNNMesh.Dispatcher.Dispatching;
using NNNMesh.Protos.Dispatch.V1;
using DispatchRequest = NNNMesh.Core.Mesh.Dispatching.DispatchRequest;

namespace NNNMesh.Dispatcher.Operations;

/// <summary>Follows one caller's targets. At most one is with the coordinator and one waits, so a slow mesh works on the newest.</summary>
internal sealed class TrackingStream(LoopInbox loop, TrackingNotes notes, Caller caller)
{
    private (Target Target, string Id, Task<Ending> Ended)? submitted;
    private Target? waiting;
    private int releaseCount;

    public async IAsyncEnumerable<TrackResponse> RunAsync(
        IAsyncEnumerable<TrackRequest> requests, CancellationToken stopping, [EnumeratorCancellation] CancellationToken cancellation)
    {
        releaseCount = await loop.RunAsync(host => host.Coordinator.ReleaseCount, cancellation);
        using var ended = CancellationTokenSource.CreateLinkedTokenSource(stopping, cancellation);
        await using var targets = requests.GetAsyncEnumerator(ended.Token);
        var arrival = (Task<bool>?)targets.MoveNextAsync().AsTask();
        try
        {
            while (arrival is not null || submitted is not null)
            {
                await Task.WhenAny(new Task?[] { submitted?.Ended, arrival }.OfType<Task>()).WaitAsync(cancellation);
                IEnumerable<TrackResponse> replies = [];
                if (submitted is { Ended.IsCompleted: true } done)
                {
                    submitted = null;
                    var ending = await done.Ended;
                    notes.Ended(ending.Dispatch.Record, done.Target.ArrivedAt);
                    replies = Replies(done.Target, ending);
                }
                else if (await arrival!)
                {
                    replies = await TakeAsync(targets.Current, cancellation);
                    arrival = targets.MoveNextAsync().AsTask();
                }
                else
                {
                    arrival = null;
                }

                foreach (var reply in replies)
                {
                    yield return reply;
                }

                await SubmitAsync(cancellation);
            }
        }
        finally
        {
            await ended.CancelAsync();
            await (arrival ?? Task.CompletedTask).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private static IEnumerable<TrackResponse> Replies(Target target, Ending ending) =>
        ShareMapping.ToWire(ending.Dispatch.Shares, target.Detail).Select(share => new TrackResponse { Step = target.Step, Share = share })
            .Append(new TrackResponse { Step = target.Step, Result = ending.Dispatch.Record });

    private async Task<IEnumerable<TrackResponse>> TakeAsync(TrackRequest request, CancellationToken cancellation)
    {
        var order = RequestMapping.ToCore(request.Settings, caller) with { Warm = true };
        if (order.HoldMs > 0)
        {
            throw new InputException("A step of a signal cannot hold its target.", "settings.hold_seconds");
        }

        var earlier = waiting;
        var detail = ShareMapping.DetailOf(request.DeviceDetail, DeviceDetail.None);
        var record = RequestMapping.RecordOf(request.Settings, caller);
        waiting = new Target(request.Step, order, record, detail, TrackingNotes.Checked(request.SignalScale), notes.Now);
        if (submitted is { Id: var id })
        {
            await loop.RunAsync(host => host.Handle(new SupersedeAsked(id)), cancellation);
        }

        if (earlier is null)
        {
            return [];
        }

        earlier.Record.State = DispatchState.Superseded;
        earlier.Record.Reason = Coordinator.SupersededReason;
        notes.Ended(earlier.Record, earlier.ArrivedAt);
        return [new TrackResponse { Step = earlier.Step, Result = earlier.Record }];
    }

    private async Task SubmitAsync(CancellationToken cancellation)
    {
        if (submitted is not null || waiting is not { } target)
        {
            return;
        }

        // Each step is a trace of its own, since a stream may last for days.
        var step = new DispatchNotes(target.Record, traceParent: "");
        var asked = new DispatchAsked(target.Request, step) { ReleaseCount = releaseCount };
        var entry = await loop.RunAsync(host => host.Submit(asked), cancellation);
        submitted = (target, entry.Id, step.Answered);
        waiting = null;
        notes.Started(entry.Id, target.Scale);
    }

    private sealed record Target(long Step, DispatchRequest Request, DispatchRecord Record, DeviceDetail Detail, SignalScale? Scale, long ArrivedAt);
}
