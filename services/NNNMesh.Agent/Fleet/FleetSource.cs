using NNNMesh.Core.Input;
using NNNMesh.Files.Circuits;
using NNNMesh.Files.Fleets;
using NNNMesh.Files.Output;

namespace NNNMesh.Agent.Fleet;

/// <summary>When a file was last written, and its size.</summary>
internal readonly record struct FileStamp(DateTime WrittenAt, long Bytes);

/// <summary>The files that an agent's devices and circuits come from. They are read as a pair, since they must fit.</summary>
/// <param name="pick">Takes the agent's share of the devices and circuits.</param>
internal sealed class FleetSource(
    string path, string? circuitsPath, FleetReadOptions options, Func<FleetFile, FleetFile> pick)
{
    public bool HasCircuits => circuitsPath is not null;

    /// <summary>The files' stamps when they were last read, or when this object was made.</summary>
    public (FileStamp Fleet, FileStamp Circuits) ReadStamp { get; private set; } = (StampOf(path), StampOf(circuitsPath));

    /// <summary>What the last reading left out or assumed.</summary>
    public IReadOnlyList<string> Warnings { get; private set; } = [];

    /// <summary>Changes when a file does, also when a link to it is swapped, as Kubernetes does.</summary>
    public (FileStamp Fleet, FileStamp Circuits) Stamp() => (StampOf(path), StampOf(circuitsPath));

    public FleetFile Read()
    {
        ReadStamp = Stamp();
        var circuits = circuitsPath is null ? null : CircuitsFile.Read(circuitsPath, options, mayBeEmpty: true);
        var file = FleetFile.Read(path, options.WithCircuits(circuits?.Tree));
        Warnings = [.. file.Warnings, .. circuits?.Warnings ?? []];
        return pick(file) is { Devices.Count: > 0 } own
            ? own
            : throw new InputException("The file has no device of this agent.");
    }

    private static FileStamp StampOf(string? path)
    {
        if (path is null)
        {
            return default;
        }

        try
        {
            var file = new FileInfo(AtomicFile.FinalPath(path));
            return new FileStamp(file.LastWriteTimeUtc, file.Length);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return default;
        }
    }
}
