using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using NNNMesh.Core.Mesh.Dispatching;
using NNNMesh.Core.Mesh.Messages;
using NNNMesh.Dispatcher.Agents;
using NNNMesh.Dispatcher.History;

namespace NNNMesh.Dispatcher.Dispatching;

/// <summary>One release of the fleet.</summary>
internal sealed class Release(string caller)
{
    public string Caller => caller;
}

/// <summary>The coordinator with its streams, its open dispatches and its history. Only the <see cref="MeshLoop"/> may touch it.</summary>
internal sealed class MeshState : ICoordinatorOutput
{
    private const long SurveyIntervalMs = 1000;

    private readonly Dictionary<string, AgentStream> streams = [];
    private readonly IHistory history;
    private readonly TimeProvider time;
    private readonly CancellationToken stopping;
    private readonly ILogger logger;
    private readonly long startedAt;
    private readonly HashSet<string> everRegistered = [];
    private Legacy? legacy;
    private bool rosterChanged;
    private bool isReleased;
    private bool mustRepeatRelease;
    private long surveyedAtMs;
    private string? historyFault;

    public MeshState(DispatcherSettings settings, IHistory history, TimeProvider time, IHostApplicationLifetime lifetime, ILogger<MeshState> logger)
    {
        (this.history, this.time, this.logger, stopping, startedAt) = (history, time, logger, lifetime.ApplicationStopping, time.GetTimestamp());
        legacy = history.ReadLegacy();

        // No life of the dispatcher uses a thousand numbers a millisecond, so the clock is ahead of them all.
        var options = new CoordinatorOptions(FirstEpoch: time.GetUtcNow().ToUnixTimeMilliseconds() * 1000)
        {
            Topology = settings.Topology,
            Timing = settings.Timing,
            KnownAgents = settings.RecallsRoster ? legacy.Roster : [],
            ExpectedAgents = settings.ExpectedAgents,
            StartupMs = settings.StartupWaitMs,
        };
        Coordinator = new Coordinator(options, this, NowMs);
        Desk = new DispatchDesk(this, history, legacy, time, logger);
        if (settings.DataFolder is null)
        {
            logger.HistoryInMemory();
        }
    }

    public Coordinator Coordinator { get; }

    public DispatchDesk Desk { get; }

    /// <summary>Another object after each release, by which a tracking stream sees that it must not take the fleet back.</summary>
    public Release? LastRelease { get; private set; }

    public long NowMs => (long)time.GetElapsedTime(startedAt).TotalMilliseconds;

    public FleetView View() => Coordinator.View(NowMs);

    /// <summary>Deals with what the last run left open. It comes before the loop's first event.</summary>
    public Task RecoverAsync(Func<Action<MeshState>, ValueTask> post)
    {
        var found = legacy!;
        legacy = null;
        return Desk.OpenAsync(found, post);
    }

    public void Connect(AgentStream stream, Hello hello)
    {
        if (streams.GetValueOrDefault(stream.Agent) is { } earlier)
        {
            earlier.Send(new Refusal($"Another connection has registered as '{stream.Agent}'. Do two agents share the name?"));
            earlier.Close();
        }

        streams[stream.Agent] = stream;
        Receive(stream, hello);
    }

    public void Receive(AgentStream stream, Report report)
    {
        if (streams.GetValueOrDefault(stream.Agent) == stream)
        {
            rosterChanged |= report is Hello or StatusReport or Acknowledgement;
            Coordinator.Receive(stream.Agent, report, NowMs);
        }
    }

    public void Disconnect(AgentStream stream)
    {
        if (streams.GetValueOrDefault(stream.Agent) == stream)
        {
            streams.Remove(stream.Agent);
            Coordinator.Disconnected(stream.Agent, NowMs);
        }
    }

    public void Tick()
    {
        Coordinator.Tick(NowMs);
        if (mustRepeatRelease && Coordinator.IsIdle)
        {
            mustRepeatRelease = false;
            Coordinator.Release(NowMs);
        }

        if (NowMs - surveyedAtMs >= SurveyIntervalMs)
        {
            surveyedAtMs = NowMs;
            DispatchMetrics.Observe(View);
            SaveRoster();
            LogHistoryFault();
        }
    }

    public void BeginStopping() => Desk.Close();

    /// <summary>Returns the agents that were told.</summary>
    public IReadOnlyList<string> Release(string caller)
    {
        (LastRelease, isReleased) = (new Release(caller), true);
        return Coordinator.Release(NowMs);
    }

    public void Forget(string agent)
    {
        Coordinator.Forget(agent, NowMs);
        everRegistered.Remove(agent);
        rosterChanged = true;
        SaveRoster();
    }

    public void SaveRoster()
    {
        if (rosterChanged)
        {
            rosterChanged = false;
            history.SaveRoster([.. View().Hosts.Select(host => new KnownAgent(host.Name, host.Devices, host.Status))]);
        }
    }

    void ICoordinatorOutput.Send(string agent, Order order) => streams.GetValueOrDefault(agent)?.Send(order, order is BeginRun begin ? Desk.Began(begin) : "");

    void ICoordinatorOutput.Disconnect(string agent)
    {
        if (streams.Remove(agent, out var stream))
        {
            stream.Close();
        }
    }

    void ICoordinatorOutput.Registered(Hello hello)
    {
        logger.Registered(hello.Name, hello.Devices.Count);
        DispatchMetrics.Registered(isReturn: !everRegistered.Add(hello.Name));
        Desk.AgentReturned(hello.Name, hello.LastDispatchId);

        // An agent that missed a release, and is back before its lease ran out, would hold the last command for ever.
        mustRepeatRelease |= isReleased && hello.Status.UnderCommand;
    }

    void ICoordinatorOutput.Excluded(string agent, string reason)
    {
        if (!stopping.IsCancellationRequested)
        {
            logger.Excluded(agent, reason);
        }
    }

    void ICoordinatorOutput.Progressed(DispatchRequest request, StageProgress progress) => Desk.Progressed(request.Id, progress);

    string? ICoordinatorOutput.Record(DispatchResult decision)
    {
        var fault = Desk.Record(decision);
        if (fault is null)
        {
            isReleased = mustRepeatRelease = false;
        }

        return fault;
    }

    void ICoordinatorOutput.Finished(DispatchResult result) => Desk.Finished(result);

    void ICoordinatorOutput.Failed(DispatchFailure failure) => Desk.Failed(failure);

    private void LogHistoryFault()
    {
        if (history.Fault is var fault && fault == historyFault)
        {
            return;
        }

        historyFault = fault;
        if (fault is null)
        {
            logger.HistoryRecovered();
        }
        else
        {
            logger.HistoryFailed(fault);
        }
    }
}
