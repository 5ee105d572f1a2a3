using Grpc.Core;
using NNNMesh.Client.Transport;
using NNNMesh.Dispatcher.Needs;
using NNNMesh.Dispatcher.Operations;
using NNNMesh.Hosting.Serving;
using NNNMesh.Protos.Dispatch.V1;

namespace NNNMesh.Dispatcher.Rpc;

/// <summary>The operators' API. Each method names the caller and hands over to the operations.</summary>
internal sealed class DispatchRpc(DispatchOperations dispatches, FleetOperations fleet, NeedOperations needs)
    : DispatchService.DispatchServiceBase
{
    public static readonly string[] ReadOnlyMethods =
    [
        nameof(GetDispatch), nameof(ListDispatches), nameof(WatchDispatches),
        nameof(GetStatus), nameof(ListAgents), nameof(ListDevices), nameof(ListCircuits), nameof(GetDevice), nameof(ListNeeds),
    ];

    public override Task Dispatch(DispatchRequest request, IServerStreamWriter<DispatchResponse> responseStream, ServerCallContext context)
    {
        var timeLeft = context.Deadline == DateTime.MaxValue ? (TimeSpan?)null : context.Deadline - DateTime.UtcNow;
        var caller = CallerOf(context) with { TimeLeft = timeLeft };
        return WriteAllAsync(dispatches.DispatchAsync(caller, request, context.CancellationToken), responseStream, context);
    }

    public override Task Track(IAsyncStreamReader<TrackRequest> requestStream, IServerStreamWriter<TrackResponse> responseStream, ServerCallContext context)
    {
        var responses = dispatches.TrackAsync(CallerOf(context), requestStream.ReadAllAsync(), context.CancellationToken);
        return WriteAllAsync(responses, responseStream, context);
    }

    public override Task GetDispatch(GetDispatchRequest request, IServerStreamWriter<GetDispatchResponse> responseStream, ServerCallContext context) =>
        WriteAllAsync(dispatches.GetDispatchAsync(CallerOf(context), request, context.CancellationToken), responseStream, context);

    public override Task<ListDispatchesResponse> ListDispatches(ListDispatchesRequest request, ServerCallContext context) =>
        dispatches.ListDispatchesAsync(CallerOf(context), request, context.CancellationToken);

    // The headers tell the client that it is subscribed, before there is any news.
    public override Task WatchDispatches(WatchDispatchesRequest request, IServerStreamWriter<WatchDispatchesResponse> responseStream, ServerCallContext context)
    {
        Task SubscribedAsync() => context.WriteResponseHeadersAsync([]);
        var news = dispatches.WatchDispatchesAsync(CallerOf(context), request, SubscribedAsync, context.CancellationToken);
        return WriteAllAsync(news, responseStream, context);
    }

    public override Task<CancelDispatchResponse> CancelDispatch(CancelDispatchRequest request, ServerCallContext context) =>
        dispatches.CancelDispatchAsync(CallerOf(context), request, context.CancellationToken);

    public override Task<GetStatusResponse> GetStatus(GetStatusRequest request, ServerCallContext context) =>
        fleet.GetStatusAsync(CallerOf(context), request, context.CancellationToken);

    public override Task<ListAgentsResponse> ListAgents(ListAgentsRequest request, ServerCallContext context) =>
        fleet.ListAgentsAsync(CallerOf(context), request, context.CancellationToken);

    public override Task<ListDevicesResponse> ListDevices(ListDevicesRequest request, ServerCallContext context) =>
        fleet.ListDevicesAsync(CallerOf(context), request, context.CancellationToken);

    public override Task<ListCircuitsResponse> ListCircuits(ListCircuitsRequest request, ServerCallContext context) =>
        fleet.ListCircuitsAsync(CallerOf(context), request, context.CancellationToken);

    public override Task<GetDeviceResponse> GetDevice(GetDeviceRequest request, ServerCallContext context) =>
        fleet.GetDeviceAsync(CallerOf(context), request, context.CancellationToken);

    public override Task<OverrideDeviceResponse> OverrideDevice(OverrideDeviceRequest request, ServerCallContext context) =>
        fleet.OverrideDeviceAsync(CallerOf(context), request, context.CancellationToken);

    public override Task<ClearDeviceFaultResponse> ClearDeviceFault(ClearDeviceFaultRequest request, ServerCallContext context) =>
        fleet.ClearDeviceFaultAsync(CallerOf(context), request, context.CancellationToken);

    public override Task<ListNeedsResponse> ListNeeds(ListNeedsRequest request, ServerCallContext context) =>
        needs.ListNeedsAsync(CallerOf(context), request, context.CancellationToken);

    public override Task<SetNeedResponse> SetNeed(SetNeedRequest request, ServerCallContext context) =>
        needs.SetNeedAsync(CallerOf(context), request, context.CancellationToken);

    public override Task<ClearNeedResponse> ClearNeed(ClearNeedRequest request, ServerCallContext context) =>
        needs.ClearNeedAsync(CallerOf(context), request, context.CancellationToken);

    public override Task<ReleaseFleetResponse> ReleaseFleet(ReleaseFleetRequest request, ServerCallContext context) =>
        fleet.ReleaseFleetAsync(CallerOf(context), context.CancellationToken);

    public override Task<ForgetAgentResponse> ForgetAgent(ForgetAgentRequest request, ServerCallContext context) =>
        fleet.ForgetAgentAsync(CallerOf(context), request, context.CancellationToken);

    // Without certificates nobody is known, and everyone may operate.
    private static Caller CallerOf(ServerCallContext context) => new(context.CallerName(), context.Caller()?.Role ?? Role.Operator);

    private static async Task WriteAllAsync<T>(IAsyncEnumerable<T> responses, IServerStreamWriter<T> stream, ServerCallContext context)
    {
        try
        {
            await foreach (var response in responses)
            {
                await stream.WriteAsync(response, context.CancellationToken);
            }
        }
        catch (Exception error) when (error is IOException or InvalidOperationException && context.CancellationToken.IsCancellationRequested)
        {
            throw new OperationCanceledException(context.CancellationToken);
        }
    }
}
