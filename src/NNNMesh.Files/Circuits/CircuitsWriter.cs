using NNNMesh.Core.Fleets;
using NNNMesh.Files.Output;

namespace NNNMesh.Files.Circuits;

/// <summary>Writes a circuits file with the optional columns that some circuit uses.</summary>
internal static class CircuitsWriter
{
    private static readonly OutputColumn<Circuit>[] Columns =
    [
        new("id", Text: circuit => circuit.Id),
        new("parent", Text: circuit => circuit.Parent),
        new("max_kw", Number: circuit => circuit.MaxKw),
        new("min_kw", circuit => circuit.MinKw is not null, Number: circuit => circuit.MinKw),
        new("base_kw", circuit => circuit.BaseKw != 0, Number: circuit => circuit.BaseKw),
        new("meter", circuit => circuit.Meter is not null, Text: circuit => circuit.Meter),
    ];

    /// <summary>Writes the whole file, or nothing. A name that ends in .json gets JSON.</summary>
    public static void Write(string path, IReadOnlyList<Circuit> circuits) =>
        new TableWriter<Circuit>(Columns, circuits).Write(path);

    public static void Write(Stream stream, IReadOnlyList<Circuit> circuits) =>
        new TableWriter<Circuit>(Columns, circuits).WriteCsv(stream);
}
