using Microsoft.Data.Sqlite;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.Dispatching;
using NNNMesh.Core.Mesh.Messages;

namespace NNNMesh.Dispatcher.History.Sqlite;

/// <summary>Format 1 of the roster. An agent's devices seldom change and have a row each; their conditions often do, and share one.</summary>
internal sealed class RosterTable(SqliteConnection connection)
{
    /// <summary>The device lists that the table is known to hold.</summary>
    private Dictionary<string, IReadOnlyList<DeviceEntry>> written = [];

    public List<KnownAgent> Read()
    {
        var devices = connection.Rows(row => (row.GetString(0), Blobs.Unpack(row.Blob(1), ReadDevice)), "SELECT name, devices FROM agents").ToDictionary();
        return [.. connection.Rows(row => Blobs.Unpack(row.Blob(0), ReadAgent), "SELECT flags FROM conditions").SelectMany(agents => agents)];

        KnownAgent ReadAgent(BinaryReader reader)
        {
            var (name, underCommand, flags) = (reader.ReadString(), reader.ReadBoolean(), reader.ReadList(static reader => (DeviceFlags)reader.ReadUInt16()));
            return devices.GetValueOrDefault(name) is { } own && own.Length == flags.Length
                ? new KnownAgent(name, own, new DeviceStatus(flags, [], [], underCommand))
                : throw new InvalidDataException("The roster does not fit its devices.");
        }
    }

    public void Write(IReadOnlyList<KnownAgent> roster)
    {
        var changed = roster.Where(agent => !ReferenceEquals(written.GetValueOrDefault(agent.Name), agent.Devices)).ToList();
        if (changed.Count > 0 || written.Count != roster.Count || roster.Count == 0)
        {
            written = roster.ToDictionary(agent => agent.Name, agent => agent.Devices);
            foreach (var gone in connection.Rows(row => row.GetString(0), "SELECT name FROM agents").Where(name => !written.ContainsKey(name)))
            {
                connection.Execute("DELETE FROM agents WHERE name = $1", gone);
            }

            changed.ForEach(agent => connection.Execute("INSERT OR REPLACE INTO agents (name, devices) VALUES ($1, $2)", agent.Name, Blobs.Pack(agent.Devices, WriteDevice)));
        }

        connection.Execute("INSERT OR REPLACE INTO conditions (id, flags) VALUES (1, $1)", Blobs.Pack(roster, WriteCondition));
    }

    /// <summary>Call it after a rollback.</summary>
    public void ForgetWritten() => written = [];

    private static void WriteCondition(BinaryWriter writer, KnownAgent agent)
    {
        writer.Write(agent.Name);
        writer.Write(agent.Status.UnderCommand);
        writer.WriteList(agent.Status.Flags, static (writer, flags) => writer.Write((ushort)flags));
    }

    private static void WriteDevice(BinaryWriter writer, DeviceEntry device)
    {
        writer.Write(device.Id);
        writer.Write(device.PowerKw);
        writer.Write((byte)device.Fallback);
    }

    private static DeviceEntry ReadDevice(BinaryReader reader) => new(reader.ReadString(), reader.ReadDouble(), (Fallback)reader.ReadByte());
}
