using Grpc.Core;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Routing;
using NNNMesh.Dispatcher.Needs;
using NNNMesh.Dispatcher.Operations;
using NNNMesh.Dispatcher.WebConsole.Security;
using NNNMesh.Dispatcher.WebConsole.Views;
using NNNMesh.Files.Text;
using NNNMesh.Protos.Dispatch.V1;
using NNNMesh.Protos.Type.V1;

namespace NNNMesh.Dispatcher.WebConsole;

/// <summary>What the page reads and does. The routes only translate: the checks, roles included, are the operations' own.</summary>
internal static class FleetRoutes
{
    public static void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGet("/live", (Visitor visitor, LiveReader live, CancellationToken cancellation, long afterMs = 0, int spanSeconds = 300) =>
            live.ReadAsync(visitor.Caller, afterMs, spanSeconds, cancellation));
        routes.MapGet("/devices", ListDevicesAsync);
        routes.MapGet("/circuits", ListCircuitsAsync);
        routes.MapGet("/needs", ListNeedsAsync);
        routes.MapGet("/dispatches", ListDispatchesAsync);
        routes.MapGet("/dispatch", GetDispatchAsync);
        routes.MapGet("/target", (Visitor _, string text = "") =>
            PowerText.TryParseKw(text, out var targetKw, out var fault) ? new ParsedTarget(targetKw, null) : new ParsedTarget(null, $"The target {fault}"));

        routes.MapPost("/dispatches", DispatchAsync);
        routes.MapPost("/overrides", OverrideAsync);
        routes.MapPost("/cleared-faults", ClearFaultAsync);
        routes.MapPost("/release", (Visitor visitor, FleetOperations operations, CancellationToken cancellation) =>
            operations.ReleaseFleetAsync(visitor.Caller, cancellation));
    }

    private static Task<ListDevicesResponse> ListDevicesAsync(
        Visitor visitor, FleetOperations operations, CancellationToken cancellation,
        string search = "", DeviceFilter filter = DeviceFilter.Unspecified, string agent = "", string circuit = "",
        int pageSize = 0, string pageToken = "")
    {
        var request = new ListDevicesRequest
        {
            Search = search,
            Filter = filter,
            Agent = agent,
            Circuit = circuit,
            PageSize = pageSize,
            PageToken = pageToken,
        };
        return operations.ListDevicesAsync(visitor.Caller, request, cancellation);
    }

    private static Task<ListCircuitsResponse> ListCircuitsAsync(
        Visitor visitor, FleetOperations operations, CancellationToken cancellation,
        string search = "", CircuitFilter filter = CircuitFilter.Unspecified, string within = "", int levels = 0,
        int pageSize = 0, string pageToken = "")
    {
        var request = new ListCircuitsRequest
        {
            Search = search,
            Filter = filter,
            Within = within,
            Levels = levels,
            PageSize = pageSize,
            PageToken = pageToken,
        };
        return operations.ListCircuitsAsync(visitor.Caller, request, cancellation);
    }

    private static Task<ListNeedsResponse> ListNeedsAsync(
        Visitor visitor, NeedOperations operations, CancellationToken cancellation,
        string search = "", NeedFilter filter = NeedFilter.Unspecified, int pageSize = 0, string pageToken = "")
    {
        var request = new ListNeedsRequest
        {
            Search = search,
            Filter = filter,
            AtRiskFirst = true,
            PageSize = pageSize,
            PageToken = pageToken,
        };
        return operations.ListNeedsAsync(visitor.Caller, request, cancellation);
    }

    private static async Task<ListDispatchesResponse> ListDispatchesAsync(
        Visitor visitor, DispatchOperations operations, CancellationToken cancellation,
        int pageSize = 0, string pageToken = "")
    {
        var request = new ListDispatchesRequest { PageSize = pageSize, PageToken = pageToken };
        return Brief.Of(await operations.ListDispatchesAsync(visitor.Caller, request, cancellation));
    }

    private static async Task<DispatchDetail> GetDispatchAsync(
        Visitor visitor, DispatchOperations operations, string id, CancellationToken cancellation)
    {
        var parts = await operations.GetDispatchAsync(visitor.Caller, new() { Id = id, DeviceDetail = DeviceDetail.None }, cancellation)
            .Where(part => part.Share is null).ToListAsync(cancellation);
        return new DispatchDetail(parts[^1].Record, [.. parts.Select(part => part.Stage).OfType<Stage>()]);
    }

    /// <summary>A dispatch that fails has a record too, which says why.</summary>
    private static async Task<DispatchRecord> DispatchAsync(
        Visitor visitor, DispatchOperations operations, TargetOrder order, CancellationToken cancellation)
    {
        var settings = new DispatchSettings { TargetKw = order.TargetKw, DryRun = order.DryRun, HoldSeconds = order.HoldSeconds };
        var request = new DispatchRequest { Settings = settings, RequestId = order.RequestId, DeviceDetail = DeviceDetail.None };
        return await operations.DispatchAsync(visitor.Caller, request, cancellation).Select(part => part.Result).FirstOrDefaultAsync(result => result is not null, cancellation)
            ?? throw new RpcException(new Status(StatusCode.Aborted, "The dispatch ended without a record."));
    }

    private static Task<OverrideDeviceResponse> OverrideAsync(
        Visitor visitor, FleetOperations operations, DeviceOrder order, CancellationToken cancellation)
    {
        var request = new OverrideDeviceRequest { Id = order.Id, Mode = order.Mode };
        if (order.DurationSeconds is { } seconds)
        {
            request.DurationSeconds = seconds;
        }

        return operations.OverrideDeviceAsync(visitor.Caller, request, cancellation);
    }

    private static Task<ClearDeviceFaultResponse> ClearFaultAsync(
        Visitor visitor, FleetOperations operations, FaultyDevice device, CancellationToken cancellation) =>
        operations.ClearDeviceFaultAsync(visitor.Caller, new() { Id = device.Id }, cancellation);

    private sealed record FaultyDevice(string Id);

    private sealed record TargetOrder(double TargetKw, bool DryRun = false, string RequestId = "", double HoldSeconds = 0);

    private sealed record DeviceOrder(string Id, DeviceMode Mode, double? DurationSeconds = null);

    private sealed record ParsedTarget(double? TargetKw, string? Fault);

    private sealed record DispatchDetail(DispatchRecord Record, IReadOnlyList<Stage> Stages);
}
