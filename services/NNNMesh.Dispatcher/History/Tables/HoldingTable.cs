using System.Data.Common;
using NNNMesh.Core.Circuits;
using NNNMesh.Core.Mesh.History;
using Holder = (string Agent, System.Collections.Generic.IReadOnlyList<NNNMesh.Core.Mesh.History.Holding> Holdings);

namespace NNNMesh.Dispatcher.History.Tables;

/// <summary>What the agents hold of the circuits that they share. A step may change all of it, so it is one row.</summary>
internal sealed class HoldingTable(DbConnection connection)
{
    /// <summary>What the row is known to hold, or null when that is not known.</summary>
    private List<Holder>? written;

    public Dictionary<string, IReadOnlyList<Holding>> Read() => connection
        .Rows(row => Blobs.Unpack(row.Blob(0), ReadHolder), "SELECT agents FROM holdings")
        .SelectMany(holders => holders)
        .ToDictionary();

    public void Write(IReadOnlyList<StoredAgent> roster)
    {
        List<Holder> holders = [.. roster.Where(agent => agent.Holdings.Count > 0).Select(agent => (agent.Name, agent.Holdings))];
        if (written?.Count != holders.Count || !holders.Zip(written, AreSame).All(isSame => isSame))
        {
            connection.Put("holdings", "id", "agents", 1, Blobs.Pack(holders, WriteHolder));
            written = holders;
        }
    }

    /// <summary>Call it after a rollback.</summary>
    public void ForgetWritten() => written = null;

    private static bool AreSame(Holder one, Holder other) =>
        one.Agent == other.Agent && one.Holdings.SequenceEqual(other.Holdings);

    private static void WriteHolder(BinaryWriter writer, Holder holder)
    {
        writer.Write(holder.Agent);
        writer.WriteList(holder.Holdings, WriteHolding);
    }

    private static Holder ReadHolder(BinaryReader reader) => (reader.ReadString(), reader.ReadList(ReadHolding));

    private static void WriteHolding(BinaryWriter writer, Holding holding)
    {
        writer.Write(holding.Circuit);
        WriteRange(writer, holding.PowerKw);
        WriteRange(writer, holding.BaseKw);
    }

    private static Holding ReadHolding(BinaryReader reader) => new(reader.ReadString(), ReadRange(reader), ReadRange(reader));

    private static void WriteRange(BinaryWriter writer, KwRange range)
    {
        writer.Write(range.LowKw);
        writer.Write(range.HighKw);
    }

    private static KwRange ReadRange(BinaryReader reader) => new(reader.ReadDouble(), reader.ReadDouble());
}
