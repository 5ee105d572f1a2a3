using System.Data.Common;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.History;
using NNNMesh.Core.Mesh.Messages;

namespace NNNMesh.Dispatcher.History.Tables;

/// <summary>The roster. An agent's devices seldom change and have a row each; their conditions often do, and share one.</summary>
internal sealed class RosterTable(DbConnection connection)
{
    // The marks before an agent's flags. Without a palette those take two bytes a device, as format 1 wrote them.
    private const int IsUnderCommand = 1;
    private const int HasPalette = 2;

    private readonly WiringTable wiringTable = new(connection);
    private readonly HoldingTable holdingTable = new(connection);

    /// <summary>The device lists that the table is known to hold, or null when that is not known.</summary>
    private Dictionary<string, DeviceEntry[]>? written;
    private List<Condition>? writtenConditions;

    public List<StoredAgent> Read()
    {
        var devices = connection
            .Rows(row => (row.GetString(0), Blobs.Unpack(row.Blob(1), ReadDevice)), "SELECT name, devices FROM agents")
            .ToDictionary();
        var fallbacks = connection
            .Rows(row => Blobs.Unpack(row.Blob(0), ReadFallback), "SELECT fallbacks FROM conditions WHERE fallbacks IS NOT NULL")
            .SelectMany(agents => agents)
            .ToDictionary();
        var draws = connection
            .Rows(row => Blobs.Unpack(row.Blob(0), ReadDraws), "SELECT draws FROM conditions WHERE draws IS NOT NULL")
            .SelectMany(agents => agents)
            .ToDictionary();
        var wirings = wiringTable.Read();
        var holdings = holdingTable.Read();
        return [.. connection.Rows(row => Blobs.Unpack(row.Blob(0), ReadAgent), "SELECT flags FROM conditions").SelectMany(agents => agents)];

        StoredAgent ReadAgent(BinaryReader reader)
        {
            var name = reader.ReadString();
            var marks = reader.ReadByte();
            var underCommand = (marks & IsUnderCommand) != 0;
            var flags = (marks & HasPalette) != 0
                ? FlagPalette.Read(reader)
                : reader.ReadList(static reader => (DeviceFlags)reader.ReadUInt16());
            var status = new DeviceStatus(flags, [], [], underCommand) { DrawKw = draws.GetValueOrDefault(name, []) };
            var wiring = wirings.GetValueOrDefault(name, Wiring.None);
            if (devices.GetValueOrDefault(name) is not { } own
                || !status.Fits(own.Length, wiring.Circuits.Count)
                || !wiring.Fits(own.Length))
            {
                throw new InvalidDataException("The roster does not fit its devices.");
            }

            return new StoredAgent(name, own, status)
            {
                CountedFallback = fallbacks.GetValueOrDefault(name),
                Wiring = wiring,
                Holdings = holdings.GetValueOrDefault(name, []),
            };
        }
    }

    public void Write(IReadOnlyList<StoredAgent> roster)
    {
        var changed = roster.Where(agent => !ReferenceEquals(written?.GetValueOrDefault(agent.Name), agent.Devices)).ToList();
        if (changed.Count > 0 || written?.Count != roster.Count)
        {
            written = roster.ToDictionary(agent => agent.Name, agent => agent.Devices);
            foreach (var gone in connection.Rows(row => row.GetString(0), "SELECT name FROM agents").Except(written.Keys))
            {
                connection.Execute("DELETE FROM agents WHERE name = $1", gone);
            }

            foreach (var agent in changed)
            {
                connection.Put("agents", "name", "devices", agent.Name, Blobs.Pack(agent.Devices, WriteDevice));
            }
        }

        // A dispatch writes twice, and between one's end and the next one's decision most fleets report nothing.
        var conditions = roster.Select(agent => new Condition(agent.Name, agent.Status, agent.CountedFallback)).ToList();
        if (writtenConditions?.SequenceEqual(conditions) != true)
        {
            writtenConditions = conditions;
            WriteConditions(roster);
        }

        wiringTable.Write(roster);
        holdingTable.Write(roster);
    }

    private void WriteConditions(IReadOnlyList<StoredAgent> roster)
    {
        connection.Put(
            "conditions",
            "id",
            "flags, fallbacks, draws",
            1,
            Blobs.Pack(roster, WriteCondition),
            Blobs.Pack(roster.Where(agent => agent.CountedFallback is not null).ToList(), WriteFallback),
            Blobs.Pack(roster.Where(agent => agent.Status.DrawKw.Length > 0).ToList(), WriteDraws));
    }

    /// <summary>Call it after a rollback.</summary>
    public void ForgetWritten()
    {
        written = null;
        writtenConditions = null;
        wiringTable.ForgetWritten();
        holdingTable.ForgetWritten();
    }

    private static void WriteCondition(BinaryWriter writer, StoredAgent agent)
    {
        writer.Write(agent.Name);
        writer.Write((byte)(HasPalette | (agent.Status.UnderCommand ? IsUnderCommand : 0)));
        FlagPalette.Write(writer, agent.Status.Flags);
    }

    private static void WriteFallback(BinaryWriter writer, StoredAgent agent)
    {
        writer.Write(agent.Name);
        writer.Write(agent.CountedFallback!.ThroughSequence);
        writer.Write(agent.CountedFallback.ElapsedMs);
    }

    private static (string Agent, CountedFallback Fallback) ReadFallback(BinaryReader reader) =>
        (reader.ReadString(), new CountedFallback(reader.ReadInt64(), reader.ReadInt64()));

    private static void WriteDraws(BinaryWriter writer, StoredAgent agent)
    {
        writer.Write(agent.Name);
        writer.WriteList(agent.Status.DrawKw, static (writer, drawKw) => writer.Write(drawKw));
    }

    private static (string Agent, double[] DrawKw) ReadDraws(BinaryReader reader) =>
        (reader.ReadString(), reader.ReadList(static reader => reader.ReadDouble()));

    private static void WriteDevice(BinaryWriter writer, DeviceEntry device)
    {
        writer.Write(device.Id);
        writer.Write(device.PowerKw);
        writer.Write((byte)device.Fallback);
    }

    private static DeviceEntry ReadDevice(BinaryReader reader) => new(reader.ReadString(), reader.ReadDouble(), (Fallback)reader.ReadByte());

    /// <summary>Two are equal only if their statuses share their arrays, which are never changed.</summary>
    private sealed record Condition(string Name, DeviceStatus Status, CountedFallback? Fallback);
}
