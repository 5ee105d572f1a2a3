using System.Globalization;
using ExcelDataReader;
using NNNMesh.Files.Tables;
using NNNMesh.Files.Text;

namespace NNNMesh.Files.Formats;

/// <summary>A workbook's cell as text, with what its number format adds to the meaning: leading zeros, or a unit.</summary>
internal readonly record struct SheetCell(string Text, CellKind Kind = CellKind.Text)
{
    /// <summary>A time without a date is stored as a moment of the calendar's day zero.</summary>
    private static readonly DateTime FirstRealDate = new(1904, 1, 3);

    public static SheetCell Of(IExcelDataReader reader, int column) => reader.GetValue(column) switch
    {
        double number => Of(number, reader.GetNumberFormatString(column) ?? ""),
        bool truth => new(truth ? "true" : "false"),
        DateTime moment => moment < FirstRealDate ? Of(moment.TimeOfDay) : new(moment.ToString("yyyy-MM-ddTHH:mm:ss.FFF", CultureInfo.InvariantCulture)),
        TimeSpan span => Of(span),
        var other => new(Convert.ToString(other, CultureInfo.InvariantCulture) ?? ""),
    };

    private static SheetCell Of(TimeSpan span) => new($"{(long)span.TotalHours}:{span.Minutes:00}:{span.Seconds:00}{(span.Milliseconds > 0 ? $".{span.Milliseconds:000}" : "")}");

    private static SheetCell Of(double number, string format)
    {
        var isWhole = double.IsInteger(number) && Math.Abs(number) < 1e18;
        var text = number.ToString(!isWhole ? "R" : format.Length > 1 && !format.AsSpan().ContainsAnyExcept('0') ? format : "0", CultureInfo.InvariantCulture);
        return new(text + ShownUnit(format), CellKind.Number);
    }

    /// <summary>The unit in a format such as 0.0 "MW". A comma after the digits scales the display, and the unit is then not the value's.</summary>
    private static string ShownUnit(string format)
    {
        var positive = format.AsSpan(0, format.IndexOf(';') is >= 0 and var end ? end : format.Length);
        var suffix = positive[(positive.LastIndexOfAny('0', '#', '?') + 1)..];
        if (suffix.StartsWith("General", StringComparison.OrdinalIgnoreCase))
        {
            suffix = suffix["General".Length..];
        }

        if (!suffix.ContainsAny('"', '\\') || suffix.StartsWith(','))
        {
            return "";
        }

        var shown = suffix.ToString().Replace("\\", "", StringComparison.Ordinal).Replace("\"", "", StringComparison.Ordinal).Trim();
        return Units.Beside(shown) is { } units
            && ((units.Power ?? units.Energy ?? (object?)units.Seconds) is not null || units.MoneyExponent != 0)
            ? $" {shown}"
            : "";
    }
}
