namespace NNNMesh.Files.Text;

/// <summary>Units in which circuits and machines are often rated, and which cannot be turned into kW without a guess.</summary>
internal static class ForeignUnits
{
    /// <summary>The rest of a sentence that begins "It is", or null for any other word.</summary>
    /// <param name="unit">In lower case.</param>
    public static string? Cause(string unit) => unit switch
    {
        "a" or "ka" or "amp" or "amps" or "ampere" or "amperes" or "current" or "currenta" =>
            "a current, whose power depends on the voltage and the phases. Give it in kW: 3 × 25 A at 230 V is 17.25 kW.",
        "va" or "kva" or "mva" =>
            "an apparent power, whose real power depends on the power factor. Give it in kW.",
        "wh" or "kwh" or "mwh" => "an energy, not a power. Give it in kW.",
        "var" or "kvar" or "mvar" => "a reactive power, which is not modelled. Give the real power in kW.",
        "percent" or "pct" or "pu" => "a share, not a power. Give it in kW.",
        "milliwatt" => "in mW, a billionth of a MW. Write MW, or give it in kW.",
        _ => null,
    };

    /// <summary>The same for a cell such as 63 A.</summary>
    public static string? AfterNumber(ReadOnlySpan<char> cell)
    {
        var unitStart = cell.LastIndexOfAnyInRange('0', '9') + 1;
        return unitStart == 0 || unitStart == cell.Length ? null : Cause(cell[unitStart..].Trim().ToString().ToLowerInvariant());
    }
}
