using NNNMesh.Core.Mesh.Agents;
using NNNMesh.Core.Mesh.Messages;

namespace NNNMesh.Core.Mesh.Holds;

/// <summary>
/// Which holds an agent knows to be over, and which neighbours have yet to be told how it stands. News only ever ends holds,
/// so it may arrive in any order and any number of times.
/// </summary>
internal sealed class HoldNotices(IAgentOutput output, IEnumerable<HoldEnd> saved)
{
    /// <summary>There is one end for each history, and a fleet seldom meets a second.</summary>
    public const int MaxEnds = 4;

    /// <summary>An agent that is alone says so this often, which mends whatever a neighbour has got wrong.</summary>
    private const long RepeatMs = 2000;

    private readonly List<HoldEnd> ends = [.. saved];

    /// <summary>When each linked peer was last told, or null when it is owed news.</summary>
    private readonly SortedDictionary<string, long?> toldAtMs = new(StringComparer.Ordinal);

    public IReadOnlyList<HoldEnd> Ends => [.. ends];

    public IEnumerable<string> Linked => toldAtMs.Keys;

    public HoldEnd? EndOf(HoldId hold) => ends.FindIndex(end => end.Covers(hold)) is >= 0 and var found ? ends[found] : null;

    public void LinkChanged(string peer, bool isUp)
    {
        toldAtMs.Remove(peer);
        if (isUp)
        {
            toldAtMs[peer] = null;
        }
    }

    /// <summary>Returns whether it is news.</summary>
    public bool Learn(HoldEnd end)
    {
        if (ends.Exists(known => Says(known, end)))
        {
            return false;
        }

        ends.RemoveAll(known => known.Through.HistoryId == end.Through.HistoryId);
        ends.Add(end);
        ends.RemoveRange(0, Math.Max(0, ends.Count - MaxEnds));
        OweAll();
        return true;
    }

    /// <summary>Returns whether the notice had news.</summary>
    public bool Take(string peer, HoldNotice notice)
    {
        var isNews = false;
        foreach (var end in notice.Ends.Take(MaxEnds))
        {
            isNews |= Learn(end);
        }

        if (ends.Exists(end => !notice.Ends.Any(theirs => Says(theirs, end))))
        {
            Owe(peer);
        }

        return isNews;
    }

    /// <summary>The dispatcher keeps this hold, whatever was said of it.</summary>
    public void Revive(HoldId hold) => ends.RemoveAll(end => end.Covers(hold));

    public void Clear() => ends.Clear();

    public void Owe(string peer) => LinkChanged(peer, isUp: toldAtMs.ContainsKey(peer));

    public void OweAll() => toldAtMs.Keys.ToList().ForEach(Owe);

    /// <param name="alone">The hold that the agent is keeping alone, if any.</param>
    public void Send(HoldId? alone, long epoch, long nowMs)
    {
        var due = toldAtMs.Where(told => told.Value is null || (alone is not null && nowMs - told.Value >= RepeatMs));
        foreach (var peer in due.Select(told => told.Key).ToList())
        {
            toldAtMs[peer] = nowMs;
            output.Send(peer, new HoldNotice(Ends, alone, epoch));
        }
    }

    /// <summary>Whether one end says all that another does.</summary>
    private static bool Says(HoldEnd one, HoldEnd other) =>
        one.Covers(other.Through) && (one.Through != other.Through || one.IsRelease || !other.IsRelease);
}
