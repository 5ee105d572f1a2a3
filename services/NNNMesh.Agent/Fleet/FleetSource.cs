using NNNMesh.Core.Input;
using NNNMesh.Core.Needs;
using NNNMesh.Files.Circuits;
using NNNMesh.Files.Fleets;
using NNNMesh.Files.Needs;
using NNNMesh.Files.Output;

namespace NNNMesh.Agent.Fleet;

/// <summary>When a file was last written, and its size.</summary>
internal readonly record struct FileStamp(DateTime WrittenAt, long Bytes);

/// <summary>The stamps of an agent's files. One that it does not have is the default.</summary>
internal readonly record struct FleetStamp(FileStamp Fleet, FileStamp Circuits, FileStamp Needs);

/// <summary>A needs file, and the zone of its local times.</summary>
internal sealed record NeedsSource(string Path, ITimeZone Zone);

/// <summary>The files that an agent's devices, circuits and needs come from. They must fit, so all are read at once.</summary>
/// <param name="pick">Takes the agent's share of the devices and circuits.</param>
internal sealed class FleetSource(
    string path, string? circuitsPath, FleetReadOptions options, Func<FleetFile, FleetFile> pick, NeedsSource? needs = null)
{
    public bool HasCircuits => circuitsPath is not null;

    public bool HasNeeds => needs is not null;

    /// <summary>The files' stamps when they were last read, or when this object was made.</summary>
    public FleetStamp ReadStamp { get; private set; } = new(StampOf(path), StampOf(circuitsPath), StampOf(needs?.Path));

    /// <summary>What the last reading left out or assumed.</summary>
    public IReadOnlyList<string> Warnings { get; private set; } = [];

    /// <summary>Changes when a file does, also when a link to it is swapped, as Kubernetes does.</summary>
    public FleetStamp Stamp() => new(StampOf(path), StampOf(circuitsPath), StampOf(needs?.Path));

    public FleetFile Read()
    {
        ReadStamp = Stamp();
        var circuits = circuitsPath is null ? null : CircuitsFile.Read(circuitsPath, options, mayBeEmpty: true);
        var file = FleetFile.Read(path, options.WithCircuits(circuits?.Tree));

        // Against the whole fleet, so that a misspelt id is an error and another agent's device is not.
        var listed = needs is null ? null : NeedsReader.Read(needs.Path, file.Devices, new(needs.Zone) { Flags = options });
        Warnings = [.. file.Warnings, .. circuits?.Warnings ?? [], .. listed?.Warnings ?? []];
        return pick(file) is { Devices.Count: > 0 } own
            ? own with { Needs = listed?.Table.For(own.Devices) ?? NeedTable.Empty }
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
