using NNNMesh.Core.Input;
using NNNMesh.Files.Tables;
using NNNMesh.Files.Text;

namespace NNNMesh.Files.Fleets;

/// <summary>Reads powers in kW. The unit is the cell's, the row's, the header's or the user's; with none of those it is kW.</summary>
internal sealed class PowerColumn
{
    private readonly Table table;
    private readonly NumberReader numbers;
    private readonly FileErrors errors;
    private readonly string? headerFault;
    private readonly int column;
    private readonly int unitColumn;
    private readonly PowerUnit? stated;
    private readonly List<PowerUnit> seen = [];
    private int firstBareLine;

    public PowerColumn(Table table, FleetColumns columns, FleetReadOptions options, NumberReader numbers, FileErrors errors)
    {
        (this.table, this.numbers, this.errors) = (table, numbers, errors);
        (column, unitColumn) = (columns[FleetField.Power], columns[FleetField.PowerUnit]);
        var heading = HeadingOf(columns.NameOf(FleetField.Power).Text);
        stated = options.PowerUnit ?? heading.Unit;
        headerFault = heading.Fault;
        if (heading is { Unit: { } written, IsImplied: false } && written != stated)
        {
            errors.Add(table.HeaderLine, column, $"The header says {written.Symbol}, but --power-unit says {stated!.Symbol}. Correct one of them.");
        }
    }

    public string Description => firstBareLine > 0 ? "kW (no unit was given)" : string.Join(" and ", seen.ConvertAll(unit => unit.Symbol));

    public bool TryRead(Row row, out double powerKw)
    {
        powerKw = 0;
        if (row[column].IsEmpty)
        {
            errors.Add(row, column, "The power is missing.");
            return false;
        }

        if (!numbers.TryRead(row, column, out var value, out var units))
        {
            return false;
        }

        var rowUnit = PowerUnit.FindAny(row[unitColumn]);
        var unit = units.Power ?? rowUnit ?? stated;
        powerKw = unit?.ToKw(value) ?? value;
        var fault = units.IsMoney || units.IsPercent || units.Energy is not null || units.Seconds is not null ? "must be in W, kW, MW or GW"
            : rowUnit is null && !row[unitColumn].IsEmpty ? $"has the unknown unit {SafeText.Quote(row[unitColumn])}"
            : Limits.PowerFault(powerKw);
        if (fault is not null)
        {
            errors.Add(row, column, $"The power {SafeText.Quote(row[column])} {fault}.");
        }
        else if (unit is null)
        {
            firstBareLine = firstBareLine == 0 && value != 0 ? row.LineOf(column) : firstBareLine;
        }
        else if (!seen.Contains(unit))
        {
            seen.Add(unit);
        }

        return fault is null;
    }

    /// <summary>Whether the cell, however it is read, is this power give or take a spreadsheet's rounding. Reports nothing.</summary>
    public bool IsAbout(Row row, double powerKw)
    {
        if (!WrittenNumber.TryParse(row[column], out var number))
        {
            return false;
        }

        var unit = number.Units.Power ?? PowerUnit.FindAny(row[unitColumn]) ?? stated ?? PowerUnit.Kilowatt;
        var tolerance = 0.005 * Math.Abs(powerKw);
        return Math.Abs(unit.ToKw(number.WithPoint) - powerKw) <= tolerance || Math.Abs(unit.ToKw(number.WithComma) - powerKw) <= tolerance;
    }

    /// <summary>Refuses to assume kW when anything else in the file speaks of another unit.</summary>
    public void Finish()
    {
        if (seen.Find(unit => unit.IsHeat) is { } heat)
        {
            errors.Warn(table.HeaderLine,
                $"{heat.Symbol} is converted as it stands. A heat pump or a cooler draws much less than it moves.");
        }

        if (firstBareLine > 0 && headerFault is not null)
        {
            errors.Add(table.HeaderLine, column, $"The header {headerFault} If the numbers are a power, say which with --power-unit.");
            return;
        }

        if (firstBareLine == 0)
        {
            seen.AddRange(seen.Count == 0 ? [PowerUnit.Kilowatt] : []);
            return;
        }

        var hint = seen.Find(unit => unit != PowerUnit.Kilowatt) is { } other ? $"other powers are in {other.Symbol}"
            : TitleUnit() is { } titled ? $"the text above the table speaks of {titled.Symbol}"
            : null;
        if (hint is not null)
        {
            errors.Add(firstBareLine, column, $"The power has no unit, and {hint}. Say which it is with --power-unit.");
        }
    }

    private static PowerHeading HeadingOf(string header) => header switch
    {
        "power_kw" => new("power", PowerUnit.Kilowatt, null),
        "p_nom" or "p_nom_opt" or "p_nom_max" => new(header, null, "is PyPSA's, whose powers are in MW."),
        _ => PowerHeading.Read(header),
    };

    /// <summary>In a sentence, only a plain unit or one in brackets is surely meant.</summary>
    private static IEnumerable<PowerUnit?> UnitsIn(string title) =>
    [
        .. Units.Words(title).Select(word => PowerUnit.Find(word)),
        PowerHeading.Read(title).Unit is { } unit && (unit.IsMetric || unit.IsHeat || title.Contains('(')) ? unit : null,
    ];

    private PowerUnit? TitleUnit() => table.Titles
        .SelectMany(title => title.ToStrings())
        .SelectMany(UnitsIn)
        .FirstOrDefault(unit => unit is not null && unit != PowerUnit.Kilowatt);
}
