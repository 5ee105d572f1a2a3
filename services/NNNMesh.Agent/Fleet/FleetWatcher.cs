using Grpc.Core;
using Microsoft.Extensions.Logging;
using NNNMesh.Agent.Circuits;
using NNNMesh.Agent.Needs;
using NNNMesh.Agent.Relays;
using NNNMesh.Agent.Running;
using NNNMesh.Core.Input;

namespace NNNMesh.Agent.Fleet;

/// <summary>
/// Applies edits of the fleet, circuits and needs files.
/// It polls, since change notifications miss mounted volumes and swapped links.
/// </summary>
internal sealed class FleetWatcher(
    AgentOptions options,
    AmendedFleet fleet,
    RelayDrivers relays,
    CircuitMeters meters,
    StoreSensors sensors,
    Mailbox mailbox,
    TimeProvider time,
    ILogger logger)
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
            RelayDrivers.Check(listed.Devices, options);
            CircuitMeters.Check(listed.Circuits, options);
            StoreSensors.Check(listed.Needs, options);
            await mailbox.AskAsync((node, now) =>
            {
                fleet.List(listed.Devices);
                meters.Attach(listed.Circuits);
                relays.Replace(fleet.Devices(), node, now, listed.Circuits, listed.Needs);
                sensors.Attach(listed.Needs);
                return true;
            });
            LogWarnings(source);
            if (source.HasNeeds)
            {
                logger.NeedsReloaded(listed.Devices.Count, listed.Needs.Needs.Count, listed.Needs.Stores.Count);
            }
            else if (source.HasCircuits)
            {
                logger.CircuitsReloaded(listed.Devices.Count, listed.Circuits.Count);
            }
            else
            {
                logger.FleetReloaded(listed.Devices.Count);
            }
        }
        catch (Exception error) when (error is InputException or IOException or UnauthorizedAccessException or RpcException)
        {
            if (source.HasNeeds)
            {
                logger.NeedsRefused(error.Message);
            }
            else if (source.HasCircuits)
            {
                logger.CircuitsRefused(error.Message);
            }
            else
            {
                logger.FleetRefused(error.Message);
            }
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
