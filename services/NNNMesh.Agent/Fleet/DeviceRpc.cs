using Grpc.Core;
using Microsoft.Extensions.Logging;
using NNNMesh.Agent.Relays;
using NNNMesh.Agent.Running;
using NNNMesh.Core.Input;
using NNNMesh.Core.Mesh.Agents;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Files.Text;
using NNNMesh.Hosting.Serving;
using NNNMesh.Protos.Agent.V1;
using NNNMesh.Protos.Mapping;

namespace NNNMesh.Agent.Fleet;

/// <summary>The agent's public API.</summary>
internal sealed class DeviceRpc(AmendedFleet fleet, RelayDrivers relays, Mailbox mailbox, ILogger logger)
    : AgentService.AgentServiceBase
{
    public override Task<GetDeviceResponse> GetDevice(GetDeviceRequest request, ServerCallContext context) =>
        mailbox.AskAsync((node, now) => Describe(request.DeviceId, node, now));

    public override async Task<UpdateDeviceResponse> UpdateDevice(UpdateDeviceRequest request, ServerCallContext context)
    {
        Refuse("power_kw", Limits.PowerFault(request.PowerKw));
        Refuse("cost", Limits.FigureFault(request.Cost));
        var updated = await mailbox.AskAsync((node, now) => Update(request, node, now));
        var caller = context.CallerName();
        logger.DeviceUpdated(caller, request.DeviceId);
        return new UpdateDeviceResponse { Device = updated.Device, Available = updated.Available };
    }

    public override Task<ReportReadingResponse> ReportReading(ReportReadingRequest request, ServerCallContext context)
    {
        Refuse("reading", request.HasReading ? Limits.FigureFault(request.Reading) : "is required");
        return mailbox.AskAsync((node, now) =>
        {
            RequireDevice(request.DeviceId, node, now);
            node.HearSensor(request.DeviceId, request.Reading, now);
            return new ReportReadingResponse();
        });
    }

    /// <summary>Readings come often, so this asks the node's index and does not search the fleet.</summary>
    private static void RequireDevice(string id, AgentNode node, AgentTime now)
    {
        try
        {
            node.FlagsOf(id, now);
        }
        catch (InputException)
        {
            throw NotFound(id, node);
        }
    }

    private static RpcException NotFound(string id, AgentNode node) =>
        new(new Status(StatusCode.NotFound, $"The agent {SafeText.Quote(node.Name)} has no device {SafeText.Quote(id)}."));

    private static void Refuse(string field, string? fault)
    {
        if (fault is not null)
        {
            throw new InputException($"The {field} {fault}.", field);
        }
    }

    private GetDeviceResponse Update(UpdateDeviceRequest request, AgentNode node, AgentTime now)
    {
        var before = Describe(request.DeviceId, node, now);
        if (request.HasPowerKw || request.HasCost)
        {
            fleet.Amend(request.DeviceId, request.HasPowerKw ? request.PowerKw : null, request.HasCost ? request.Cost : null);
            relays.Replace(fleet.Devices(), node, now);
        }

        if (request.HasAvailable && request.Available != before.Available)
        {
            node.SetAvailable(request.DeviceId, request.Available, now);
        }

        return Describe(request.DeviceId, node, now);
    }

    private GetDeviceResponse Describe(string id, AgentNode node, AgentTime now)
    {
        var device = fleet.Find(id) ?? throw NotFound(id, node);
        var flags = node.FlagsOf(id, now);
        var mode = flags.HasAny(DeviceFlags.ForcedOn) ? Core.Fleets.DeviceMode.On
            : flags.HasAny(DeviceFlags.ForcedOff) ? Core.Fleets.DeviceMode.Off
            : Core.Fleets.DeviceMode.Auto;
        return new GetDeviceResponse
        {
            Device = (device with { IsOn = flags.HasAny(DeviceFlags.On), Mode = mode }).ToWire(),
            Available = !flags.HasAny(DeviceFlags.Unavailable),
        };
    }
}
