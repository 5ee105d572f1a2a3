using NNNMesh.Core.Mesh;
using NNNMesh.Core.Mesh.History;
using NNNMesh.Core.Mesh.Messages;
using NNNMesh.Simulation.Network;
using static NNNMesh.Simulation.Checks.BrokenPromiseException;

namespace NNNMesh.Simulation.Checks;

/// <summary>Checks that every dispatch is answered once and in time, and that nothing switches after its deadline or its failure.</summary>
internal sealed class DeadlineChecker(
    SimulatedMesh mesh, IReadOnlyDictionary<string, AskedDispatch> dispatches, MeshTiming timing)
{
    private readonly Dictionary<string, long> proposedAtMs = [];

    private long NowMs => mesh.Scheduler.NowMs;

    public void Proposing(string agent) => proposedAtMs[agent] = NowMs;

    /// <summary>A commit that no network could deliver in time makes a result out of nothing.</summary>
    public void Committing(string agent, Commit commit)
    {
        var ageMs = NowMs - proposedAtMs[agent];
        if (ageMs > Math.Min(timing.GraceMs, commit.WindowMs ?? long.MaxValue))
        {
            Throw(
                Promise.EndsByDeadline, $"{commit.DispatchId} was committed {ageMs} ms after {agent} proposed, too late for it to switch");
        }
    }

    public void Applying(string agent, string id)
    {
        var dispatch = dispatches[id];
        if (NowMs > dispatch.DeadlineMs)
        {
            Throw(Promise.EndsByDeadline, $"{agent} applied {id} {NowMs - dispatch.DeadlineMs} ms after its deadline");
        }

        if (dispatch.Answer is { Commanded: false })
        {
            Throw(Promise.SwitchesOnlyOnCommit, $"{agent} applied {id}, which was reported to have switched nothing");
        }
    }

    public void Answered(DispatchEntry answer)
    {
        var dispatch = dispatches[answer.Id];
        if (dispatch.Answer is not null)
        {
            Throw(Promise.EndsByDeadline, $"{answer.Id} was answered twice");
        }

        if (!answer.Commanded && dispatch.AppliedBy.Count > 0)
        {
            Throw(Promise.SwitchesOnlyOnCommit, $"{answer.Id} was applied, yet reported to have switched nothing");
        }

        dispatch.Answer = answer;
        dispatch.AnswerByMs = null;
    }

    /// <summary>Its callers learn of that from their own connections.</summary>
    public void DispatcherCrashed()
    {
        foreach (var dispatch in dispatches.Values)
        {
            dispatch.AnswerByMs = null;
        }
    }

    public void CheckNow()
    {
        foreach (var (id, dispatch) in dispatches)
        {
            if (dispatch.AnswerByMs is { } byMs && mesh.Dispatcher.IsPaused)
            {
                dispatch.AnswerByMs = Math.Max(byMs, NowMs + (2 * MeshTiming.TickMs));
            }
            else if (NowMs > dispatch.AnswerByMs)
            {
                Throw(Promise.EndsByDeadline, $"{id} has outlived its deadline");
            }
        }
    }
}
