using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using NNNMesh.Core.Mesh.Dispatching;
using NNNMesh.Core.Mesh.Fleet;
using NNNMesh.Core.Mesh.History;
using NNNMesh.Core.Mesh.Messages;
using NNNMesh.Dispatcher.Agents;
using NNNMesh.Dispatcher.History;
using NNNMesh.Protos.Dispatch.V1;

namespace NNNMesh.Dispatcher.Dispatching;

/// <summary>
/// Gives the <see cref="Core.Mesh.Dispatching.Coordinator"/> its clock, and carries out its effects on the streams, the
/// history and the telemetry. It decides nothing. Only the <see cref="DispatcherLoop"/> may touch it.
/// </summary>
internal sealed class CoordinatorHost
{
    private readonly AgentStreams streams;
    private readonly IHistory history;
    private readonly LoopInbox inbox;
    private readonly TimeProvider time;
    private readonly CancellationToken stopping;
    private readonly ILogger logger;
    private readonly long startedAt;

    public CoordinatorHost(
        DispatcherSettings settings,
        IHistory history,
        LoopInbox inbox,
        TimeProvider time,
        IHostApplicationLifetime lifetime,
        ILogger<CoordinatorHost> logger)
    {
        streams = new AgentStreams(Switchboard);
        this.history = history;
        this.inbox = inbox;
        this.time = time;
        this.logger = logger;
        stopping = lifetime.ApplicationStopping;
        startedAt = time.GetTimestamp();

        var options = new CoordinatorOptions
        {
            BootSeed = (ulong)Random.Shared.NextInt64(),

            // Keeps epochs rising for a dispatcher that stores nothing, and above those of version 1.0.
            LeastEpoch = time.GetUtcNow().ToUnixTimeMilliseconds() * 1000,
            OriginOfHeld = (held, request) => new DispatchNotes(RecordMapping.RecordOf(held, request)),
            ResumesHold = settings.ResumesHold,
            Topology = settings.Topology,
            Timing = settings.Timing,
            ExpectedAgents = settings.ExpectedAgents,
            StartupMs = settings.StartupWaitMs,
        };
        Coordinator = new Coordinator(options, Recover(history.ReadAtStart(), settings.RecallsRoster), NowMs);
        if (settings is { DataFolder: null, Database: null })
        {
            logger.HistoryInMemory();
        }
    }

    /// <summary>For reading. Events go through <see cref="Handle"/>.</summary>
    public Coordinator Coordinator { get; }

    public NewsFeed News { get; } = new();

    /// <summary>Why the lease cannot be renewed, which shows before any write has failed. Any thread may use it.</summary>
    public string? DatabaseFault { get; set; }

    /// <summary>Any thread may use it.</summary>
    public Switchboard Switchboard { get; } = new();

    /// <summary>The newest dispatch of this life that was no dry run and is in the history's list, whatever became of it.</summary>
    public DispatchRecord? Newest { get; private set; }

    /// <summary>Whether any agent has told of needs in this life. Until then nobody need look for them.</summary>
    public bool HasHeardOfNeeds { get; private set; }

    public long NowMs => (long)time.GetElapsedTime(startedAt).TotalMilliseconds;

    /// <summary>What turns the coordinator's time into Unix time. It is taken anew each time, since the machine's clock may be set.</summary>
    public long UnixOffsetMs => time.GetUtcNow().ToUnixTimeMilliseconds() - NowMs;

    public FleetView View() => Coordinator.View(NowMs);

    public FleetView? ViewForCircuits() => Coordinator.ViewForCircuits(NowMs);

    /// <summary>Returns why the coordinator refused what the event asks for, if it did.</summary>
    public RefusalKind? Handle(CoordinatorEvent happened)
    {
        RefusalKind? refusal = null;
        var effects = Coordinator.Handle(happened, NowMs);
        for (var i = 0; i < effects.Count; i++)
        {
            refusal ??= (effects[i] as RequestRefused)?.Kind;
            CarryOut(effects[i]);
        }

        return refusal;
    }

    public void Connect(AgentStream stream, Hello hello)
    {
        streams.Add(stream);
        Receive(stream, hello);
    }

    public void Receive(AgentStream stream, Report report)
    {
        if (streams.IsPresent(stream))
        {
            HasHeardOfNeeds |= report is NeedReport;
            Handle(new ReportArrived(stream.Agent, report));
        }
    }

    public void Disconnect(AgentStream stream)
    {
        if (streams.IsPresent(stream))
        {
            streams.Close(stream.Agent);
            Handle(new StreamClosed(stream.Agent));
        }
    }

    private static DispatcherState MoveHold(DispatcherState state, long byMs) =>
        state.Hold is { } hold ? state with { Hold = hold with { EndsAtMs = hold.EndsAtMs + byMs } } : state;

