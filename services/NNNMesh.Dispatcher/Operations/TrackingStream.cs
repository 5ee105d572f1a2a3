using System.Runtime.CompilerServices;
using Grpc.Core;
using NNNMesh.Dispatcher.Dispatching;
using NNNMesh.Protos.Dispatch.V1;
using DispatchRequest = NNNMesh.Core.Mesh.Dispatching.DispatchRequest;

namespace NNNMesh.Dispatcher.Operations;

/// <summary>Follows one caller's targets. At most one is with the coordinator and one waits, so a slow mesh works on the newest.</summary>
internal sealed class TrackingStream(MeshLoop loop, TrackingNotes notes, Caller caller)
{
    private const string SupersededReason = "A newer target came before this one had started.";

    private (Target Target, OpenDispatch Dispatch)? submitted;
    private Target? waiting;
    private Release? releaseAtStart;

    public async IAsyncEnumerable<TrackResponse> RunAsync(
        IAsyncEnumerable<TrackRequest> requests, CancellationToken stopping, [EnumeratorCancellation] CancellationToken cancellation)
    {
        releaseAtStart = await loop.RunAsync(mesh => mesh.LastRelease, cancellation);
        using var ended = CancellationTokenSource.CreateLinkedTokenSource(stopping, cancellation);
        await using var targets = requests.GetAsyncEnumerator(ended.Token);
        var arrival = (Task<bool>?)targets.MoveNextAsync().AsTask();
        try
        {
            while (arrival is not null || submitted is not null)
            {
                await Task.WhenAny(new Task?[] { submitted?.Dispatch.Ended, arrival }.OfType<Task>()).WaitAsync(cancellation);
                IEnumerable<TrackResponse> replies = [];
                if (submitted is { Dispatch.Ended.IsCompleted: true } done)
                {
                    submitted = null;
                    notes.Ended((await done.Dispatch.Ended).Dispatch.Record, done.Target.ArrivedAt);
                    replies = Replies(done.Target, await done.Dispatch.Ended);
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
        var earlier = waiting;
        var detail = ShareMapping.DetailOf(request.DeviceDetail, DeviceDetail.None);
        waiting = new Target(request.Step, order, RequestMapping.RecordOf(request.Settings, caller), detail, TrackingNotes.Checked(request.SignalScale), notes.Now);
        if (submitted is { Dispatch: var dispatch })
        {
            await loop.RunAsync(mesh => dispatch.State == DispatchState.Queued && mesh.Desk.Withdraw(dispatch, DispatchState.Superseded, SupersededReason), cancellation);
        }

        if (earlier is null)
        {
            return [];
        }

        (earlier.Record.State, earlier.Record.Reason) = (DispatchState.Superseded, SupersededReason);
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
        (submitted, waiting) = ((target, await loop.RunAsync(Submit, cancellation)), null);
        notes.Started(submitted.Value.Dispatch.Id, target.Scale);

        OpenDispatch Submit(MeshState mesh) => mesh.LastRelease == releaseAtStart
            ? mesh.Desk.Submit(target.Request, target.Record, traceParent: "")
            : throw Refusals.Of(StatusCode.Aborted, $"Tracking has ended, because {mesh.LastRelease!.Caller} released the fleet.");
    }

    private sealed record Target(long Step, DispatchRequest Request, DispatchRecord Record, DeviceDetail Detail, SignalScale? Scale, long ArrivedAt);
}
