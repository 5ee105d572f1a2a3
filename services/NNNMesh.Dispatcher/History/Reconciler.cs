using NNNMesh.Protos.Dispatch.V1;

namespace NNNMesh.Dispatcher.History;

/// <summary>Brings dispatches up to date with what agents really did, from the last commit that each names when it returns.</summary>
internal sealed class Reconciler(IHistory history)
{
    /// <summary>Older ones stay in the history as they are: commanded, and not acknowledged.</summary>
    public const int MaxUnsettled = 100;

    private readonly List<StoredDispatch> unsettled = [];

    /// <summary>The dispatch with the agent's share settled, or the same one when the agent's word settles nothing.</summary>
    public static StoredDispatch Settle(StoredDispatch dispatch, string agent, string lastAppliedId)
    {
        // An agent that has applied a later commit no longer knows about this one.
        if (dispatch.Shares.FirstOrDefault(share => share.State == ShareState.Commanded && share.Agent == agent) is not { } open
            || StoredDispatch.SequenceOf(lastAppliedId) > dispatch.Sequence)
        {
            return dispatch;
        }

        var applied = lastAppliedId == dispatch.Record.Id;
        var settled = open with { State = applied ? ShareState.Acknowledged : ShareState.NotApplied, PendingKw = 0 };
        var changed = dispatch with { Shares = [.. dispatch.Shares.Select(share => ReferenceEquals(share, open) ? settled : share)] };
        return !applied ? changed : changed.With(record =>
        {
            record.Delivery.AcknowledgedPowerKw += open.PendingKw;
            record.Delivery.UnacknowledgedCount -= open.Ids.Length;
        });
    }

    /// <summary>Marks what the last run left open as interrupted, and returns all that it was given as they now stand.</summary>
    public async Task<List<StoredDispatch>> RecoverAsync(IReadOnlyList<StoredDispatch> left)
    {
        var recovered = left.Select(found => found.IsFinal ? found : found.With(Interrupt)).ToList();
        recovered.ForEach(Keep);
        await Task.WhenAll(recovered.Where((_, i) => !left[i].IsFinal).Select(history.SaveAsync));
        return recovered;

        static void Interrupt(DispatchRecord record) => (record.State, record.Reason) = (DispatchState.Interrupted, record.Outcome is null
            ? "The dispatcher stopped before the decision. Nothing was switched."
            : "The dispatcher stopped after the decision, before the agents had acknowledged it.");
    }

    public void Keep(StoredDispatch ended)
    {
        if (ended.IsUnsettled)
        {
            unsettled.Add(ended);
            unsettled.RemoveRange(0, Math.Max(0, unsettled.Count - MaxUnsettled));
        }
    }

    /// <summary>Returns the dispatches that changed.</summary>
    public List<StoredDispatch> AgentReturned(string agent, string lastAppliedId)
    {
        var changed = new List<StoredDispatch>();
        for (var i = 0; i < unsettled.Count; i++)
        {
            if (Settle(unsettled[i], agent, lastAppliedId) is var settled && !ReferenceEquals(settled, unsettled[i]))
            {
                // The history tries a failed write again by itself.
                _ = history.SaveAsync(unsettled[i] = settled);
                changed.Add(settled);
            }
        }

        unsettled.RemoveAll(dispatch => !dispatch.IsUnsettled);
        return changed;
    }
}
