using System.Data.Common;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.History;
using NNNMesh.Core.Mesh.Holds;

namespace NNNMesh.Dispatcher.History.Tables;

/// <summary>What agents did while they held a target alone. A spell lives as long as the dispatch that it followed.</summary>
internal sealed class SpellTable(DbConnection connection)
{
    public void Write(AgentSpells told)
    {
        foreach (var spell in told.Spells)
        {
            connection.Execute(
                """
                INSERT INTO spells (sequence, agent, from_unix_ms, until_unix_ms, switch_count, switches)
                SELECT sequence, $3, $4, $5, $6, $7 FROM dispatches WHERE sequence = $1 AND id = $2
                ON CONFLICT (sequence, agent, from_unix_ms) DO UPDATE SET until_unix_ms = $5, switch_count = $6, switches = $7
                """,
                DispatchEntry.SequenceOf(spell.DispatchId),
                spell.DispatchId,
                told.Agent,
                spell.FromMs,
                spell.UntilMs,
                spell.SwitchCount,
                Blobs.Pack(spell.Switches, WriteSwitch));
        }
    }

    public List<StoredSpell> Read(string dispatchId, bool withSwitches) => connection.Rows(
        row => new StoredSpell(
            row.GetString(0),
            new Spell(dispatchId, row.GetInt64(1), row.GetInt64(2), row.GetInt32(3), SwitchesOf(row))),
        "SELECT agent, from_unix_ms, until_unix_ms, switch_count, CASE WHEN $2 THEN switches END FROM spells WHERE sequence = $1",
        DispatchEntry.SequenceOf(dispatchId),
        withSwitches);

    public void Prune() => connection.Execute("DELETE FROM spells WHERE sequence < (SELECT min(sequence) FROM dispatches)");

    private static SpellSwitch[] SwitchesOf(DbDataReader row) =>
        row.IsDBNull(4) ? [] : Blobs.Unpack(row.Blob(4), ReadSwitch);

    private static void WriteSwitch(BinaryWriter writer, SpellSwitch made)
    {
        writer.Write(made.DeviceId);
        writer.Write(made.IsOn);
        writer.Write((int)made.Cause);
        writer.Write(made.AtMs);
    }

    private static SpellSwitch ReadSwitch(BinaryReader reader) =>
        new(reader.ReadString(), reader.ReadBoolean(), (SwitchCause)reader.ReadInt32(), reader.ReadInt64());
}
