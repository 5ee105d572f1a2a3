using System.Text.Json;
using NNNMesh.Agent.Fleet;
using NNNMesh.Core.Input;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Files.Output;

namespace NNNMesh.Agent.State;

/// <summary>What an agent keeps across restarts: one file, replaced whole, in a folder that it holds a lock on.</summary>
internal sealed class StateFile : IDisposable
{
    public const string FileName = "agent-state.json";

    private readonly string? path;
    private readonly FileStream? folderLock;
    private AgentMemory? memory;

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

    /// <summary>Hands over what the file held at start-up, and lets go of it.</summary>
    public AgentMemory? TakeMemory() => Interlocked.Exchange(ref memory, null);

    /// <summary>
    /// Returns once the state would survive a power cut. After an IOException the old file is still whole.
    /// </summary>
    public void Write(Func<StoredState> state)
    {
        if (path is not null)
        {
            try
            {
                DurableFile.Replace(path, stream => StateWriter.Write(stream, state()));
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                throw new IOException($"Cannot write {path}: {error.Message}");
            }
        }
    }

    public void Dispose() => folderLock?.Dispose();

    private static StoredState Read(string path)
    {
        string fault;
        try
        {
            var bytes = File.ReadAllBytes(path);
            var header = JsonSerializer.Deserialize(bytes, StoredStateJson.Default.StoredFormat);
            if (header is { Format: > StoredState.CurrentFormat } newer)
            {
                throw new InputException(
                    $"{path} has format {newer.Format}, which needs a newer version of NNNMesh. It was left as it is.");
            }

            var state = JsonSerializer.Deserialize(bytes, StoredStateJson.Default.StoredState);
            if (state is { Format: StoredState.CurrentFormat, IsSound: true })
            {
                return state;
            }

            fault = "is damaged: a value is out of range";
        }
        catch (JsonException error)
        {
            fault = $"is damaged near byte {error.BytePositionInLine} of line {error.LineNumber + 1}";
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            fault = $"cannot be read: {error.Message.TrimEnd('.')}";
        }

        throw new InputException(
            $"{path} {fault}. It was left as it is. Restore it, or move it away to start without the saved timers and overrides.");
    }
}
