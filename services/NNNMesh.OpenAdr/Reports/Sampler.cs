using Grpc.Core;
using NNNMesh.OpenAdr.Following;

namespace NNNMesh.OpenAdr.Reports;

/// <summary>Reads the fleet's power every second, while some event wants reports.</summary>
internal sealed class Sampler(VenMemory memory, FleetLink fleet, TimeProvider time)
{
    public const long EveryMs = 1000;

    /// <summary>A sample stands for no longer than this. The rest of a longer gap was not watched.</summary>
    private const long LongestMs = 10_000;
    private const long SaveEveryMs = 30_000;

    /// <summary>Null while the dispatcher does not answer, or nothing is wanted.</summary>
    public FleetSample? Latest { get; private set; }

    public async Task RunAsync(CancellationToken stopping)
    {
        using var timer = new PeriodicTimer(TimeSpan.FromMilliseconds(EveryMs), time);
        var sampledAtMs = 0L;
        var savedAtMs = 0L;
        while (await timer.WaitForNextTickAsync(stopping))
        {
            var nowMs = time.GetUtcNow().ToUnixTimeMilliseconds();
            var askers = memory.Timeline?.Events.Where(each => each.Requests.Count > 0 && nowMs < each.EndMs + LongestMs).ToList()
                ?? [];
            if (Latest is { } sample && nowMs > sampledAtMs)
            {
                memory.Reports.Add(askers, sample, sampledAtMs, Math.Min(nowMs, sampledAtMs + LongestMs));
            }

            if (askers.Count > 0 && Math.Abs(nowMs - savedAtMs) >= SaveEveryMs)
            {
                savedAtMs = nowMs;
                memory.Save();
            }

            sampledAtMs = nowMs;
            Latest = askers.Count == 0 ? null : await SampleAsync(memory.Timeline!.At(nowMs).Level ?? 0, stopping);
        }
    }

    private async Task<FleetSample?> SampleAsync(int level, CancellationToken stopping)
    {
        try
        {
            var devices = (await fleet.StatusAsync(stopping)).Devices;
            var powerKw = devices.HasMeteredPowerKw ? devices.MeteredPowerKw : FleetLink.PowerKwOf(devices);
            var isMeasured = devices is { HasMeteredPowerKw: true, MissingCount: 0 };
            return devices.Count == 0 ? null : new FleetSample(powerKw, devices.RoomUpKw, devices.RoomDownKw, isMeasured, level);
        }
        catch (RpcException) when (!stopping.IsCancellationRequested)
        {
            return null;
        }
    }
}
