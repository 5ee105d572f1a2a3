using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using NNNMesh.Dispatcher.Dispatching;
using NNNMesh.Dispatcher.History;
using NNNMesh.Dispatcher.History.Postgres;
using NNNMesh.Dispatcher.History.Tables;

namespace NNNMesh.Dispatcher.Leading;

/// <summary>
/// Stands for election, and keeps the lease once it has won. It has a thread of its own, so a busy process keeps its lease.
/// A leader that cannot reach the database stays: its agents keep their leases, and a release still gets to them. It can store
/// nothing and so commits nothing, and if another has taken over meanwhile, that one's higher term draws the agents away.
/// </summary>
internal sealed class Campaign(
    DispatcherSettings settings, Leadership leadership, TimeProvider time, IHostApplicationLifetime lifetime, ILogger<Campaign> logger)
    : BackgroundService
{
    private const string NotLeading = "This dispatcher does not lead";

    private static readonly TimeSpan Poll = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan RetryDelay = TimeSpan.FromMilliseconds(500);

    private readonly Election election = new(settings.Database!, $"{Environment.MachineName}, process {Environment.ProcessId}");
    private bool hasFollowed;
    private string? outage;

    private long LeaseMs => (leadership.Standing.Turn?.Host.Coordinator.Timing ?? settings.Timing).LeaderLeaseMs;

    public override void Dispose()
    {
        election.Dispose();
        base.Dispose();
    }

    protected override Task ExecuteAsync(CancellationToken stoppingToken) =>
        Task.Factory.StartNew(() => Run(stoppingToken), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    private void Run(CancellationToken stopping)
    {
        TimeSpan pause;
        do
        {
            pause = leadership.Standing.Turn is { } turn ? Keep(turn) : Stand();
            DispatchMetrics.Leads(leadership.Standing.Turn is not null);
        }
        while (!stopping.WaitHandle.WaitOne(pause));

        leadership.StandBy("The dispatcher is shutting down.");
        election.Resign();
    }

    private TimeSpan Stand()
    {
        try
        {
            if (!lifetime.ApplicationStopping.IsCancellationRequested && election.Stand(LeaseMs) is var (before, hasWon))
            {
                TakeOutcome(before, hasWon);
            }

            return Poll;
        }
        catch (HistoryException error)
        {
            election.Resign();
            if (leadership.StandBy($"{NotLeading}. {error.Message}"))
            {
                logger.CannotStand(error.Message);
            }

            return RetryDelay;
        }
    }

    private void TakeOutcome(Incumbent before, bool hasWon)
    {
        if (hasWon)
        {
            Lead(before.Term + 1);
            return;
        }

        hasFollowed = true;
        if (leadership.StandBy($"{NotLeading}: it stands by for the one on {before.Name}."))
        {
            logger.StandingBy(before.Name, before.Term);
        }
    }

    private void Lead(long term)
    {
        // Agents watch a standby and come at once, so those that do not are not waited for as at a start.
        var waitMs = hasFollowed ? Math.Min(settings.StartupWaitMs, settings.Timing.AgentTimeoutMs) : settings.StartupWaitMs;
        var history = new SqlHistory(new PostgresDatabase(settings.Database!, term, () => LeaseMs), settings.Retention, time);
        leadership.Begin(term, history, settings with { StartupWaitMs = waitMs });
        logger.Leading(term, settings.Database!);
    }

    private TimeSpan Keep(Turn turn)
    {
        try
        {
            if (!election.Renew(LeaseMs))
            {
                logger.Deposed(turn.Term);
                leadership.StandBy($"{NotLeading}: another has taken over.");
                election.Resign();
            }

            NoteOutage(null, turn);
        }
        catch (HistoryException error)
        {
            NoteOutage(error.Message, turn);
        }

        return TimeSpan.FromMilliseconds(settings.Timing.HeartbeatMs / 2);
    }

    private void NoteOutage(string? fault, Turn turn)
    {
        turn.Host.DatabaseFault = fault;
        if (fault is not null && fault != outage)
        {
            logger.CannotRenew(fault);
        }

        outage = fault;
    }
}