    private RecoveredState Recover(HistoryAtStart found, bool recallsRoster) => new()
    {
        State = found.State is { } state ? MoveHold(state, -UnixOffsetMs) : null,
        LastSequence = found.LastSequence,
        LastCommanded = found.LastCommanded is { } record ? RecordMapping.ToCore(new StoredDispatch(record, [], [])) : null,
        Unsettled = [.. found.Unsettled.Select(RecordMapping.ToCore)],
        Roster = recallsRoster ? found.Roster : [],
    };

    private void CarryOut(Effect effect)
    {
        switch (effect)
        {
            case SendOrder send:
                streams.Send(send.Agent, send.Order, (send.Origin as DispatchNotes)?.Trace?.TraceParent ?? "");
                break;
            case CloseStream close:
                streams.Close(close.Agent);
                break;
            case WriteHistory { Write: var write }:
                StoredDispatch[] dispatches = [.. write.Dispatches.Select(entry => DispatchNotes.Of(entry).Snapshot(entry))];
                _ = WriteAsync(new HistoryBatch(MoveHold(write.State, UnixOffsetMs), dispatches, write.Roster) { Spells = write.Spells });
                break;
            case DispatchEffect news:
                Follow(news, DispatchNotes.Of(news.Dispatch));
                break;
            case ReleaseAnswered answer:
                ((TaskCompletionSource<ReleaseAnswered>)answer.Origin!).SetResult(answer);
                break;
            case NeedsAnswered answer:
                ((TaskCompletionSource<NeedsAnswered>)answer.Origin!).SetResult(answer);
                break;
            default:
                Log(effect);
                break;
        }
    }

    private void Follow(DispatchEffect effect, DispatchNotes notes)
    {
        var entry = effect.Dispatch;
        switch (effect)
        {
            case DispatchOpened:
                notes.Open(entry.Id, time.GetUtcNow());
                break;
            case DispatchAccepted:
                notes.Accept();
                break;
            case RunBegan:
                notes.BeginRun();
                break;
            case StageEnded ended:
                var stage = RecordMapping.StageOf(ended.Progress, notes.SinceStart);
                notes.Add(stage);
                notes.Trace?.EndStage(stage);
                News.Publish(new WatchDispatchesResponse { Id = entry.Id, Stage = stage });
                break;
            case DispatchChanged:
                Publish(notes.RecordOf(entry));
                break;
            case DispatchEnded:
                notes.End(time.GetUtcNow());
                if (entry.Result is { Delivery.UnacknowledgedCount: > 0 } result && ViewForCircuits() is { } fleet)
                {
                    notes.NoteWaiting(WaitingDevices.CountIn(result.Shares, fleet));
                }

                var record = notes.RecordOf(entry);
                DispatchMetrics.Ended(record, notes.SinceArrival);
                notes.Trace?.End(record, logger);
                break;
            case DispatchAnswered:
                var ending = new Ending(notes.Snapshot(entry), entry.Failure);
                Publish(ending.Dispatch.Record);
                notes.Answer(ending);
                break;
            case DispatchReconciled reconciled:
                Newest = Newest?.Id == entry.Id ? notes.RecordOf(entry) : Newest;
                logger.Reconciled(entry.Id, reconciled.Agent);
                break;
        }
    }

    private void Publish(DispatchRecord record)
    {
        var isListed = !record.Settings.DryRun && record.State != DispatchState.Superseded;
        if (isListed && DispatchEntry.SequenceOf(record.Id) >= DispatchEntry.SequenceOf(Newest?.Id ?? ""))
        {
            Newest = record;
        }

        News.Publish(record);
    }

    private void Log(Effect effect)
    {
        switch (effect)
        {
            case AgentRegistered registered:
                logger.Registered(registered.Agent, registered.DeviceCount);
                DispatchMetrics.Registered(registered.IsReturn);
                break;
            case AgentExcluded excluded when !stopping.IsCancellationRequested:
                logger.Excluded(excluded.Agent, excluded.Reason);
                break;
            case AgentHeldAlone { Spell: var spell } alone:
                logger.HeldAlone(alone.Agent, spell.DispatchId, (spell.UntilMs - spell.FromMs) / 1000, spell.SwitchCount);
                break;
            case HistoryFaultChanged { Fault: { } fault }:
                logger.HistoryFailed(fault);
                break;
            case HistoryFaultChanged:
                logger.HistoryRecovered();
                break;
        }
    }

    private async Task WriteAsync(HistoryBatch batch)
    {
        CoordinatorEvent outcome = new WriteStored();
        try
        {
            await history.WriteAsync(batch);
        }
        catch (HistoryException error)
        {
            outcome = new WriteFailed(error.Message);
        }

        // A later turn as the leader knows nothing of this write.
        await inbox.PostIfOpenAsync(host => _ = host == this ? Handle(outcome) : null);
    }
}
