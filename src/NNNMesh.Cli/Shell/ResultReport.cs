using System.Text.Json;
using NNNMesh.Core.Circuits;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Methods;
using NNNMesh.Core.Problems;

namespace NNNMesh.Cli.Shell;

/// <summary>The least and the most power that a fleet can deliver.</summary>
internal sealed record Reach(double LeastKw, double MostKw)
{
    public static Reach Of(IReadOnlyList<Device> fleet)
    {
        CompensatedSum least = default, most = default;
        foreach (var device in fleet)
        {
            var fixedKw = device.Mode == DeviceMode.On ? device.PowerKw : 0;
            least.Add(device.Mode == DeviceMode.Auto ? Math.Min(0, device.PowerKw) : fixedKw);
            most.Add(device.Mode == DeviceMode.Auto ? Math.Max(0, device.PowerKw) : fixedKw);
        }

        return new Reach(least.Value, most.Value);
    }

    public Reach Including(double powerKw) => new(Math.Min(LeastKw, powerKw), Math.Max(MostKw, powerKw));
}

/// <summary>What solve and dispatch both report.</summary>
/// <param name="On">The ids of the devices that are on.</param>
internal sealed record ResultReport(Outcome Outcome, IReadOnlyList<string> On)
{
    private static readonly string[] StopReasonNames = ["optimal", "converged", "iteration-limit", "time-limit", "memory-limit", "core-limit", "cancelled"];

    /// <summary>The user gave no gamma.</summary>
    public bool GammaWasChosen { get; init; }

    /// <summary>The whole fleet, when the tool has read it. It gives the reach, and the devices that are off.</summary>
    public IReadOnlyList<Device>? Fleet { get; init; }

    /// <summary>For a fleet that only a server knows.</summary>
    public Reach? Reach { get; init; }

    /// <summary>For a fleet that only a server knows.</summary>
    public IReadOnlyList<string>? Off { get; init; }

    /// <summary>What the fleet may really draw, in words, when that is not known to be the outcome's power.</summary>
    public string? RealPower { get; init; }

    /// <summary>The part of the cost that is needs' bids. Null for a fleet without needs.</summary>
    public double? Urgency { get; init; }

    /// <summary>The circuits that are exceeded, and then those that bind.</summary>
    public IReadOnlyList<CircuitUse> Circuits { get; init; } = [];

    /// <summary>More rows of the summary, each a label and a text.</summary>
    public IReadOnlyList<string[]> ExtraRows { get; init; } = [];

    /// <summary>Writes more fields of the JSON object.</summary>
    public Action<Utf8JsonWriter>? ExtraJson { get; init; }

    public static string NameOf(StopReason reason) => StopReasonNames[(int)reason];

    public void WriteJsonFields(Utf8JsonWriter json)
    {
        json.WriteString("method", Outcome.Method.Name());
        json.WriteNumber("targetKw", Outcome.TargetKw);
        json.WriteNumber("gamma", Outcome.Gamma);
        json.WriteNumber("cost", Outcome.Cost);

        // JSON has no infinity, which is the bound of a search that has proved nothing yet.
        json.WriteNumber("lowerBound", Math.Max(Outcome.LowerBound, double.MinValue));
        json.WriteNumber("gap", Math.Clamp(Outcome.Gap, double.MinValue, double.MaxValue));
        json.WriteBoolean("optimal", Outcome.Optimal);
        json.WriteNumber("powerKw", Outcome.PowerKw);
        json.WriteNumber("mismatchKw", Outcome.MismatchKw);
        json.WriteString("stopReason", NameOf(Outcome.StopReason));
        json.WriteNumber("solveSeconds", Outcome.SolveSeconds);
        ExtraJson?.Invoke(json);
        CircuitReport.WriteJson(json, Circuits);
        json.WriteStartArray("on");
        foreach (var id in On)
        {
            json.WriteStringValue(id);
        }

        json.WriteEndArray();
    }
}
