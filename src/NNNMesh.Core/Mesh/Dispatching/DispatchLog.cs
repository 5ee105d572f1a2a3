using NNNMesh.Core.Mesh.Fleet;
using NNNMesh.Core.Mesh.History;
using NNNMesh.Core.Mesh.Messages;
using NNNMesh.Core.Randomness;

namespace NNNMesh.Core.Mesh.Dispatching;

/// <summary>
/// Dispatches from their commit or their end on: it answers their callers, and reconciles their records with what the
/// agents really did.
/// <list type="bullet">
/// <item>A caller is answered once the ending is stored, or the disk has failed, or time is up.</item>
/// <item>A share stays commanded until the agent's own word settles it, in this life of the dispatcher or a later one.</item>
/// </list>
/// </summary>
internal sealed class DispatchLog
{
    /// <summary>Older ones stay in the history as they are: commanded, and not acknowledged.</summary>
    public const int MaxUnsettled = 100;

    private readonly SeededRandom random;
    private readonly WriteQueue writes;
    private readonly Effects effects;
    private readonly List<Unsettled> unsettled = [];
    private readonly List<Unanswered> unanswered = [];

    public DispatchLog(RecoveredState recovered, SeededRandom random, WriteQueue writes, Effects effects)
    {
        this.random = random;
        this.writes = writes;
        this.effects = effects;

        // A number that voids commands must never be given to a new dispatch.
        LastSequence = Math.Max(recovered.LastSequence, recovered.State?.Release?.ThroughSequence ?? 0);
        LastCommanded = recovered.LastCommanded;
        foreach (var found in recovered.Unsettled)
        {
            Recover(found);
        }
    }

    public long LastSequence { get; private set; }

    /// <summary>The newest dispatch that told devices to switch, which may still be committing.</summary>
    public DispatchEntry? LastCommanded { get; private set; }

    public bool HasUnanswered => unanswered.Count > 0;

    /// <summary>The ended dispatches that a reader would not find on the disk as they now are, newer forms first.</summary>
    public IEnumerable<DispatchEntry> Recent =>
        unanswered.Select(waiting => waiting.Entry).Concat(writes.Unstored.Where(entry => entry.IsFinal));

    public string NextId() => DispatchEntry.NewId(++LastSequence, (uint)random.NextBits());

    /// <summary>The commit is going out. The agents' word comes in on the settlement returned.</summary>
    public Settlement Committing(DispatchEntry entry)
    {
        LastCommanded = entry;
        return Follow(entry);
    }

    /// <param name="answerByMs">The caller gets the ending then, whatever the disk does.</param>
    public void End(DispatchEntry entry, long answerByMs)
    {
        effects.Add(new DispatchEnded(entry));
        if (entry.Phase == DispatchPhase.Superseded)
        {
            effects.Add(new DispatchAnswered(entry));
            return;
        }

        unanswered.Add(new Unanswered(entry, Update(entry), answerByMs));
    }

    public void Answer(long nowMs)
    {
        for (var i = 0; i < unanswered.Count; i++)
        {
            var waiting = unanswered[i];
            var isStored = writes.IsStored(waiting.Write);
            if (isStored)
            {
                // A quick dispatch ends before the write that held only its request.
                effects.Add(new DispatchAccepted(waiting.Entry));
            }

            if (isStored || writes.HasFailed(waiting.Write) || nowMs >= waiting.AnswerByMs)
            {
                unanswered.RemoveAt(i--);
                effects.Add(new DispatchAnswered(waiting.Entry));
            }
        }
    }

    public void Acknowledged(string dispatchId, KnownAgent agent, Acknowledgement acknowledgement) =>
        Settle(dispatchId, agent.Name, settlement => settlement.Acknowledge(agent.Name, agent.Devices, acknowledgement.Status));

    /// <summary>The agent has dealt with later orders, and never acknowledged this commit.</summary>
    public void PassedOver(string dispatchId, string agent) => Settle(dispatchId, agent, settlement => settlement.MarkNotApplied(agent));

    /// <summary>An agent has registered, and named the last commit that it applied.</summary>
    public void Returned(string agent, string lastAppliedId)
    {
        // An agent that has applied a later commit no longer knows about an earlier one.
        var lastApplied = DispatchEntry.SequenceOf(lastAppliedId);
        foreach (var id in unsettled.Where(open => open.Entry.Sequence >= lastApplied).Select(open => open.Entry.Id).ToList())
        {
            if (id == lastAppliedId)
            {
                Settle(id, agent, settlement => settlement.MarkApplied(agent));
            }
            else
            {
                PassedOver(id, agent);
            }
        }
    }

    private void Recover(DispatchEntry found)
    {
        if (found.Result is not null)
        {
            Follow(found);
        }

        if (!found.IsFinal)
        {
            var reason = found.Result is null
                ? "The dispatcher stopped before the decision. Nothing was switched."
                : "The dispatcher stopped after the decision, before the agents had acknowledged it.";
            Update(found with { Phase = DispatchPhase.Interrupted, Reason = reason });
        }
    }

    private Settlement Follow(DispatchEntry entry)
    {
        var settlement = new Settlement(entry.Result!);
        unsettled.Add(new Unsettled(entry, settlement));
        if (unsettled.Count > MaxUnsettled)
        {
            unsettled.RemoveAt(0);
        }

        return settlement;
    }

    private void Settle(string dispatchId, string agent, Action<Settlement> settle)
    {
        if (unsettled.Find(open => open.Entry.Id == dispatchId) is not { } open || !open.Settlement.Awaits(agent))
        {
            return;
        }

        // One that is still committing is stored when it ends.
        settle(open.Settlement);
        if (open.Entry.IsFinal)
        {
            Update(open.Entry with { Result = open.Settlement.Result() });
            effects.Add(new DispatchReconciled(open.Entry, agent));
        }
    }

    /// <summary>Puts a newer form of an ended dispatch wherever the older one is, and returns the write that will store it.</summary>
    private long Update(DispatchEntry entry)
    {
        unsettled.Find(open => open.Entry.Id == entry.Id)?.Entry = entry;
        unsettled.RemoveAll(open => open.Entry.IsFinal && open.Settlement.IsSettled);
        unanswered.Find(waiting => waiting.Entry.Id == entry.Id)?.Entry = entry;
        LastCommanded = LastCommanded?.Id == entry.Id ? entry : LastCommanded;
        return writes.Save(entry);
    }

    private sealed class Unsettled(DispatchEntry entry, Settlement settlement)
    {
        public DispatchEntry Entry { get; set; } = entry;

        public Settlement Settlement => settlement;
    }

    private sealed class Unanswered(DispatchEntry entry, long write, long answerByMs)
    {
        public DispatchEntry Entry { get; set; } = entry;

        public long Write => write;

        public long AnswerByMs => answerByMs;
    }
}
