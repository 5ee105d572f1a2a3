using System.Globalization;
using NNNMesh.Core.Input;
using NNNMesh.Files.Tables;
using NNNMesh.Files.Text;

namespace NNNMesh.Files.Fleets;

/// <summary>Reads a fleet's amounts of money, all in one currency. A price per energy becomes the cost of an hour at the device's power.</summary>
internal sealed class MoneyColumns
{
    private readonly FleetColumns columns;
    private readonly NumberReader numbers;
    private readonly FileErrors errors;
    private readonly Dictionary<FleetField, MoneyHeading> headings = [];
    private readonly MoneyHeading? costHeading;
    private readonly PowerUnit? statedPer;
    private readonly double? scale;
    private readonly bool needsUnit;
    private readonly bool isPerDevice;
    private (string Text, MoneyUnit? Unit) lastRowMoney = ("", null);
    private PowerUnit? per;
    private string? currency;
    private int firstBareLine;
    private int firstNegativeLine;

    public MoneyColumns(Table table, FleetColumns columns, FleetReadOptions options, NumberReader numbers, FileErrors errors)
    {
        (this.columns, this.numbers, this.errors) = (columns, numbers, errors);
        isPerDevice = options.IsCostPerDevice;
        scale = options.CostScale;
        foreach (var field in (FleetField[])[FleetField.Cost, FleetField.BaseCost, FleetField.SwitchCost])
        {
            if (columns[field] >= 0 && columns.NameOf(field).Text is not ("cost" or "base_cost" or "switch_cost") and var header)
            {
                headings[field] = new MoneyHeading(header);
                Check(field, table.HeaderLine, options.PriceUnit);
            }
        }

        var name = columns.NameOf(FleetField.Cost);
        costHeading = headings.GetValueOrDefault(FleetField.Cost);
        statedPer = options.PriceUnit ?? (isPerDevice ? null : costHeading?.Per);
        needsUnit = FleetVocabulary.IsPrice(name)
            || (costHeading is { IsMoney: true }
                && name.Units.Seconds is null
                && FleetVocabulary.IsPrice(new ColumnName(costHeading.Name)));
    }

    public string Description => (per is null ? "cost per device" : $"cost from a price per {per.Symbol}h") + (currency is null ? "" : $" in {currency}");

