using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.Dispatching;
using NNNMesh.Core.Mesh.History;
using NNNMesh.Core.Mesh.Messages;
using NNNMesh.Simulation.Network;
using static NNNMesh.Simulation.Checks.BrokenPromiseException;

namespace NNNMesh.Simulation.Checks;

/// <summary>Checks by the agents' disks and the shared history that a deposed leader neither records nor commits.</summary>
internal sealed class LeaderChecker(SimulatedMesh mesh)
{
    private readonly Dictionary<string, AskedDispatch> dispatches = [];
    private readonly Dictionary<string, long> termOf = [];
    private readonly HashSet<long> deposed = [];
    private readonly Dictionary<string, string> lastApplied = [];

    /// <summary>The dispatches whose decision the history has had, and so must keep.</summary>
    private readonly HashSet<string> committed = [];

    private long storedTerm;

    public HistoryChecker History => new(mesh, dispatches);

    public void Deposed(long term) => deposed.Add(term);

    public void CarriedOut(SimulatedDispatcher dispatcher, Effect effect)
    {
        if (effect is DispatchOpened { Dispatch: var entry })
        {
            dispatches[entry.Id] = (AskedDispatch)entry.Origin!;
            termOf[entry.Id] = dispatcher.Term!.Value;
        }
        else if (effect is DispatchAnswered { Dispatch: var answer } && answer.Origin is AskedDispatch asked)
        {
            asked.Answer = answer;
        }
    }

    public void Committing(Commit commit)
    {
        committed.Add(commit.DispatchId);
        CheckNow();
    }

    public void Saved(SimulatedAgent agent, AgentMemory memory)
    {
        var id = memory.LastDispatchId;
        var before = lastApplied.GetValueOrDefault(agent.Name, "");
        if (id == before)
        {
            return;
        }

        if (deposed.Contains(termOf[id]))
        {
            Throw(Promise.HasOneLeader, $"{agent.Name} applied {id} after its leader was deposed");
        }

        if (DispatchEntry.SequenceOf(id) <= DispatchEntry.SequenceOf(before))
        {
            Throw(Promise.HasOneLeader, $"{agent.Name} applied {id} after {before}");
        }

        lastApplied[agent.Name] = id;
        dispatches[id].AppliedBy.Add(agent.Name);
    }

    public void CheckNow()
    {
        var disk = mesh.Dispatcher.Disk;
        if (committed.FirstOrDefault(id => disk.Find(id)?.Result is null) is { } lost)
        {
            Throw(Promise.HasOneLeader, $"{lost} was committed, and the history lacks its decision");
        }

        var term = disk.State?.Term.Number ?? 0;
        if (term < storedTerm)
        {
            Throw(Promise.HasOneLeader, $"the history went back from term {storedTerm} to {term}");
        }

        storedTerm = term;
    }
}
