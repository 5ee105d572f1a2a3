using NNNMesh.Core.Fleets;
using NNNMesh.Core.Input;
using NNNMesh.Files.Fleets;
using NNNMesh.Files.Output;

namespace NNNMesh.Agent.Fleet;

/// <summary>The file that an agent's devices come from.</summary>
/// <param name="pick">Takes the agent's share of the file's devices.</param>
internal sealed class FleetSource(string path, FleetReadOptions options, Func<IReadOnlyList<Device>, IReadOnlyList<Device>> pick)
{
    /// <summary>The file's stamp when it was last read, or when this object was made.</summary>
    public (DateTime, long) ReadStamp { get; private set; } = StampOf(path);

    /// <summary>What the last reading left out or assumed.</summary>
    public IReadOnlyList<string> Warnings { get; private set; } = [];

    /// <summary>Changes when the file does, also when a link to it is swapped, as Kubernetes does.</summary>
    public (DateTime, long) Stamp() => StampOf(path);

    public IReadOnlyList<Device> Read()
    {
        ReadStamp = Stamp();
        var file = FleetFile.Read(path, options);
        Warnings = file.Warnings;
        return pick(file.Devices) is { Count: > 0 } own ? own : throw new InputException("The file has no device of this agent.");
    }

    private static (DateTime, long) StampOf(string path)
    {
        try
        {
            var file = new FileInfo(AtomicFile.FinalPath(path));
            return (file.LastWriteTimeUtc, file.Length);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return default;
        }
    }
}
