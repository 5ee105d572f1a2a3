using NNNMesh.Core.Mesh;
using NNNMesh.Core.Mesh.History;
using NNNMesh.Core.Mesh.Messages;
using NNNMesh.Simulation.Network;
using static NNNMesh.Simulation.Checks.BrokenPromiseException;

namespace NNNMesh.Simulation.Checks;

/// <summary>Checks what is synced to the dispatcher's disk against what callers were told and what agents really did.</summary>
internal sealed class HistoryChecker(SimulatedMesh mesh, IReadOnlyDictionary<string, AskedDispatch> dispatches)
{
    private SimulatedDisk Disk => mesh.Dispatcher.Disk;

    public void Committing(Commit commit)
    {
        if (Disk.Find(commit.DispatchId)?.Result?.Run != commit.Run)
        {
            Throw(Promise.KeepsHistory, $"{commit.DispatchId} was committed while its decision was not in the history");
        }
    }

    public void Answered(DispatchEntry answer)
    {
        CheckShares(answer);

        // Only a disk that fails, or a deadline that comes first, excuses an answer whose ending is not stored.
        var dispatch = dispatches[answer.Id];
        var isExcused = answer.Failure == FailureKind.NotRecorded
            || Math.Max(Disk.FailsUntilMs, Disk.StalledUntilMs) > dispatch.EndedAtMs - WriteQueue.PatienceMs
            || mesh.Scheduler.NowMs >= Math.Min(dispatch.DeadlineMs - MeshTiming.TickMs, dispatch.EndedAtMs + WriteQueue.PatienceMs);
        if (!isExcused && Disk.Find(answer.Id)?.Phase != answer.Phase)
        {
            Throw(Promise.KeepsHistory, $"{answer.Id} was answered while its ending was not in the history");
        }
    }

    public string? OpenRecord() => Disk.Read().Unsettled is [var open, ..] ? $"the record of {open.Id} is still open" : null;

    /// <summary>Once every agent is back and the disk works, each record must say exactly who applied it.</summary>
    public void CheckSettled()
    {
        foreach (var (id, dispatch) in dispatches.Where(pair => pair.Value.AppliedBy.Count > 0))
        {
            var recorded = Disk.Find(id)?.Result?.Shares.Where(share => share.Outcome == ShareOutcome.Acknowledged) ?? [];
            if (!dispatch.AppliedBy.SetEquals(recorded.Select(share => share.Agent)))
            {
                Throw(
                    Promise.KeepsHistory, $"{id} was applied by {string.Join(", ", dispatch.AppliedBy)}, which its record does not say");
            }
        }

        foreach (var stored in Disk.Dispatches)
        {
            CheckShares(stored);
        }
    }

    private void CheckShares(DispatchEntry entry)
    {
        foreach (var share in entry.Result?.Shares ?? [])
        {
            var hasApplied = dispatches[entry.Id].AppliedBy.Contains(share.Agent);
            if (share.Outcome == ShareOutcome.Acknowledged && !hasApplied)
            {
                Throw(
                    Promise.SwitchesOnlyOnCommit, $"{entry.Id} lists {share.Agent} as acknowledged, but it never applied the commit");
            }

            if (share.Outcome is not (ShareOutcome.Acknowledged or ShareOutcome.Commanded) && hasApplied)
            {
                Throw(Promise.KeepsHistory, $"{entry.Id} lists {share.Agent} as {share.Outcome}, but it applied the commit");
            }
        }
    }
}
