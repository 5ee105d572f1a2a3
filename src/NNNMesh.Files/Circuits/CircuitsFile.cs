using NNNMesh.Core.Circuits;
using NNNMesh.Files.Fleets;
using NNNMesh.Files.Formats;
using NNNMesh.Files.Tables;

namespace NNNMesh.Files.Circuits;

/// <summary>Circuits as read from a file.</summary>
/// <param name="Summary">How many circuits were read, and from what.</param>
/// <param name="Warnings">What was left out or assumed.</param>
internal sealed record CircuitsFile(CircuitTree Tree, string Summary, IReadOnlyList<string> Warnings)
{
    /// <summary>Reads the circuits, or throws an InputException that lists the file's errors with their places.</summary>
    /// <param name="options">The fleet's flags, of which the encoding and the decimal mark also serve this file.</param>
    /// <param name="mayBeEmpty">A header alone is no error, as for an agent whose devices are on no circuit.</param>
    public static CircuitsFile Read(string path, FleetReadOptions? options = null, bool mayBeEmpty = false) =>
        FileErrors.Gather(path, errors =>
        {
            using var file = FileFormats.Open(path);
            return CircuitsReader.Read(file, options ?? FleetReadOptions.None, mayBeEmpty, errors);
        });
}
