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

    private Tables tables = new();
    private Unsynced? unsynced;

    public Func<long> SyncDelayMs { get; set; } = () => 0;

    /// <summary>Whether a write that was never confirmed is on the disk all the same.</summary>
    public Func<bool> KeepsUnconfirmed { get; set; } = () => false;

    public long StalledUntilMs { get; set; }

    public long FailsUntilMs { get; set; }

    public bool IsReachable => scheduler.NowMs >= Math.Max(StalledUntilMs, FailsUntilMs);

    /// <summary>Asked as a write is about to land. It lands only if this agrees.</summary>
    public Func<bool> Fence { get; set; } = () => true;

    public DispatcherState? State => tables.State;

    /// <summary>What a restart would find.</summary>
    public IEnumerable<DispatchEntry> Dispatches => tables.Dispatches.Values;

    /// <summary>What agents did alone, by the agent and the spell's beginning.</summary>
    public Dictionary<(string Agent, long FromMs), Spell> Spells => tables.Spells;

    /// <summary>Another dispatcher's way to the same tables, with faults of its own.</summary>
    public SimulatedDisk Share() => new(scheduler) { tables = tables };

    public DispatchEntry? Find(string id) =>
        tables.Dispatches.GetValueOrDefault(DispatchEntry.SequenceOf(id)) is { } found && found.Id == id ? found : null;

    public void Write(HistoryWrite write, Action<CoordinatorEvent> answer)
    {
        var begun = new Unsynced(write, answer);
        unsynced = unsynced is null ? begun : throw new InvalidOperationException("A write began before the last one had ended.");
        scheduler.After(SyncDelayMs(), () => Sync(begun));
    }

    public void Crash()
    {
        if (unsynced is not null && KeepsUnconfirmed() && Fence())
        {
            Apply(unsynced.Write);
        }

        unsynced = null;
    }

    /// <summary>It gives back no more than the real tables hold.</summary>
    public RecoveredState Read() => new()
    {
        State = tables.State,
        LastSequence = tables.Dispatches.Keys.LastOrDefault(),
        LastCommanded = Dispatches.LastOrDefault(dispatch => dispatch.Commanded),
        Unsettled = [.. Dispatches.Where(IsUnsettled).Select(dispatch => dispatch with { Failure = null })],
        Roster = [.. tables.Roster.Select(agent => agent with { Status = StoredPartOf(agent.Status) })],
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
        var lands = (!fails || KeepsUnconfirmed()) && Fence();
        if (lands)
        {
            Apply(begun.Write);
        }

        begun.Answer(fails || !lands ? new WriteFailed(Fault) : new WriteStored());
    }

    private void Apply(HistoryWrite write)
    {
        tables.State = write.State;
        tables.Roster = write.Roster ?? tables.Roster;
        foreach (var (agent, spell) in write.Spells.SelectMany(told => told.Spells, (told, spell) => (told.Agent, spell)))
        {
            Spells[(agent, spell.FromMs)] = spell;
        }

        foreach (var dispatch in write.Dispatches)
        {
            tables.Dispatches[dispatch.Sequence] = dispatch;
        }
    }

    private sealed class Tables
    {
        public SortedDictionary<long, DispatchEntry> Dispatches { get; } = [];

        public Dictionary<(string Agent, long FromMs), Spell> Spells { get; } = [];

        public DispatcherState? State { get; set; }

        public IReadOnlyList<StoredAgent> Roster { get; set; } = [];
    }

    private sealed class Unsynced(HistoryWrite write, Action<CoordinatorEvent> answer)
    {
        public HistoryWrite Write => write;

        public Action<CoordinatorEvent> Answer => answer;
    }

    private static DeviceStatus StoredPartOf(DeviceStatus status) =>
        new(status.Flags, [], [], status.UnderCommand) { DrawKw = status.DrawKw };
}
