using System.Globalization;
using NNNMesh.Core.Input;
using NNNMesh.Core.Needs;
using NNNMesh.Files.Fleets;
using NNNMesh.Files.Formats;
using NNNMesh.Files.Needs;
using NNNMesh.Files.Tables;

namespace NNNMesh.Files.Chargers;

/// <summary>
/// Reads a table with one charger a row. No error quotes a cell, since a row that has slipped could have a password in any.
/// </summary>
internal sealed class ChargersReader(Table table, FileErrors errors)
{
    public const int MaxChargers = 10_000;

    private const double LeastAmps = 6;
    private const double MostAmps = 1000;

    private static readonly string[] Columns = ["identity", "password", "energy_kwh", "departure", "amps", "quirks"];
    private static readonly string[] Remarks =
        ["", "name", "description", "location", "note", "notes", "comment", "comments", "remarks"];

    private static readonly Dictionary<string, ChargerQuirks> QuirkNames = new(StringComparer.OrdinalIgnoreCase)
    {
        ["remote-start"] = ChargerQuirks.RemoteStart,
        ["remote-stop"] = ChargerQuirks.RemoteStop,
        ["relative"] = ChargerQuirks.Relative,
        ["stack-0"] = ChargerQuirks.StackZero,
        ["watts"] = ChargerQuirks.Watts,
        ["no-config"] = ChargerQuirks.NoConfig,
    };

    private readonly Dictionary<string, int> places = [];

    /// <summary>The chargers by identity.</summary>
    /// <exception cref="InputException">It lists the file's errors with their places.</exception>
    public static Dictionary<string, ChargerEntry> Read(string path) => FileErrors.Gather(path, errors =>
    {
        using var file = FileFormats.Open(path);
        return new ChargersReader(Table.Open(file, new TableOptions(), errors, Locate), errors).ReadRows();
    });

    /// <summary>A time of day such as 07:00, in ms. Null for anything else.</summary>
    public static long? ParseDepartureMs(ReadOnlySpan<char> text) =>
        NeedTime.Read(text, UtcZone.Instance, out var time) is null && time.IsClock ? time.Ms : null;

    private static bool IsNamed(string header, string column) => ColumnFinder.Key(header) == ColumnFinder.Key(column);

    private static TableLayout Locate(List<Row> rows)
    {
        var header = rows.FindIndex(row => row.ToStrings().Any(cell => IsNamed(cell, Columns[0])));
        return new TableLayout(header, header + 1, header < 0 ? 0 : rows[header].Width, IsComplete: header >= 0);
    }

    private Dictionary<string, ChargerEntry> ReadRows()
    {
        FindColumns();
        table.CheckLength(MaxChargers, "chargers");
        var chargers = new Dictionary<string, ChargerEntry>(StringComparer.Ordinal);
        foreach (var row in table.Rows())
        {
            var identity = table.Text(row, places["identity"]);
            if (TotalRows.IsLabel(identity) && Cell(row, "password").Length == 0)
            {
                errors.Add(row, places["identity"], "The row is a total, not a charger. Remove it.");
            }
            else if (identity is not null && (identity.Length == 0 || !chargers.TryAdd(identity, ReadEntry(row))))
            {
                errors.Add(row, places["identity"], $"The identity is {(identity.Length == 0 ? "missing" : "repeated")}.");
            }
        }

        return chargers;
    }

    /// <summary>A misspelt column would be a lost password or a lost limit, so only remarks are passed over.</summary>
    private void FindColumns()
    {
        var known = string.Join(", ", Columns);
        if (!table.HasHeader)
        {
            throw new FileFault(1, -1, $"The header has no column identity. The columns are {known}.");
        }

        foreach (var (place, name) in table.Names.Index().Where(each => !Remarks.Contains(ColumnFinder.Key(each.Item))))
        {
            if (Array.Find(Columns, column => IsNamed(name, column)) is not { } found || !places.TryAdd(found, place))
            {
                throw new FileFault(table.HeaderLine, place, $"The column is unknown or repeated. The columns are {known}.");
            }
        }
    }

    private ChargerEntry ReadEntry(Row row) => new()
    {
        Password = Cell(row, "password").Length > 0 ? table.Text(row, places["password"]) : null,
        EnergyKwh = Figure(row, "energy_kwh", least: 0, most: Limits.MaxMagnitude, "a number of kWh, such as 30 or 12.5"),
        DepartureMs = Cell(row, "departure") is { Length: > 0 } time
            ? ParseDepartureMs(time) ?? Refuse<long>(row, "departure", "a time of day, such as 07:00")
            : null,
        Amps = Figure(row, "amps", LeastAmps, MostAmps, $"a number from {LeastAmps} to {MostAmps}"),
        Quirks = ReadQuirks(row),
    };

    private string Cell(Row row, string column) => row[places.GetValueOrDefault(column, -1)].ToString();

    private double? Figure(Row row, string column, double least, double most, string form)
    {
        // With three digits after it, a comma could as well part thousands.
        var text = Cell(row, column);
        var plain = text is [.., ',', _] or [.., ',', _, _] ? text.Replace(',', '.') : text;
        return text.Length == 0 ? null
            : double.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
                && value >= least && value <= most ? value
            : Refuse<double>(row, column, form);
    }

    private ChargerQuirks ReadQuirks(Row row)
    {
        var quirks = ChargerQuirks.None;
        foreach (var word in Cell(row, "quirks").Split([' ', ',', ';'], StringSplitOptions.RemoveEmptyEntries))
        {
            quirks |= QuirkNames.TryGetValue(word, out var quirk)
                ? quirk
                : Refuse<ChargerQuirks>(row, "quirks", $"any of {string.Join(", ", QuirkNames.Keys)}");
        }

        return quirks;
    }

    private T Refuse<T>(Row row, string column, string form)
        where T : struct
    {
        errors.Add(row, places[column], $"This must be {form}.");
        return default;
    }
}
