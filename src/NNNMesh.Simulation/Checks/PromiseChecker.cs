using NNNMesh.Core.Mesh;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.Dispatching;
using NNNMesh.Core.Mesh.History;
using NNNMesh.Core.Mesh.Messages;
using NNNMesh.Simulation.Network;

namespace NNNMesh.Simulation.Checks;

/// <summary>Shows each checker what it needs of the wire, the disks, the relays and the callers' answers. It changes nothing.</summary>
internal sealed class PromiseChecker
{
    private readonly SimulatedMesh mesh;
    private readonly Dictionary<string, AskedDispatch> dispatches = [];
    private readonly DeadlineChecker deadlines;
    private readonly HistoryChecker history;
    private readonly PowerChecker power;
    private readonly HoldChecker hold;
    private readonly ResultChecker results = new();
    private readonly Dictionary<Process, SwitchChecker> switches;
    private readonly Dictionary<Process, ReleaseChecker> releases;

    public PromiseChecker(SimulatedMesh mesh, MeshTiming timing)
    {
        this.mesh = mesh;
        deadlines = new DeadlineChecker(mesh, dispatches, timing);
        history = new HistoryChecker(mesh, dispatches);
        power = new PowerChecker(mesh);
        hold = new HoldChecker(mesh);
        switches = mesh.Agents.ToDictionary(agent => (Process)agent, agent => new SwitchChecker(agent, mesh, timing));
        releases = mesh.Agents.ToDictionary(agent => (Process)agent, agent => new ReleaseChecker(agent, timing));
    }

    public int Results => dispatches.Values.Count(dispatch => dispatch.Answer?.Result is not null);

    public int Failures => dispatches.Values.Count(dispatch => dispatch.Answer is { Result: null });

    public int OpenRanges => power.OpenRanges;

    /// <summary>A fallback that some device still owes, or null when none does.</summary>
    public string? OwedFallback => releases.Values.Select(checker => checker.Owed()).FirstOrDefault(owed => owed is not null);

    /// <summary>A record that still waits for something, or null when none does.</summary>
    public string? OpenRecord => history.OpenRecord();

    private long NowMs => mesh.Scheduler.NowMs;

    /// <summary>What is still to be done for a target that is held beyond a time, or null when nothing is.</summary>
    public string? OwedToHold(long beyondMs) => hold.Owed(beyondMs);

    public void ReleaseAsked(int number)
    {
        hold.ReleaseAsked();
        ForEachAgent(checker => checker.ReleaseAsked(number));
    }

    public void Sending(StreamEnd from, object message)
    {
        switch (message)
        {
            case Hello hello:
                switches[from.Owner].Greeted(hello);
                break;
            case Proposal:
                deadlines.Proposing(from.Owner.Name);
                break;
            case Commit commit:
                releases[from.Far.Owner].MayHoldUntil(NowMs + (commit.Hold?.LeftMs ?? 0));
                history.Committing(commit);
                deadlines.Committing(from.Far.Owner.Name, commit);
                break;
        }
    }

    public void Delivering(StreamEnd at, object message)
    {
        if (message is Report)
        {
            releases[at.Far.Owner].InContact(NowMs);
        }

        if (((message as StatusReport)?.Status ?? (message as Hello)?.Status ?? (message as Acknowledgement)?.Status) is { } status)
        {
            releases[at.Far.Owner].MayHoldUntil(NowMs + status.HoldLeftMs);
        }

        if (message is Order or HoldNotice && switches[at.Owner].Delivering(message))
        {
            releases[at.Owner].TakingRelease();
        }

        if (message is OverrideOrder forced)
        {
            releases[at.Owner].Overridden(forced.DeviceId);
        }

        if (message is BeginRun begin)
        {
            results.Beginning((SimulatedAgent)at.Owner, begin);
        }
    }

    public void CarriedOut(Effect effect)
    {
        switch (effect)
        {
            case DispatchOpened { Dispatch: var entry }:
                dispatches[entry.Id] = (AskedDispatch)entry.Origin!;
                break;
            case RunBegan:
                ForEachAgent(checker => checker.RunBegan(NowMs));
                break;
            case DispatchChanged { Dispatch: { Phase: DispatchPhase.Committing } entry }:
                hold.Committing(entry, dispatches[entry.Id]);
                ForEachAgent(checker => checker.MayHoldUntil(NowMs + dispatches[entry.Id].Request.HoldMs));
                ForEachAgent(checker => checker.Committing(entry, dispatches[entry.Id]));
                break;
            case DispatchEnded { Dispatch: var entry }:
                Ended(entry);
                break;
            case DispatchAnswered { Dispatch: var entry }:
                deadlines.Answered(entry);
                history.Answered(entry);
                break;
            case ReleaseAnswered { Fault: null, Origin: int number }:
                hold.ReleaseStored(number);
                ForEachAgent(checker => checker.ReleaseStored(number));
                break;
        }
    }

    public void Saved(SimulatedAgent agent, AgentMemory memory)
    {
        if (switches[agent].Saved(memory))
        {
            var dispatch = dispatches[memory.LastDispatchId];
            deadlines.Applying(agent.Name, memory.LastDispatchId);
            dispatch.AppliedBy.Add(agent.Name);
            releases[agent].Applied(dispatch);
        }
    }

    public void Switching(SimulatedAgent agent, SwitchAction action) => switches[agent].Switching(action);

    public void Switched() => power.CheckStatus();

    public void Started(Process process)
    {
        if (process == mesh.Dispatcher)
        {
            ForEachAgent(checker => checker.InContact(NowMs));
        }
    }

    public void Crashed(Process process)
    {
        if (process == mesh.Dispatcher)
        {
            deadlines.DispatcherCrashed();
            hold.DispatcherCrashed();
            foreach (var entry in mesh.Dispatcher.Disk.Dispatches.Where(entry => entry.Phase == DispatchPhase.Committing))
            {
                ForEachAgent(checker => checker.MayBeCommitted(entry, dispatches[entry.Id]));
            }
        }
        else
        {
            switches[process].Crashed();
        }
    }

    /// <summary>What must hold at all times, and does not wait for an event.</summary>
    public void CheckNow()
    {
        deadlines.CheckNow();
        power.CheckStatus();
        foreach (var checker in switches.Values)
        {
            checker.CheckLeaseEnd();
        }

        if (mesh.Dispatcher.IsPaused)
        {
            ForEachAgent(checker => checker.InContact(NowMs + MeshTiming.TickMs));
        }
    }

    /// <summary>What must hold once the faults are over and the mesh is whole.</summary>
    public void CheckSettled() => history.CheckSettled();

    private void Ended(DispatchEntry entry)
    {
        dispatches[entry.Id].EndedAtMs = NowMs;
        power.Ended(entry);
        if (entry.Result is { } result)
        {
            results.Check(entry.Id, result);
        }
    }

    private void ForEachAgent(Action<ReleaseChecker> tell)
    {
        foreach (var checker in releases.Values)
        {
            tell(checker);
        }
    }
}
