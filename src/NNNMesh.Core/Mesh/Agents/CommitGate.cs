using NNNMesh.Core.Mesh.Messages;

namespace NNNMesh.Core.Mesh.Agents;

/// <summary>Holds the states that an agent proposed, and gives them up once: to a timely commit of that run, in the current epoch.</summary>
internal class CommitGate
{
    private (long Run, bool[] States)? proposal;

    /// <summary>When it last proposed.</summary>
    public long ProposedAtMs { get; private set; }

    public void Hold(long run, bool[] states, long nowMs)
    {
        proposal = (run, states);
        ProposedAtMs = nowMs;
    }

    public void Clear() => proposal = null;

    /// <param name="graceMs">No proposal is held for longer than this, whatever the commit allows.</param>
    public bool[]? Take(Commit commit, long? epoch, long nowMs, long graceMs)
    {
        if (proposal is not { } held || held.Run != commit.Run || !IsCurrent(commit, epoch))
        {
            return null;
        }

        if (nowMs - ProposedAtMs > Math.Min(graceMs, commit.WindowMs ?? graceMs))
        {
            return null;
        }

        proposal = null;
        return held.States;
    }

    /// <summary>Virtual so that a test can break it, and see that the simulator notices.</summary>
    protected virtual bool IsCurrent(Commit commit, long? epoch) => commit.Epoch == epoch;
}
