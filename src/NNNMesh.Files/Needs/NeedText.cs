using System.Globalization;
using NNNMesh.Core.Input;
using NNNMesh.Core.Needs;
using NNNMesh.Files.Text;

namespace NNNMesh.Files.Needs;

/// <summary>
/// A need's times and amounts as people type them in flags. Each method throws an <see cref="InputException"/> that begins with
/// the name it is given, such as "--by".
/// </summary>
internal static class NeedText
{
    /// <summary>A clock time such as 07:00, or an ISO stamp. One without an offset is in the zone.</summary>
    public static NeedTime ParseTime(string text, ITimeZone zone, string name) =>
        NeedTime.Read(text.AsSpan().Trim(), zone, out var time) is { } fault
            ? throw new InputException($"{name}: {SafeText.Quote(text)} {fault}")
            : time;

    /// <summary>An energy such as 12kWh or 800 Wh. A plain number is in kWh.</summary>
    public static double ParseKwh(string text, string name) =>
        ParseAmount(text, NeedUnit.Kwh, name, "a number of kWh, or carry a unit as in 800Wh or 12kWh");

    /// <summary>A duration such as 90min or 2h. A plain number is in seconds.</summary>
    public static double ParseSeconds(string text, string name) =>
        ParseAmount(text, NeedUnit.Seconds, name, "a number of seconds, or carry a unit as in 90min or 2h");

    /// <summary>A written amount in kWh or in seconds. Null if its unit measures something else.</summary>
    public static double? AmountOf(double value, Units units, NeedUnit unit) =>
        units.IsNone ? value
        : units.IsMoney || units.IsPercent || units.Power is not null ? null
        : unit == NeedUnit.Kwh ? (units.Seconds is null ? units.Energy?.ToKw(value) : null)
        : (units.Energy is null ? value * units.Seconds : null);

    private static double ParseAmount(string text, NeedUnit unit, string name, string form)
    {
        if (text.Contains(','))
        {
            throw new InputException(
                $"{name} is {SafeText.Quote(text)}, and a comma can mean two things. Write it as 1500 or 1.5.");
        }

        var typed = text.AsSpan().Trim();
        var digitsEnd = typed.LastIndexOfAnyInRange('0', '9') + 1;
        var word = typed[digitsEnd..].Trim().ToString();
        var units = word.Length == 0 ? Units.None : Units.Of([word]);
        var isNumber = double.TryParse(typed[..digitsEnd], NumberStyles.Float, CultureInfo.InvariantCulture, out var number);
        if (!isNumber || units is null || AmountOf(number, units, unit) is not { } amount)
        {
            throw new InputException($"{name} must be {form}, but is {SafeText.Quote(text)}.");
        }

        var fault = amount < 0 ? "must not be negative" : Limits.FigureFault(amount);
        return fault is null ? amount : throw new InputException($"{name} {fault}, but is {SafeText.Quote(text)}.");
    }
}
