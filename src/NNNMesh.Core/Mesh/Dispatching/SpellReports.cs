using NNNMesh.Core.Mesh.Fleet;
using NNNMesh.Core.Mesh.History;
using NNNMesh.Core.Mesh.Holds;
using NNNMesh.Core.Mesh.Messages;

namespace NNNMesh.Core.Mesh.Dispatching;

/// <summary>Stores what agents did while they held a target alone. An agent is told to forget it only once it is on the disk.</summary>
internal sealed class SpellReports(Membership membership, WriteQueue writes, Effects effects)
{
    /// <summary>Each agent's last report, which has all of its earlier ones.</summary>
    private readonly SortedDictionary<string, (long Number, long Write)> unstored = new(StringComparer.Ordinal);

    public void Take(KnownAgent agent, SpellReport report)
    {
        if (report.Spells.Count is > 0 and <= Spell.MaxCount && report.Spells.All(spell => spell.IsSound))
        {
            unstored[agent.Name] = (report.Number, writes.Save(new AgentSpells(agent.Name, report.Spells)));
            effects.Add(new AgentHeldAlone(agent.Name, report.Spells[^1]));
        }
    }

    public void Answer()
    {
        foreach (var (name, report) in unstored.Count == 0 ? [] : unstored.Where(each => writes.IsStored(each.Value.Write)).ToList())
        {
            unstored.Remove(name);
            if (membership.Roster.Find(name)?.Session is { } session)
            {
                effects.Send(name, new SpellsStored(session.Epoch, report.Number));
            }
        }
    }
}
