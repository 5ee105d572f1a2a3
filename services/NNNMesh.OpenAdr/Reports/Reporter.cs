using System.Net;
using Microsoft.Extensions.Logging;
using NNNMesh.OpenAdr.Events;
using NNNMesh.OpenAdr.Vtn;

namespace NNNMesh.OpenAdr.Reports;

/// <summary>
/// Sends each report once. Whether one was sent is asked of the server, since an answer can be lost and the client restarted.
/// </summary>
internal sealed class Reporter(
    VenMemory memory, Sampler sampler, VtnClient vtn, VenSettings settings, TimeProvider time, ILogger logger)
{
    /// <summary>A report with nothing to tell is sent only if it is the latest, and no older than this.</summary>
    private const long StaleMs = 86_400_000;

    /// <summary>The sampler has then covered an interval's end.</summary>
    private const long LagMs = 3 * Sampler.EveryMs / 2;

    private readonly Trouble trouble = new("reports", logger.CannotReport, () => { });

    /// <summary>By event, as far as this life has asked.</summary>
    private readonly Dictionary<string, HashSet<string>> listedNames = [];

    public async Task RunAsync(CancellationToken stopping)
    {
        while (true)
        {
            var pause = TimeSpan.FromMilliseconds(Sampler.EveryMs / 2);
            try
            {
                await SendAllAsync(time.GetUtcNow().ToUnixTimeMilliseconds() - LagMs, stopping);
                trouble.End();
            }
            catch (VtnException error)
            {
                listedNames.Clear();
                trouble.Note(error.Message);
                pause = settings.Poll;
            }

            await Task.Delay(pause, time, stopping);
        }
    }

    private async Task SendAllAsync(long nowMs, CancellationToken stopping)
    {
        var events = memory.Timeline?.Events ?? [];
        listedNames.Keys.Except(events.Select(each => each.Id)).ToList().ForEach(id => listedNames.Remove(id));
        foreach (var (asker, request) in events.SelectMany(each => each.Requests, (each, request) => (each, request)))
        {
            var due = memory.Reports.Due(asker, request, nowMs);
            if (due.Count == 0 || (request.IsForecast && sampler.Latest is null && nowMs < asker.EndMs))
            {
                continue;
            }

            foreach (var report in due)
            {
                var isLatest = ReferenceEquals(report, due[^1]);
                var isWorthSending = request.IsForecast
                    ? isLatest && nowMs < asker.EndMs
                    : report.Intervals.Any(interval => TallyOf(report, interval) is not null)
                        || (isLatest && nowMs < report.DueAtMs + StaleMs);
                await (isWorthSending ? SendAsync(report, stopping) : Task.CompletedTask);
                memory.Reports.MarkDone(report);
            }

            memory.Save();
        }
    }

    /// <summary>A forecast is that the fleet holds what the timeline asks, and otherwise stays as it is.</summary>
    private Tally? TallyOf(DueReport report, EventInterval interval)
    {
        if (!report.Request.IsForecast)
        {
            return memory.Reports.TallyOf(report.Event, interval);
        }

        var stretch = memory.Timeline!.At(interval.StartMs);
        return sampler.Latest is { } now && stretch.Goal.Clamp(stretch.Goal.TargetKw ?? now.PowerKw) is var powerKw
            ? new Tally(report.Event.Id, interval.StartMs).With(now with { PowerKw = powerKw, Level = stretch.Level ?? 0 }, forMs: 1)
            : null;
    }

    private async Task SendAsync(DueReport report, CancellationToken stopping)
    {
        var eventId = report.Event.Id;
        listedNames[eventId] = listedNames.GetValueOrDefault(eventId) ?? await vtn.ReportNamesAsync(eventId, stopping);
        if (listedNames[eventId].Contains(report.Name))
        {
            return;
        }

        try
        {
            var programId = KnownProgram.IdOf(memory.Program!.Json);
            await vtn.SendReportAsync(ReportBody.Of(report, interval => TallyOf(report, interval), programId, settings), stopping);
            VenMetrics.CountReport("sent");
            logger.Reported(report.Name, eventId);
        }
        catch (VtnException error) when (error.Status is HttpStatusCode.BadRequest or HttpStatusCode.NotFound or HttpStatusCode.Conflict)
        {
            // It would be refused again, and hold up all that follow.
            VenMetrics.CountReport("refused");
            logger.ReportRefused(report.Name, eventId, error.Message);
        }
    }
}