    /// <summary>The product, without the noise that would set 0.1 × 3 apart from a cost typed as 0.3.</summary>
    public static double Times(double price, double power) => double.Parse((price * power).ToString("G15", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    public bool TryReadCost(Row row, double powerKw, out double cost)
    {
        var column = columns[FleetField.Cost];
        if (row[column].IsEmpty)
        {
            errors.Add(row, column, "The cost is missing. Write 0 for a device that costs nothing.");
            cost = 0;
            return false;
        }

        if (!TryRead(row, FleetField.Cost, out cost, out var units))
        {
            return false;
        }

        if ((units.Energy ?? units.Power ?? statedPer) is { } unit)
        {
            (per, cost) = (unit, Times(unit.ToPerKw(cost), powerKw));
            firstNegativeLine = firstNegativeLine == 0 && powerKw < 0 ? row.Line : firstNegativeLine;
        }
        else if (firstBareLine == 0 && cost != 0 && units.Seconds is null)
        {
            firstBareLine = row.LineOf(column);
        }

        return IsWithinLimits(row, column, cost);
    }

    /// <summary>The base cost or the switching cost, which is 0 when the cell is empty.</summary>
    public double ReadOptional(Row row, FleetField field)
    {
        var column = columns[field];
        if (row[column].IsEmpty || !TryRead(row, field, out var amount, out var units) || !IsWithinLimits(row, column, amount))
        {
            return 0;
        }

        if (units.Energy is not null || units.Power is not null || (field == FleetField.SwitchCost && amount < 0))
        {
            errors.Add(row, column, $"{SafeText.Quote(row[column])} {(field == FleetField.SwitchCost && amount < 0 ? "is negative, and a switching cost must be zero or more" : "must be a plain amount of money")}.");
        }

        return amount;
    }

    public void Finish()
    {
        if (firstBareLine > 0 && !isPerDevice && (needsUnit || per is not null))
        {
            errors.Add(firstBareLine, columns[FleetField.Cost], "The price does not say what it is for. Give --price-per kWh, --price-per MWh or --price-per device.");
        }

        if (firstNegativeLine > 0)
        {
            errors.Warn(firstNegativeLine, "The cost is price × power, so a negative power at a positive price earns money. Use a cost column to say otherwise.");
        }
    }

    private void Check(FleetField field, int line, PowerUnit? givenPer)
    {
        var heading = headings[field];
        var isPerGiven = isPerDevice || givenPer is not null;
        var fault = heading.PerFault is { } perFault && !isPerGiven
                ? $"{perFault} Convert it, or say what the numbers are for with --price-per kWh, MWh or device."
            : heading.MoneyFault is { } moneyFault && scale is null
                ? $"{moneyFault} Say what turns the numbers into whole money with --cost-scale, such as 1 or 0.01."
            : field == FleetField.Cost && heading is { Per: { } written, PerFault: null } && isPerGiven && written != givenPer
                ? $"says per {written.Symbol}h, but --price-per says otherwise. Correct one of them."
            : field == FleetField.Cost && heading is { Exponent: not 0, MoneyFault: null } && scale is not null
                ? "gives its own unit of money. Leave --cost-scale out."
            : null;
        if (fault is not null)
        {
            errors.Add(line, columns[field], $"The header {fault}");
        }
    }

    /// <summary>The cell's word goes first, then the row's, then the header's. A plain $ takes its country from the next.</summary>
    private MoneyUnit? MoneyOf(Row row, Units units, MoneyHeading? heading)
    {
        var rowCell = row[columns[FleetField.Currency]];
        if (!units.IsMoney && rowCell.IsEmpty && heading is null)
        {
            return null;
        }

        if (!rowCell.SequenceEqual(lastRowMoney.Text))
        {
            var text = rowCell.ToString();
            lastRowMoney = (text, text.Length == 0 ? null : Currencies.Find(text) ?? new MoneyUnit(SafeText.Quote(text)));
        }

        var exponent = units.IsMoney ? units.MoneyExponent
            : lastRowMoney.Unit is { Exponent: not 0 and var own } ? own
            : heading?.Exponent;
        return new MoneyUnit(Refine(Refine(units.Currency, lastRowMoney.Unit?.Currency), heading?.Currency), exponent ?? 0);

        static string? Refine(string? first, string? next) => Currencies.Common(first, next) ?? first;
    }

    private bool TryRead(Row row, FleetField field, out double amount, out Units units)
    {
        var column = columns[field];
        if (!numbers.TryRead(row, column, out amount, out units))
        {
            return false;
        }

        var heading = field == FleetField.Cost ? costHeading : headings.GetValueOrDefault(field);
        var money = MoneyOf(row, units, heading);
        var written = money?.Currency;
        var common = Currencies.Common(currency, written);
        currency = common ?? currency;
        amount = scale is { } factor && !units.IsMoney && field == FleetField.Cost ? Times(amount, factor)
            : money is { Exponent: -2 } ? amount / 100
            : PowerUnit.Shift(amount, money?.Exponent ?? 0);
        var fault = units.IsPercent || (units.Power is not null && !row[column].Contains('/')) || units.Seconds is not (null or 3600) ? "is no amount of money, nor a price per kWh or MWh"
            : units.Energy is not null && !units.IsMoney && !row[column].Contains('/') && !row[column].Contains("per", StringComparison.OrdinalIgnoreCase) ? "is an energy, not a price"
            : units is { IsMoney: true, MoneyExponent: 0 } && heading is { Exponent: not 0 }
                ? "is in whole money, but the header is not. Correct one of them"
            : written is not null && common is null ? $"is in {written}, but other amounts are in {currency}. Use one currency"
            : null;
        if (fault is not null)
        {
            errors.Add(row, column, $"{SafeText.Quote(row[column])} {fault}.");
        }

        return fault is null;
    }

    private bool IsWithinLimits(Row row, int column, double amount)
    {
        if (Limits.FigureFault(amount) is { } fault)
        {
            errors.Add(row, column, $"The cost {fault}.");
            return false;
        }

        return true;
    }
}
