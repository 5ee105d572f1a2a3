using System.Globalization;
using NNNMesh.Core.Needs;
using NNNMesh.Files.Output;

namespace NNNMesh.Files.Needs;

/// <summary>Writes a needs file. Stamps are in UTC, so only its clock times depend on the zone in which it is read.</summary>
internal static class NeedsWriter
{
    /// <summary>Writes the whole file, or nothing. A name that ends in .json gets JSON.</summary>
    public static void Write(string path, NeedTable table) => WriterOf(table).Write(path);

    public static void Write(Stream stream, NeedTable table) => WriterOf(table).WriteCsv(stream);

    /// <summary>Its rows count the needs, and then the stores. A header alone still has the required columns.</summary>
    private static TableWriter<int> WriterOf(NeedTable table)
    {
        Need? NeedAt(int row) => row < table.Needs.Count ? table[row] : null;
        Store? StoreAt(int row) => row < table.Needs.Count ? null : table.Stores[row - table.Needs.Count];
        double? AmountAt(int row, NeedUnit unit) => NeedAt(row) is { } need && need.Unit == unit ? need.Amount : null;
        OutputColumn<int>[] columns =
        [
            new("id", Text: row => NeedAt(row)?.DeviceId ?? StoreAt(row)!.DeviceId),
            new("from", Text: row => NeedAt(row) is { } need ? TimeText(need.FromMs, need.IsDaily) : null),
            new("by", Text: row => NeedAt(row) is { } need ? TimeText(need.ByMs, need.IsDaily) : null),
            new(
                "energy_kwh",
                table.IsEmpty ? null : row => NeedAt(row)?.Unit == NeedUnit.Kwh,
                Number: row => AmountAt(row, NeedUnit.Kwh)),
            new("run_s", row => NeedAt(row)?.Unit == NeedUnit.Seconds, Number: row => AmountAt(row, NeedUnit.Seconds)),
            new("kind", Text: row => NeedVocabulary.NameOf(KindOf(NeedAt(row), StoreAt(row)))),
            new("low", row => StoreAt(row) is not null, Number: row => StoreAt(row)?.Low),
            new("high", row => StoreAt(row) is not null, Number: row => StoreAt(row)?.High),
            new("sensor", row => StoreAt(row)?.Sensor is not null, Text: row => StoreAt(row)?.Sensor),
        ];
        return new TableWriter<int>(columns, [.. Enumerable.Range(0, table.Needs.Count + table.Stores.Count)]);
    }

    private static RowKind KindOf(Need? need, Store? store) =>
        store is not null ? (store.IsCooling ? RowKind.Cooling : RowKind.Heating)
        : need?.Kind == NeedKind.Session ? RowKind.Session
        : RowKind.Minimum;

    private static string TimeText(long timeMs, bool isDaily)
    {
        var clock = timeMs % 60_000 == 0 ? "HH:mm" : "HH:mm:ss.FFF";
        var format = isDaily ? clock : $"yyyy-MM-dd'T'{clock}'Z'";
        return DateTimeOffset.FromUnixTimeMilliseconds(timeMs).ToString(format, CultureInfo.InvariantCulture);
    }
}
