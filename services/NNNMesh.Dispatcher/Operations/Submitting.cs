using Grpc.Core;
using NNNMesh.Core.Mesh.Dispatching;
using NNNMesh.Core.Mesh.History;
using NNNMesh.Dispatcher.Dispatching;

namespace NNNMesh.Dispatcher.Operations;

/// <summary>Hands a dispatch to the coordinator, and words its refusals for the caller.</summary>
internal static class Submitting
{
    /// <summary>Returns the dispatch as it stands. Only the loop may call this.</summary>
    public static DispatchEntry Submit(this CoordinatorHost host, DispatchAsked asked) => host.Handle(asked) switch
    {
        null => host.Coordinator.Recent.First(entry => entry.Origin == asked.Origin),
        RefusalKind.Released => throw Refusals.Of(
            StatusCode.Aborted, $"Tracking has ended, because {host.Coordinator.LastRelease!.Caller} released the fleet."),
        RefusalKind.QueueFull => throw Refusals.Of(
            StatusCode.ResourceExhausted, $"{DispatchQueue.MaxLength} dispatches are waiting already. Try again later."),
        RefusalKind.HistoryFull => throw Refusals.Of(
            StatusCode.ResourceExhausted, $"{host.Coordinator.Status(host.NowMs).HistoryFault} Nothing was switched.".TrimStart()),
        _ => throw LoopInbox.ShuttingDown(),
    };
}
