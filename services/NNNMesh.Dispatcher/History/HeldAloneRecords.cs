using NNNMesh.Core.Mesh.Holds;
using NNNMesh.Dispatcher.Operations;
using NNNMesh.Protos.Dispatch.V1;
using NNNMesh.Protos.Mapping;

namespace NNNMesh.Dispatcher.History;

internal sealed record StoredSpell(string Agent, Spell Spell);

/// <summary>Spells are stored apart from the dispatch that the agents were following, and join its record when that is read.</summary>
internal static class HeldAloneRecords
{
    public const int MaxSwitches = 1000;

    /// <param name="spells">All of that dispatch's.</param>
    /// <param name="withSwitches">A list of records has only the totals.</param>
    public static DispatchRecord With(this DispatchRecord record, IReadOnlyCollection<StoredSpell> spells, bool withSwitches)
    {
        if (spells.Count == 0)
        {
            return record;
        }

        var switches = spells
            .SelectMany(stored => withSwitches ? stored.Spell.Switches : [], (stored, made) => (stored.Agent, Made: made))
            .OrderBy(each => each.Made.AtMs)
            .Take(MaxSwitches);
        var joined = record.Clone();
        joined.HeldAlone = new HeldAlone
        {
            StartTime = FleetMapping.TimeOf(spells.Min(stored => stored.Spell.FromMs)),
            EndTime = FleetMapping.TimeOf(spells.Max(stored => stored.Spell.UntilMs)),
            AgentCount = spells.DistinctBy(stored => stored.Agent).Count(),
            SwitchCount = spells.Sum(stored => (long)stored.Spell.SwitchCount),
            Switches = { switches.Select(each => SwitchOf(each.Agent, each.Made)) },
        };
        return joined;
    }

    private static AloneSwitch SwitchOf(string agent, SpellSwitch made) => new()
    {
        Time = FleetMapping.TimeOf(made.AtMs),
        Agent = agent,
        DeviceId = made.DeviceId,
        On = made.IsOn,
        Cause = made.Cause.ToWire(),
    };
}
