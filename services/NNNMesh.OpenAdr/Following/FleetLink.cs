using Grpc.Core;
using NNNMesh.OpenAdr.Events;
using NNNMesh.Protos.Dispatch.V1;

namespace NNNMesh.OpenAdr.Following;

/// <summary>The calls that the client makes of a dispatcher, all of them public. Each may throw an RpcException.</summary>
internal sealed class FleetLink(DispatchService.DispatchServiceClient client)
{
    /// <summary>The client's dispatches are known by this in the history.</summary>
    public const string RequestPrefix = "openadr-";

    private const int MostTrials = 24;
    private const int MostIdInRequest = 80;
    private const double DeadlineSeconds = 20;

    private static DateTime Soon => DateTime.UtcNow.AddSeconds(1.5 * DeadlineSeconds);

    public static double PowerKwOf(DeviceTotals devices) => devices.CommandedPowerKw + devices.AssumedPowerKw;

    public async Task<MeshStatus> StatusAsync(CancellationToken stopping) =>
        (await client.GetStatusAsync(new() { SkipNeeds = true }, deadline: Soon, cancellationToken: stopping)).Status;

    public async Task ReleaseAsync(CancellationToken stopping) =>
        await client.ReleaseFleetAsync(new(), deadline: Soon, cancellationToken: stopping);

    public Task<DispatchRecord> HoldAsync(double targetKw, long holdMs, string eventId, CancellationToken stopping) =>
        DispatchAsync(new DispatchSettings { TargetKw = targetKw, HoldSeconds = holdMs / 1000.0 }, eventId, stopping);

    /// <summary>
    /// A dispatch comes as near as it can from either side, so dry runs find a target whose answer keeps the limits.
    /// If none does, it is the wanted one, which takes the fleet as far as it goes.
    /// </summary>
    public async Task<double> TargetWithinAsync(Goal goal, double wantedKw, FleetNow fleet, string eventId, CancellationToken stopping)
    {
        var reach = new Goal(MaxKw: fleet.PowerKw + fleet.RoomUpKw, MinKw: fleet.PowerKw - fleet.RoomDownKw);
        var targetKw = wantedKw;
        for (var trial = 0; trial < MostTrials && (goal.MaxKw ?? goal.MinKw) is not null; trial++)
        {
            var dryRun = new DispatchSettings { TargetKw = targetKw, DryRun = true };
            var powerKw = (await DispatchAsync(dryRun, eventId, stopping)).Outcome.PowerKw;
            var excessKw = goal.ExcessKw(powerKw);
            if (excessKw == 0)
            {
                return trial == 0 ? wantedKw : powerKw;
            }

            if (reach.ExcessKw(targetKw) * excessKw < 0 && reach.ExcessKw(powerKw - excessKw) * excessKw < 0)
            {
                break;
            }

            targetKw = wantedKw - Math.ScaleB(excessKw, trial);
        }

        return wantedKw;
    }

    private async Task<DispatchRecord> DispatchAsync(DispatchSettings settings, string eventId, CancellationToken stopping)
    {
        settings.DeadlineSeconds = DeadlineSeconds;
        var requestId = $"{RequestPrefix}{eventId[..Math.Min(eventId.Length, MostIdInRequest)]}-{Random.Shared.Next():x8}";
        var request = new DispatchRequest { Settings = settings, RequestId = requestId, DeviceDetail = DeviceDetail.None };
        using var call = client.Dispatch(request, deadline: Soon, cancellationToken: stopping);
        return (await call.ResponseStream.ReadAllAsync(stopping).LastAsync(stopping)).Result;
    }
}
