using NNNMesh.Core.Circuits;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Needs;
using NNNMesh.Files.Formats;
using NNNMesh.Files.Tables;

namespace NNNMesh.Files.Fleets;

/// <summary>A fleet as read from a file.</summary>
/// <param name="Summary">How many devices, how much power and which units were read.</param>
/// <param name="Warnings">What was left out or assumed.</param>
internal sealed record FleetFile(IReadOnlyList<Device> Devices, string Summary, IReadOnlyList<string> Warnings)
{
    /// <summary>The circuits that the devices were checked against. Empty when none were given.</summary>
    public CircuitTree Circuits { get; init; } = CircuitTree.Empty;

    /// <summary>The devices' needs and stores. Empty when none were given.</summary>
    public NeedTable Needs { get; init; } = NeedTable.Empty;

    /// <summary>Reads at least one device, or throws an InputException that lists the file's errors with their places.</summary>
    public static FleetFile Read(string path, FleetReadOptions? options = null) => FileErrors.Gather(path, errors =>
    {
        using var file = FileFormats.Open(path);
        return FleetReader.Read(file, options ?? FleetReadOptions.None, errors);
    });
}
