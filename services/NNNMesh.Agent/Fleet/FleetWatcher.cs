using Grpc.Core;
using Microsoft.Extensions.Logging;
using NNNMesh.Agent.Relays;
using NNNMesh.Agent.Running;
using NNNMesh.Core.Input;

namespace NNNMesh.Agent.Fleet;

/// <summary>
/// Applies edits of the fleet file. It polls, since change notifications miss mounted volumes and swapped links.
/// </summary>
internal sealed class FleetWatcher(
    AgentOptions options, AmendedFleet fleet, RelayDrivers relays, Mailbox mailbox, TimeProvider time, ILogger logger)
{
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(500);

    public async Task RunAsync(CancellationToken stopping)
    {
        if (options.Fleet is not { } source)
        {
            return;
        }

        LogWarnings(source);
        using var timer = new PeriodicTimer(Interval, time);
        using var stop = stopping.Register(timer.Dispose);
        var previous = source.ReadStamp;
        while (await timer.WaitForNextTickAsync(CancellationToken.None))
        {
            // A file that is still changing may be half written.
            var stamp = source.Stamp();
            if (stamp == previous && stamp != source.ReadStamp)
            {
                await ReloadAsync(source);
            }

            previous = stamp;
        }
    }

    private async Task ReloadAsync(FleetSource source)
    {
        try
        {
            var listed = source.Read();
            RelayDrivers.Check(listed, options);
            await mailbox.AskAsync((node, now) =>
            {
                fleet.List(listed);
                relays.Replace(fleet.Devices(), node, now);
                return true;
            });
            LogWarnings(source);
            logger.FleetReloaded(listed.Count);
        }
        catch (Exception error) when (error is InputException or IOException or UnauthorizedAccessException or RpcException)
        {
            logger.FleetRefused(error.Message);
        }
    }

    private void LogWarnings(FleetSource source)
    {
        foreach (var warning in source.Warnings)
        {
            logger.FleetWarning(warning);
        }
    }
}
