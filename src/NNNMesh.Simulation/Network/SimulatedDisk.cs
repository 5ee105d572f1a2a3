using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.Dispatching;
using NNNMesh.Core.Mesh.History;
using NNNMesh.Core.Mesh.Holds;

namespace NNNMesh.Simulation.Network;

/// <summary>
/// Stands in for the dispatcher's database. A write is whole or absent. It is unsynced until the disk gets round to it,
/// and a crash before then may lose it or not.
/// </summary>
internal sealed class SimulatedDisk(Scheduler scheduler)
{
    private const string Fault = "The simulated disk has failed.";

    private readonly SortedDictionary<long, DispatchEntry> dispatches = [];
    private DispatcherState? state;
    private IReadOnlyList<StoredAgent> roster = [];
    private Unsynced? unsynced;

    public Func<long> SyncDelayMs { get; set; } = () => 0;

    /// <summary>Whether a write that was never confirmed is on the disk all the same.</summary>
    public Func<bool> KeepsUnconfirmed { get; set; } = () => false;

    public long StalledUntilMs { get; set; }

    public long FailsUntilMs { get; set; }

    /// <summary>What a restart would find.</summary>
    public IEnumerable<DispatchEntry> Dispatches => dispatches.Values;

    /// <summary>What agents did alone, by the agent and the spell's beginning.</summary>
    public Dictionary<(string Agent, long FromMs), Spell> Spells { get; } = [];

    public DispatchEntry? Find(string id) =>
        dispatches.GetValueOrDefault(DispatchEntry.SequenceOf(id)) is { } found && found.Id == id ? found : null;

    public void Write(HistoryWrite write, Action<CoordinatorEvent> answer)
    {
        var begun = new Unsynced(write, answer);
        unsynced = unsynced is null ? begun : throw new InvalidOperationException("A write began before the last one had ended.");
        scheduler.After(SyncDelayMs(), () => Sync(begun));
    }

    public void Crash()
    {
        if (unsynced is not null && KeepsUnconfirmed())
        {
            Apply(unsynced.Write);
        }

        unsynced = null;
    }

    /// <summary>It gives back no more than the real tables hold.</summary>
    public RecoveredState Read() => new()
    {
        State = state,
        LastSequence = dispatches.Keys.LastOrDefault(),
        LastCommanded = Dispatches.LastOrDefault(dispatch => dispatch.Commanded),
        Unsettled = [.. Dispatches.Where(IsUnsettled).Select(dispatch => dispatch with { Failure = null })],
        Roster = [.. roster.Select(agent => agent with { Status = StoredPartOf(agent.Status) })],
    };

    private static bool IsUnsettled(DispatchEntry dispatch) =>
        !dispatch.IsFinal || dispatch.Result?.Shares.Any(share => share.Outcome == ShareOutcome.Commanded) == true;

    private void Sync(Unsynced begun)
    {
        if (unsynced != begun)
        {
            return;
        }

        if (scheduler.NowMs < StalledUntilMs)
        {
            scheduler.At(StalledUntilMs, () => Sync(begun));
            return;
        }

        unsynced = null;
        var fails = scheduler.NowMs < FailsUntilMs;
        if (!fails || KeepsUnconfirmed())
        {
            Apply(begun.Write);
        }

        begun.Answer(fails ? new WriteFailed(Fault) : new WriteStored());
    }

    private void Apply(HistoryWrite write)
    {
        state = write.State;
        roster = write.Roster ?? roster;
        foreach (var (agent, spell) in write.Spells.SelectMany(told => told.Spells, (told, spell) => (told.Agent, spell)))
        {
            Spells[(agent, spell.FromMs)] = spell;
        }

        foreach (var dispatch in write.Dispatches)
        {
            dispatches[dispatch.Sequence] = dispatch;
        }
    }

    private sealed class Unsynced(HistoryWrite write, Action<CoordinatorEvent> answer)
    {
        public HistoryWrite Write => write;

        public Action<CoordinatorEvent> Answer => answer;
    }

    private static DeviceStatus StoredPartOf(DeviceStatus status) =>
        new(status.Flags, [], [], status.UnderCommand) { DrawKw = status.DrawKw };
}
