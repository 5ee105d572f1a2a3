using NNNMesh.Files.Tables;

namespace NNNMesh.Files.Fleets;

/// <summary>Ids that are unique only together with another column, such as a plant and a generator's number in it.</summary>
internal static class IdColumns
{
    private const char Joint = '/';

    /// <summary>The one column of this name, or else those that it lists with commas or plus signs between.</summary>
    public static int[] Find(Table table, string names) =>
        Array.ConvertAll(Split(table.Names, names), name => table.Find(name, "--id-column"));

    public static string[] Split(string[] header, string names) =>
        Array.IndexOf(header, names.Trim()) >= 0
        || ColumnFinder.Matching(header, names).Exists(column => header[column].AsSpan().ContainsAny(',', '+'))
            ? [names]
            : names.Split([',', '+'], StringSplitOptions.TrimEntries);

    /// <summary>Empty if any part is, and null after an error.</summary>
    public static string? Read(Table table, Row row, int[] columns)
    {
        if (columns is [var only])
        {
            return table.Text(row, only);
        }

        var parts = Array.ConvertAll(columns, column => table.Text(row, column));
        return parts.Contains(null) ? null : parts.Contains("") ? "" : string.Join(Joint, parts);
    }
}
