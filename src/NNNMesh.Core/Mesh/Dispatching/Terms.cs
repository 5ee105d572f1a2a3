using NNNMesh.Core.Mesh.History;
using NNNMesh.Core.Randomness;

namespace NNNMesh.Core.Mesh.Dispatching;

/// <summary>
/// Orders this life of the dispatcher after the earlier ones on its history.
/// <list type="bullet">
/// <item>Agents are told only a term that is stored, so none can know a term that a crash would undo.</item>
/// <item>Until this life's own is stored it keeps leases alive under the last one, and commits nothing.</item>
/// </list>
/// </summary>
internal sealed class Terms
{
    /// <summary>More epochs and runs than one life uses.</summary>
    private const long NumbersPerLife = 1L << 32;

    private readonly WriteQueue writes;
    private long storedByWrite;

    public Terms(DispatcherState? recovered, long leastEpoch, SeededRandom random, WriteQueue writes)
    {
        this.writes = writes;
        Stored = recovered?.Term ?? default;
        Own = new Term(recovered?.Term.HistoryId ?? (random.NextBits() | 1), Stored.Number + 1);

        // The random part keeps a life apart from one before it that could store nothing.
        var afterLastLife = recovered is null ? 0 : recovered.FirstEpoch + NumbersPerLife + (long)(random.NextBits() % NumbersPerLife);
        FirstEpoch = Math.Max(leastEpoch, afterLastLife);
        storedByWrite = writes.Save();
    }

    public Term Own { get; private set; }

    public Term Stored { get; private set; }

    public long FirstEpoch { get; }

    public bool IsStored => Stored == Own;

    public void NoteWriteStored() => Stored = writes.IsStored(storedByWrite) ? Own : Stored;

    /// <summary>Says why an agent that has served this term cannot be taken in, or null when it can.</summary>
    /// <param name="mayBeRestored">
    /// This life has neither commanded the fleet nor had this agent. A later term then means a history restored from a
    /// backup, and this life moves past it. Otherwise it means that another dispatcher has taken over.
    /// </param>
    public string? Objection(Term served, bool mayBeRestored)
    {
        if (!Stored.IsBefore(served))
        {
            return null;
        }

        if (!served.IsBefore(Own))
        {
            if (!mayBeRestored || served.Number == long.MaxValue)
            {
                return "has served a later dispatcher on this history. Stop this dispatcher, or restart it if it is the only one";
            }

            Own = served with { Number = served.Number + 1 };
            storedByWrite = writes.Save();
        }

        return "must wait until the dispatcher has stored its term";
    }
}
