using System.Diagnostics;
using Grpc.Core;
using NNNMesh.Cli.Operating;
using NNNMesh.Cli.Shell;
using NNNMesh.Client.Transport;
using NNNMesh.Files.Text;
using NNNMesh.Protos.Dispatch.V1;

namespace NNNMesh.Cli.Tracking;

/// <summary>Dispatches a signal's targets one at a time. When it falls behind, the newest target supersedes those that wait.</summary>
/// <param name="site">With a meter at the grid connection, the targets are the whole site's.</param>
internal sealed class Tracker(
    SignalFeed feed, TargetStream stream, TrackRecord record, SwitchLog switches, FleetMeters meters, SiteMeter? site)
{
    /// <summary>Long enough for a dispatcher to restart.</summary>
    private static readonly TimeSpan LongestOutage = TimeSpan.FromMinutes(5);

    private long answeredAt;
    private string? lastTrouble;
    private double fleetKw;
    private double otherKw;

    /// <summary>
    /// A need that waits for room on a shared circuit may start just after its agent has answered. A replay waits for that, or
    /// the switch would race the clock into the next step.
    /// </summary>
    public bool AwaitsLateStarts { get; init; }

    private double PowerKw => fleetKw + otherKw;

    /// <summary>Cancellation lets the dispatch in hand finish, so that the record holds all that was switched.</summary>
    public async Task RunAsync(CancellationToken cancellation)
    {
        if (site is not null)
        {
            await CountFleetAsync(site);
            await site.StartAsync(cancellation);
        }

        try
        {
            await FollowAsync(cancellation);
        }
        finally
        {
            await MeasureAsync();
        }
    }

    private static string? TroubleOf(DispatchRecord result) =>
        result.State != DispatchState.Completed ? $"The dispatch did not complete. {result.Reason}"
        : result.Delivery.MissingCount > 0 ? $"{result.Delivery.MissingCount} device(s) are missing; 'nnnmesh status' names them."
        : result.Delivery.UnacknowledgedCount > 0 ? $"{result.Delivery.UnacknowledgedCount} device(s) did not acknowledge."
        : null;

    private async Task FollowAsync(CancellationToken cancellation)
    {
        using var progress = new ProgressLine();
        if (feed.LeadIn is { } leadIn)
        {
            await DispatchAsync(leadIn);
        }

        var due = feed.Start(cancellation);
        while (await due.WaitToReadAsync(cancellation) && due.TryRead(out var step))
        {
            await MeasureAsync();
            while (feed.KeepsTime && due.TryRead(out var newer))
            {
                record.Add(step, PowerKw, null, isLate: true);
                step = newer;
            }

            await DispatchAsync(step);
            if (progress.IsDue)
            {
                progress.Report($"Step {record.Steps}{(feed.Count is { } count ? $" of {count}" : "")}: target {record.TargetKw(step.Value):0.0##} kW, "
                    + $"power {PowerKw:0.0##} kW, precision {record.Scores.Precision:0.000}");
            }
        }
    }

    private async Task DispatchAsync(SignalStep step)
    {
        var startedAt = Stopwatch.GetTimestamp();
        otherKw = site?.OtherKw() ?? 0;
        var targetKw = record.TargetKw(step.Value) - otherKw;
        switches.BeginStep(step.TimeSeconds);
        DispatchRecord? done = null;
        try
        {
            var result = await stream.DispatchAsync(targetKw);
            answeredAt = Stopwatch.GetTimestamp();
            done = result.State == DispatchState.Completed ? result : null;
            if (AwaitsLateStarts && done?.Delivery.UnacknowledgedCount > 0 && await meters.ReachesAsync(done.Outcome.PowerKw))
            {
                done.Delivery.UnacknowledgedCount = 0;
                done.Delivery.AcknowledgedPowerKw = done.Outcome.PowerKw;
            }

            Note(step, TroubleOf(result));
        }
        catch (RpcException error) when (CanRideOut(error))
        {
            Note(step, $"The dispatcher cannot be reached, and the next target tries again. {error.Reason()}");
        }

        if (done is not null)
        {
            fleetKw = done.Settings.DryRun ? done.Outcome.PowerKw : DeliveredKw(done.Delivery);
            site?.FleetIs(fleetKw);
        }

        record.Add(step, PowerKw, done, isLate: done is null || Stopwatch.GetElapsedTime(startedAt).TotalSeconds > feed.PeriodSeconds);
    }

    /// <summary>A need may have started a device between its agent's answer and the dispatch's end. Only the range shows that.</summary>
    private double DeliveredKw(Delivery delivery)
    {
        var countedKw = delivery.AcknowledgedPowerKw + delivery.AssumedPowerKw;
        var isExceeded = AwaitsLateStarts && delivery.HasMinPowerKw && delivery.MinPowerKw > countedKw + FleetMeters.RoundingKw;
        return isExceeded ? delivery.MinPowerKw : countedKw;
    }

    /// <summary>Takes the meters' word for the step that is ending. Right after a switch they would still show the one before.</summary>
    private async Task MeasureAsync()
    {
        if (site is null)
        {
            record.Measure(await meters.MeteredKwAsync());
            return;
        }

        var totals = await CountFleetAsync(site);
        record.Measure(site.SiteKw() ?? FleetMeters.MeteredKwOf(totals));
    }

    /// <summary>The fleet changes between steps too, and that must not be taken for the site's other load.</summary>
    private async Task<DeviceTotals?> CountFleetAsync(SiteMeter meter)
    {
        var totals = await meters.ReadAsync();
        if (totals is not null)
        {
            meter.FleetIs(RealPower.CountedKw(totals));
        }

        return totals;
    }

    private bool CanRideOut(RpcException error) =>
        error.StatusCode is StatusCode.Unavailable or StatusCode.Internal && feed.KeepsTime && answeredAt != 0 && Stopwatch.GetElapsedTime(answeredAt) < LongestOutage;

    /// <summary>Says each trouble once, and not at every step while it lasts.</summary>
    private void Note(SignalStep step, string? trouble)
    {
        if (trouble != lastTrouble && trouble is not null)
        {
            Terminal.Warn($"At {PowerText.Figure(step.TimeSeconds)} s: {trouble}");
        }

        lastTrouble = trouble;
    }
}
