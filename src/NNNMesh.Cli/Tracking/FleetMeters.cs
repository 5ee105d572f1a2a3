using System.Diagnostics;
using Grpc.Core;
using NNNMesh.Protos.Dispatch.V1;

namespace NNNMesh.Cli.Tracking;

/// <summary>Reads the fleet's power from the dispatcher between steps, when the relays' meters have had a step to show it.</summary>
/// <param name="mayHaveMeters">False for a fleet that the tool knows to be simulated.</param>
internal sealed class FleetMeters(DispatchService.DispatchServiceClient client, bool mayHaveMeters)
{
    /// <summary>A fleet that has shown no meter is asked only this often, so that a fast replay stays fast.</summary>
    private const long SearchIntervalMs = 1000;

    /// <summary>Two sums of the same powers differ by less than this.</summary>
    public const double RoundingKw = 1e-6;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan Poll = TimeSpan.FromMilliseconds(2);

    private bool hasMeters;
    private long searchesAtMs;

    public static double? MeteredKwOf(DeviceTotals? totals) => totals is { HasMeteredPowerKw: true } ? totals.MeteredPowerKw : null;

    /// <summary>The totals now. Null when the dispatcher does not answer, which the next step will report.</summary>
    public async Task<DeviceTotals?> ReadAsync()
    {
        try
        {
            var request = new GetStatusRequest { SkipCircuits = true };
            var totals = (await client.GetStatusAsync(request, deadline: DateTime.UtcNow + Patience)).Status.Devices;
            hasMeters |= totals.HasMeteredPowerKw;
            return totals;
        }
        catch (RpcException)
        {
            return null;
        }
    }

    /// <summary>Waits a moment for the agents to command this power. Returns whether they do.</summary>
    public async Task<bool> ReachesAsync(double powerKw)
    {
        var startedAt = Stopwatch.GetTimestamp();
        while (Stopwatch.GetElapsedTime(startedAt) < Patience && await ReadAsync() is { } totals)
        {
            if (Math.Abs(totals.CommandedPowerKw - powerKw) < RoundingKw)
            {
                return true;
            }

            await Task.Delay(Poll);
        }

        return false;
    }

    /// <summary>The fleet's power with its meters' readings in place of the counted ones, or null when there are none.</summary>
    public async Task<double?> MeteredKwAsync()
    {
        if (!mayHaveMeters || (!hasMeters && Environment.TickCount64 < searchesAtMs))
        {
            return null;
        }

        searchesAtMs = Environment.TickCount64 + SearchIntervalMs;
        return MeteredKwOf(await ReadAsync());
    }
}
