using System.Text.Json;
using NNNMesh.Core.Circuits;
using NNNMesh.Files.Text;

namespace NNNMesh.Cli.Shell;

/// <summary>
/// The circuits that bind an answer or are exceeded, in words and in JSON. They come with the most urgent first.
/// </summary>
internal static class CircuitReport
{
    private const int MostShown = 5;

    /// <summary>Rows of a summary, each a label and a text. None without circuits that matter.</summary>
    public static List<string[]> Rows(IReadOnlyList<CircuitUse> uses) =>
    [
        .. Labelled("Exceeded", [.. uses.Where(use => use.IsExceeded)], Excess),
        .. Labelled("Binding", [.. uses.Where(use => !use.IsExceeded)], Worth),
    ];

    /// <summary>Says on standard error which circuits no choice of the free devices keeps within their limits.</summary>
    public static void WarnOfExceeded(IReadOnlyList<CircuitUse> uses)
    {
        var exceeded = uses.Where(use => use.IsExceeded).ToList();
        foreach (var use in exceeded.Take(MostShown))
        {
            Terminal.Warn($"The circuit '{Terminal.Safe(use.Id)}' {Excess(use)}, "
                + "because of base loads and devices that are not free to switch.");
        }

        if (exceeded.Count - MostShown is > 0 and var more)
        {
            Terminal.Warn($"{more} more {(more == 1 ? "circuit is" : "circuits are")} beyond a limit.");
        }
    }

    /// <summary>Writes the field circuits.</summary>
    public static void WriteJson(Utf8JsonWriter json, IReadOnlyList<CircuitUse> uses)
    {
        json.WriteStartArray("circuits");
        foreach (var use in uses)
        {
            json.WriteStartObject();
            json.WriteString("id", use.Id);
            json.WriteNumber("loadKw", use.LoadKw);
            json.WriteNumber("limitKw", use.LimitKw);
            json.WriteNumber("worthPerKw", use.WorthPerKw);
            json.WriteBoolean("exceeded", use.IsExceeded);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    private static IEnumerable<string[]> Labelled(string label, List<CircuitUse> uses, Func<CircuitUse, string> describe)
    {
        foreach (var (place, use) in uses.Take(MostShown).Index())
        {
            yield return [place == 0 ? label : "", $"{use.Id} {describe(use)}"];
        }

        if (uses.Count > MostShown)
        {
            yield return ["", $"and {uses.Count - MostShown} more; --json lists them all"];
        }
    }

    private static string Excess(CircuitUse use)
    {
        var side = use.LoadKw > use.LimitKw ? "above its limit" : "below its lower limit";
        return $"carries {PowerText.Format(use.LoadKw)}, {side} of {PowerText.Format(use.LimitKw)}";
    }

    private static string Worth(CircuitUse use) =>
        $"carries {PowerText.Format(use.LoadKw)}, limit {PowerText.Format(use.LimitKw)}: "
        + $"a kW more room is worth {use.WorthPerKw:g4}";
}
