using NNNMesh.Core.Mesh.Messages;

namespace NNNMesh.Core.Mesh.Agents;

/// <summary>What an agent tells of the holds that it has kept alone.</summary>
internal sealed partial class AgentNode
{
    /// <summary>The last report, with the session that it was sent in.</summary>
    private (ulong? Session, SpellReport Report)? toldSpells;

    public bool HoldsAlone => hold.IsAlone;

    private void SendSpells()
    {
        if (epoch is null || !hold.Spells.HasEnded)
        {
            return;
        }

        var spells = hold.Spells.Ended;
        if (toldSpells?.Session != session || !ReferenceEquals(toldSpells?.Report.Spells[^1], spells[^1]))
        {
            // A random number, so that the answer to a report from before a restart is not taken for this one's.
            toldSpells = (session, new SpellReport((long)sessions.NextBits(), spells));
            output.Send(toldSpells.Value.Report);
        }
    }

    private void ForgetSpells(SpellsStored stored)
    {
        if (toldSpells?.Report is { } report && report.Number == stored.Number)
        {
            hold.Spells.Forget(report.Spells);
            hold.MustSave = true;
        }
    }
}
