using Grpc.Core;
using Microsoft.Extensions.Logging;
using NNNMesh.Client.Transport;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Input;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.Dispatching;
using NNNMesh.Core.Mesh.Fleet;
using NNNMesh.Dispatcher.Dispatching;
using NNNMesh.Dispatcher.Leading;
using NNNMesh.Dispatcher.Needs;
using NNNMesh.Files.Text;
using NNNMesh.Protos.Dispatch.V1;
using NNNMesh.Protos.Mapping;
using DeviceStatus = NNNMesh.Protos.Dispatch.V1.DeviceStatus;

namespace NNNMesh.Dispatcher.Operations;

/// <summary>The status, with what it was made from.</summary>
/// <param name="Newest">The newest dispatch that was no dry run, whatever became of it.</param>
internal sealed record FleetStatus(MeshStatus Status, FleetView Fleet, DispatchRecord? Newest);

/// <summary>
/// Reads and operates the fleet, with the role checks, for gRPC and the console alike. Nothing here reads the disk.
/// A refusal is an <see cref="InputException"/> or an <see cref="RpcException"/>. Callers must not change what they get.
/// </summary>
internal sealed class FleetOperations(
    LoopInbox loop, Leadership leadership, DispatcherSettings settings, TrackingNotes tracking, ILogger<FleetOperations> logger)
{
    private const double YearSeconds = 366 * 86_400;
    private static readonly TimeSpan ConfirmationPoll = TimeSpan.FromMilliseconds(20);

    public async Task<FleetStatus> ReadStatusAsync(Caller caller, GetStatusRequest request, CancellationToken cancellation)
    {
        caller.MustView();
        var (fleet, dispatcher, last, newest, unixOffsetMs) = await loop.RunAsync(Read, cancellation);
        if (request.SkipCircuits && fleet.Circuits is not null)
        {
            AgentView[] agents = [.. fleet.Agents.Select(agent => agent with { Circuits = null })];
            fleet = fleet with { Circuits = null, Agents = agents };
        }

        var turn = leadership.Turn;
        var status = new MeshStatus
        {
            Epoch = fleet.Epoch,
            Ready = fleet.IsReady,
            AgentCount = fleet.Agents.Count,
            LiveAgentCount = fleet.Agents.Count(agent => agent.Presence == Presence.Live),
            IsolatedAgentCount = fleet.Agents.Count(agent => agent.Presence == Presence.Isolated),
            LinkCount = fleet.Links.Count(link => link.IsWorking),
            CarriedLinkCount = fleet.Links.Count(link => link.IsCarried),
            Devices = FleetMapping.TotalsOf(fleet.Agents),
            OpenDispatchCount = dispatcher.OpenCount,
            LastDispatch = last,
            UnderCommand = dispatcher.UnderCommand,
            Released = dispatcher.IsReleased,
            Hold = dispatcher.Hold is { } held ? FleetMapping.HoldOf(held, fleet, unixOffsetMs) : null,
            HistoryFault = turn.Host.DatabaseFault ?? dispatcher.HistoryFault ?? "",
            LeaderTerm = turn.Term,
            Version = Telemetry.Version,
            LateStepCount = tracking.LateStepCount,
            SignalScale = tracking.ScaleOf(last),
            Circuits = fleet.Circuits is { } circuits ? CircuitStatuses.TotalsOf(circuits) : null,
        };
        status.Needs = request.SkipNeeds ? null : FleetNeeds.TotalsOf(fleet, status.Devices);
        return new FleetStatus(status, fleet, newest ?? last);

        static (FleetView, DispatcherStatus, DispatchRecord?, DispatchRecord?, long) Read(CoordinatorHost host)
        {
            var dispatcher = host.Coordinator.Status(host.NowMs);
            var last = dispatcher.LastCommanded is { } entry ? DispatchNotes.Of(entry).RecordOf(entry) : null;
            return (host.View(), dispatcher, last, host.Newest, host.UnixOffsetMs);
        }
    }

    public async Task<GetStatusResponse> GetStatusAsync(
        Caller caller, GetStatusRequest request, CancellationToken cancellation) =>
        new() { Status = (await ReadStatusAsync(caller, request, cancellation)).Status };

    public async Task<ListAgentsResponse> ListAgentsAsync(
        Caller caller, ListAgentsRequest request, CancellationToken cancellation) =>
        FleetQueries.Agents(await ViewAsync(caller, cancellation), request);

    public async Task<ListDevicesResponse> ListDevicesAsync(
        Caller caller, ListDevicesRequest request, CancellationToken cancellation) =>
        FleetQueries.Devices(await ViewAsync(caller, cancellation), request);

    public async Task<ListCircuitsResponse> ListCircuitsAsync(
        Caller caller, ListCircuitsRequest request, CancellationToken cancellation) =>
        CircuitQueries.Page(await ViewAsync(caller, cancellation), request);

    public async Task<GetDeviceResponse> GetDeviceAsync(Caller caller, GetDeviceRequest request, CancellationToken cancellation)
    {
        var (agent, index) = FleetQueries.Locate(await ViewAsync(caller, cancellation), request.Id);
        return new GetDeviceResponse { Device = FleetMapping.DeviceOf(agent, index) };
    }

    public async Task<OverrideDeviceResponse> OverrideDeviceAsync(
        Caller caller, OverrideDeviceRequest request, CancellationToken cancellation)
    {
        caller.MustOperate();
        var (mode, durationMs) = OverrideOf(request);
        var owner = await SendAsync(request.Id, new OverrideAsked(request.Id, mode, durationMs), cancellation);
        logger.Overrode(caller.Name, request.Id, mode);
        return await AwaitEffectAsync(request.Id, owner, ShowsOverride, cancellation) is { } device
            ? new OverrideDeviceResponse { Device = device }
            : throw Refusals.Of(
                StatusCode.Aborted,
                $"Agent {SafeText.Quote(owner.Name)} did not confirm the override. It may or may not hold: look at the device, or try again.");

        bool ShowsOverride(AgentView agent, int index) =>
            FleetMapping.ModeOf(agent.Status.Flags[index]) == mode
            && agent.Status.OverrideEnds.Any(end => end.Device == index) == durationMs.HasValue;
    }

    public async Task<ClearDeviceFaultResponse> ClearDeviceFaultAsync(
        Caller caller, ClearDeviceFaultRequest request, CancellationToken cancellation)
    {
        caller.MustOperate();
        var owner = await SendAsync(request.Id, new ClearFaultAsked(request.Id), cancellation);
        logger.ClearedFault(caller.Name, request.Id);
        return await AwaitEffectAsync(request.Id, owner, IsCleared, cancellation) is { } device
            ? new ClearDeviceFaultResponse { Device = device }
            : throw Refusals.Of(
                StatusCode.Aborted,
                $"Agent {SafeText.Quote(owner.Name)} did not show the fault as cleared. It may have come straight back: look at the device.");

        static bool IsCleared(AgentView agent, int index) => !agent.Status.Flags[index].HasAny(DeviceFlags.NeedsPerson);
    }

    public async Task<ReleaseFleetResponse> ReleaseFleetAsync(Caller caller, CancellationToken cancellation)
    {
        caller.MustOperate();
        var answered = new TaskCompletionSource<ReleaseAnswered>(TaskCreationOptions.RunContinuationsAsynchronously);
        await loop.RunAsync(host => host.Handle(new ReleaseAsked(caller.Name, answered)), cancellation);
        logger.Released(caller.Name);
        var answer = await answered.Task.WaitAsync(cancellation);
        return new ReleaseFleetResponse
        {
            AgentCount = answer.ToldCount,
            MissingAgentCount = answer.MissingCount,
            StaggerSeconds = settings.Timing.StaggerMs / 1000.0,
            HistoryFault = answer.Fault ?? "",
        };
    }

    public async Task<ForgetAgentResponse> ForgetAgentAsync(
        Caller caller, ForgetAgentRequest request, CancellationToken cancellation)
    {
        caller.MustOperate();
        var name = Refusals.Required(request.Name, "name");
        var deviceCount = await loop.RunAsync(Forget, cancellation);
        logger.Forgot(caller.Name, name);
        return new ForgetAgentResponse { DeviceCount = deviceCount };

        int Forget(CoordinatorHost host)
        {
            var agent = host.View().Agents.FirstOrDefault(agent => agent.Name == name);
            return host.Handle(new ForgetAsked(name)) switch
            {
                null => agent!.Devices.Length,
                RefusalKind.UnknownAgent => throw Refusals.NotFound("agent", name),
                _ => throw Refusals.Of(StatusCode.FailedPrecondition, $"Agent {SafeText.Quote(name)} is connected. Stop it first."),
            };
        }
    }

    private static (DeviceMode Mode, long? DurationMs) OverrideOf(OverrideDeviceRequest request) => request switch
    {
        { Mode: Protos.Type.V1.DeviceMode.Unspecified } => throw new InputException("The mode is required: auto, on or off.", "mode"),
        { HasDurationSeconds: false } => (request.Mode.ToCore(), null),
        { DurationSeconds: >= 1 and <= YearSeconds } => (request.Mode.ToCore(), (long)(request.DurationSeconds * 1000)),
        _ => throw new InputException(
            $"An override must last from one second to a year, but the duration is {request.DurationSeconds} s.", "duration_seconds"),
    };

    private Task<FleetView> ViewAsync(Caller caller, CancellationToken cancellation)
    {
        caller.MustView();
        return ViewAsync(cancellation);
    }

    private Task<FleetView> ViewAsync(CancellationToken cancellation) => loop.RunAsync(host => host.View(), cancellation);

    /// <summary>Sends an order for one device, and returns its agent as it was before.</summary>
    private async Task<AgentView> SendAsync(string deviceId, CoordinatorEvent asked, CancellationToken cancellation)
    {
        var (owner, _) = FleetQueries.Locate(await ViewAsync(cancellation), deviceId);
        return await loop.RunAsync(host => host.Handle(asked), cancellation) switch
        {
            null => owner,
            RefusalKind.UnknownDevice => throw Refusals.NotFound("device", deviceId),
            _ => throw Refusals.AgentMissing(deviceId, owner.Name),
        };
    }

    /// <summary>Gives an agent as long to show an order's effect as it would have to acknowledge a commit. Null when it does not.</summary>
    private async Task<DeviceStatus?> AwaitEffectAsync(
        string deviceId,
        AgentView before,
        Func<AgentView, int, bool> showsEffect,
        CancellationToken cancellation)
    {
        var givesUpAtMs = Environment.TickCount64 + settings.Timing.GraceMs;
        do
        {
            await Task.Delay(ConfirmationPoll, cancellation);
            var (agent, index) = FleetQueries.Locate(await ViewAsync(cancellation), deviceId);
            var isNews = agent.Presence != Presence.Missing && !ReferenceEquals(agent.Status, before.Status);
            if (isNews && showsEffect(agent, index))
            {
                return FleetMapping.DeviceOf(agent, index);
            }
        }
        while (Environment.TickCount64 <= givesUpAtMs);
        return null;
    }
}
