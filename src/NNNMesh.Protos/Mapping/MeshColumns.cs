using NNNMesh.Core.Circuits;
using NNNMesh.Core.Input;
using Wire = NNNMesh.Protos.Mesh.V1;

namespace NNNMesh.Protos.Mapping;

/// <summary>Long lists travel as packed columns, which need no object and no tag for each row.</summary>
internal static class MeshColumns
{
    public static bool AreAlike(params ReadOnlySpan<int> lengths) =>
        lengths[0] >= 0 && !lengths.ContainsAnyExcept(lengths[0]);

    /// <summary>Makes each row from its number.</summary>
    /// <exception cref="InputException">The columns differ in length.</exception>
    public static T[] Rows<T>(string field, ReadOnlySpan<int> lengths, Func<int, T> rowAt) => AreAlike(lengths)
        ? Rows(0, lengths[0], rowAt)
        : throw new InputException($"The columns of {field} differ in length.", field);

    public static T[] Rows<T>(int first, int count, Func<int, T> rowAt)
    {
        var rows = new T[count];
        for (var i = 0; i < count; i++)
        {
            rows[i] = rowAt(first + i);
        }

        return rows;
    }

    public static Wire.KwRanges ToWire(this IEnumerable<KwRange> ranges)
    {
        var wire = new Wire.KwRanges();
        foreach (var range in ranges)
        {
            wire.LowKw.Add(range.LowKw);
            wire.HighKw.Add(range.HighKw);
        }

        return wire;
    }

    /// <summary>Negative when its two columns differ.</summary>
    public static int Length(this Wire.KwRanges? ranges) =>
        ranges is null ? 0 : ranges.LowKw.Count == ranges.HighKw.Count ? ranges.LowKw.Count : -1;

    public static KwRange At(this Wire.KwRanges ranges, int row) => new(ranges.LowKw[row], ranges.HighKw[row]);
}
