using System.Text.Json;
using NNNMesh.Agent.Fleet;
using NNNMesh.Core.Input;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Files.Output;

namespace NNNMesh.Agent.State;

/// <summary>What an agent keeps across restarts, in a folder that it holds a lock on: a snapshot, and perhaps a journal.</summary>
internal sealed class StateFile : IDisposable
{
    public const string FileName = "agent-state.json";
    public const string JournalName = "agent-state.journal";

    /// <summary>
    /// A journal grows to this many times its snapshot, which keeps both the snapshots' share and a start's replay small.
    /// </summary>
    private const int JournalShare = 2;
    private const long MostJournalBytes = 256 << 20;

    private readonly string? path;
    private readonly FileStream? folderLock;
    private AgentMemory? memory;

    /// <summary>The number of the snapshot whose journal may be added to, if any.</summary>
    private ulong? journal;
    private long roomBytes;

    /// <param name="folder">Null to keep nothing.</param>
    public StateFile(string? folder)
    {
        if (folder is null)
        {
            return;
        }

        path = Path.GetFullPath(Path.Combine(folder, FileName));
        folderLock = DataFolder.Lock(folder, "agent.lock", "agent");
        try
        {
            if (Path.Exists(path) && Read(path) is var stored)
            {
                memory = stored.ToMemory();
                Amendments =
                [
                    .. stored.Devices
                        .Where(device => (device.PowerKw ?? device.Cost) is not null)
                        .Select(device => (device.Id, new Amendment(device.PowerKw, device.Cost))),
                ];
            }
        }
        catch
        {
            folderLock.Dispose();
            throw;
        }
    }

    public IReadOnlyList<(string Id, Amendment Amendment)> Amendments { get; } = [];

    public bool IsKept => path is not null;

    private string JournalPath => Path.Combine(Path.GetDirectoryName(path)!, JournalName);

    /// <summary>Hands over what the file held at start-up, and lets go of it.</summary>
    public AgentMemory? TakeMemory() => Interlocked.Exchange(ref memory, null);

    /// <summary>
    /// Returns once the state would survive a power cut. After an IOException the old state or the new one is whole.
    /// </summary>
    /// <param name="beginsJournal">Changes may be appended from now on.</param>
    public void Write(Func<StoredState> state, bool beginsJournal = false)
    {
        if (path is null)
        {
            return;
        }

        journal = null;
        var number = beginsJournal ? (ulong)Random.Shared.NextInt64() : (ulong?)null;
        Guarded(path, () =>
        {
            // The journal exists before a snapshot names it, and is emptied only once no snapshot does.
            using var lines = beginsJournal ? new FileStream(JournalPath, FileMode.OpenOrCreate, FileAccess.Write) : null;
            DurableFile.Replace(path, stream =>
            {
                StateWriter.Write(stream, state().InJournal(number));
                roomBytes = Math.Min(MostJournalBytes, JournalShare * stream.Length);
            });
            lines?.SetLength(0);
            if (lines is null && File.Exists(JournalPath))
            {
                File.Delete(JournalPath);
            }
        });
        journal = number;
    }

    /// <summary>False, with nothing written, when a snapshot is due.</summary>
    /// <param name="changes">It lists only the devices that have changed since the last save.</param>
    public bool TryAppend(StoredState changes)
    {
        if (journal is not { } number)
        {
            return false;
        }

        journal = null;
        Guarded(JournalPath, () => journal = StateJournal.Append(JournalPath, changes.InJournal(number)) < roomBytes ? number : null);
        return true;
    }

    public void Dispose() => folderLock?.Dispose();

    private static void Guarded(string path, Action write)
    {
        try
        {
            write();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new IOException($"Cannot write {path}: {error.Message}");
        }
    }

    private StoredState Read(string snapshotPath)
    {
        var path = snapshotPath;
        string fault;
        try
        {
            var bytes = File.ReadAllBytes(path);
            var header = JsonSerializer.Deserialize(bytes, StoredStateJson.Default.StoredFormat);
            if (header is { Format: > StoredState.JournalledFormat } newer)
            {
                throw new InputException(
                    $"{path} has format {newer.Format}, which needs a newer version of NNNMesh. It was left as it is.");
            }

            var state = JsonSerializer.Deserialize(bytes, StoredStateJson.Default.StoredState);
            if (state is { Format: StoredState.WholeFormat, IsSound: true })
            {
                return state;
            }

            if (state is { Format: StoredState.JournalledFormat, Journal: not null, IsSound: true })
            {
                path = JournalPath;
                return StateJournal.Replay(state, File.ReadAllBytes(path));
            }

            fault = "is damaged: a value is out of range";
        }
        catch (JsonException error)
        {
            fault = $"is damaged near byte {error.BytePositionInLine} of line {error.LineNumber + 1}";
        }
        catch (InvalidDataException error)
        {
            fault = error.Message;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            fault = $"cannot be read: {error.Message.TrimEnd('.')}";
        }

        throw new InputException(
            $"{path} {fault}. It was left as it is. "
            + $"Restore it, or move {(path == snapshotPath ? "it" : FileName)} away to start without the saved timers and overrides.");
    }
}
