using Grpc.Core;
using NNNMesh.Cli.Shell;
using NNNMesh.Client.Transport;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Mesh.Needs;
using NNNMesh.Core.Needs;
using NNNMesh.Protos.Dispatch.V1;
using WindowCounts = NNNMesh.Core.Mesh.Needs.NeedTotals;

namespace NNNMesh.Cli.Tracking;

/// <summary>Asks a mesh how its needs stand as a run ends.</summary>
internal static class NeedTally
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(15);

    /// <summary>Null when the mesh has no needs, or does not say.</summary>
    public static async Task<WindowCounts?> AskAsync(DispatchService.DispatchServiceClient client)
    {
        try
        {
            var request = new ListNeedsRequest { PageSize = 1, FreshTotals = true };
            var answer = await client.ListNeedsAsync(request, deadline: DateTime.UtcNow + Patience);
            if (answer.SilentAgentCount > 0)
            {
                Terminal.Warn($"{answer.SilentAgentCount} agent(s) did not answer, so their needs count as they last told them.");
            }

            return answer is { TotalSize: > 0, Totals: { } totals }
                ? new WindowCounts(totals.MetCount, totals.MissedCount, totals.OpenCount, totals.AskedKwh, totals.DeliveredKwh)
                : null;
        }
        catch (RpcException error)
        {
            // A dispatcher of version 1.0 knows no needs.
            if (error.StatusCode != StatusCode.Unimplemented)
            {
                Terminal.Warn($"The summary leaves out any needs, since the dispatcher did not tell of them. {error.Reason()}");
            }

            return null;
        }
    }

    /// <summary>Lets the last step of a replay run out first, so that it counts.</summary>
    public static async Task<WindowCounts?> AtEndAsync(
        DispatchService.DispatchServiceClient client,
        TrackClock clock,
        double stepSeconds,
        IReadOnlyList<Device> devices,
        NeedTable table)
    {
        if (table.IsEmpty)
        {
            return default(WindowCounts);
        }

        if (clock.IsRealTime)
        {
            return await AskAsync(client);
        }

        clock.BeginStep(clock.StepSeconds + stepSeconds);
        var opening = OpeningAt(clock.DeviceMs(), devices, table);
        return await AskAsync(client) is { } totals
            ? totals with { Open = totals.Open - opening.Open, AskedKwh = totals.AskedKwh - opening.AskedKwh }
            : null;
    }

    /// <summary>The agents count a window that opens just as the run ends, as tomorrow's does after a whole day.</summary>
    private static WindowCounts OpeningAt(long unixMs, IReadOnlyList<Device> devices, NeedTable table)
    {
        WindowCounts opening = default;
        foreach (var device in devices)
        {
            var next = table.Next(table.RowsOf(device.Id), unixMs);
            if (next is var (row, window) && window.FromMs == unixMs && table[row].Amount > 0)
            {
                opening += NeedSurvey.TotalsOf(table[row], done: 0, device.PowerKw);
            }
        }

        return opening;
    }
}
