using System.Globalization;
using NNNMesh.Core.Input;

namespace NNNMesh.Files.Text;

/// <summary>A power as people type it: 1.5MW, 800 W, or a bare number of kW.</summary>
internal static class PowerText
{
    /// <param name="name">What the message calls the value, such as "--target".</param>
    public static double ParseKw(string text, string name = "The target") =>
        TryParseKw(text, out var powerKw, out var fault) ? powerKw : throw new InputException($"{name} {fault}", "target_kw");

    /// <param name="fault">The rest of a sentence that begins with the value's name.</param>
    public static bool TryParseKw(string text, out double powerKw, out string fault)
    {
        var typed = text.Replace('\u2212', '-').AsSpan().Trim();
        var digitsEnd = typed.Length;
        while (digitsEnd > 0 && char.IsAsciiLetter(typed[digitsEnd - 1]))
        {
            digitsEnd--;
        }

        var unit = digitsEnd == typed.Length ? PowerUnit.Kilowatt : PowerUnit.Find(typed[digitsEnd..]);
        (powerKw, fault) = (0, "");
        if (typed.Contains(','))
        {
            fault = $"is {SafeText.Quote(text)}, and a comma can mean two things. Write it as 1500 or 1.5.";
        }
        else if (unit is null || !double.TryParse(typed[..digitsEnd], NumberStyles.Float, CultureInfo.InvariantCulture, out var number))
        {
            fault = $"must be a finite number of kW, or carry a unit as in 800W or 1.5MW, but is {SafeText.Quote(text)}.";
        }
        else if (Limits.FigureFault(powerKw = unit.ToKw(number)) is { } rule)
        {
            fault = $"{rule}, but is {SafeText.Quote(text)}.";
        }

        return fault.Length == 0;
    }

    /// <summary>A power for people to read, in the unit that suits its size.</summary>
    public static string Format(double powerKw) => Math.Abs(powerKw) switch
    {
        >= 1e7 => $"{Figure(powerKw / 1e6)} GW",
        >= 1e4 => $"{Figure(powerKw / 1e3)} MW",
        _ => $"{Figure(powerKw)} kW",
    };

    /// <summary>A number for people to read, without the noise in a double's last digits.</summary>
    public static string Figure(double value) => (value + 0.0).ToString("g10", CultureInfo.InvariantCulture);
}
