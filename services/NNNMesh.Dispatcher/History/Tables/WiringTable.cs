using System.Data.Common;
using NNNMesh.Core.Circuits;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.History;

namespace NNNMesh.Dispatcher.History.Tables;

/// <summary>A row for each agent that has circuits. It is large, so it is written only when the circuits change.</summary>
internal sealed class WiringTable(DbConnection connection)
{
    /// <summary>What the table is known to hold, or null when that is not known.</summary>
    private Dictionary<string, Wiring>? written;

    public Dictionary<string, Wiring> Read() =>
        connection.Rows(row => (row.GetString(0), WiringOf(row)), "SELECT agent, circuits, devices FROM wirings").ToDictionary();

    public void Write(IReadOnlyList<StoredAgent> roster)
    {
        var wired = roster.Where(agent => agent.Wiring.Circuits.Count > 0).ToList();
        var changed = wired.FindAll(agent => !ReferenceEquals(written?.GetValueOrDefault(agent.Name), agent.Wiring));
        if (changed.Count == 0 && written?.Count == wired.Count)
        {
            return;
        }

        written = wired.ToDictionary(agent => agent.Name, agent => agent.Wiring);
        foreach (var gone in connection.Rows(row => row.GetString(0), "SELECT agent FROM wirings").Except(written.Keys))
        {
            connection.Execute("DELETE FROM wirings WHERE agent = $1", gone);
        }

        foreach (var agent in changed)
        {
            connection.Put(
                "wirings",
                "agent",
                "circuits, devices",
                agent.Name,
                Blobs.Pack(agent.Wiring.Circuits.Circuits, WriteCircuit),
                Blobs.Pack(agent.Wiring.CircuitOfDevice, static (writer, circuit) => writer.Write(circuit)));
        }
    }

    /// <summary>Call it after a rollback.</summary>
    public void ForgetWritten() => written = null;

    // The circuits were written in the tree's order, which they keep, so the devices' numbers still hold.
    private static Wiring WiringOf(DbDataReader row) =>
        CircuitTree.TryOf(Blobs.Unpack(row.Blob(1), ReadCircuit), out var fault) is { } circuits
            ? new Wiring(circuits, Blobs.Unpack(row.Blob(2), static reader => reader.ReadInt32()))
            : throw new InvalidDataException($"An agent's circuits do not make a tree. {fault!.Cause}");

    private static void WriteCircuit(BinaryWriter writer, Circuit circuit)
    {
        writer.Write(circuit.Id);
        writer.Write(circuit.MaxKw);
        writer.Write(circuit.Parent ?? "");
        writer.Write(circuit.MinKw ?? double.NaN);
        writer.Write(circuit.BaseKw);
        writer.Write(circuit.Meter ?? "");
        writer.Write7BitEncodedInt(circuit.Line);
    }

    private static Circuit ReadCircuit(BinaryReader reader) => new(reader.ReadString(), reader.ReadDouble())
    {
        Parent = reader.ReadString() is { Length: > 0 } parent ? parent : null,
        MinKw = reader.ReadDouble() is not double.NaN and var minKw ? minKw : null,
        BaseKw = reader.ReadDouble(),
        Meter = reader.ReadString() is { Length: > 0 } meter ? meter : null,
        Line = reader.Read7BitEncodedInt(),
    };
}
