using System.Globalization;
using System.Text.Json;
using NNNMesh.Core.Input;
using NNNMesh.Files.Formats;

namespace NNNMesh.Agent.Relays.Ocpp;

/// <summary>The newest power and energy in a charger's MeterValues. Either may be absent.</summary>
/// <param name="Time">By the charger's clock, which is good only for differences.</param>
internal readonly record struct MeterSample(double? PowerKw, double? EnergyKwh, DateTimeOffset? Time)
{
    public const string Power = "Power.Active.Import";
    public const string Energy = "Energy.Active.Import.Register";

    /// <summary>A register that counts whole Wh says little over a shorter time.</summary>
    private const double LeastSpanHours = 5.0 / 3600;
    private const double MostSpanHours = 0.25;

    public static MeterSample Read(JsonElement? payload)
    {
        var newest = default(MeterSample);
        foreach (var value in payload.Field("meterValue").Items())
        {
            JsonElement?[] samples = [.. value.Field("sampledValue").Items()];
            newest = newest with { PowerKw = Total(samples, Power, "W") ?? newest.PowerKw };
            if (Total(samples, Energy, "Wh") is { } energyKwh)
            {
                newest = newest with { EnergyKwh = energyKwh, Time = TimeOf(value.Field("timestamp").Text()) };
            }
        }

        return newest with { PowerKw = Plausible(newest.PowerKw) };
    }

    /// <summary>Whether the time since an earlier sample is still too short to tell a power by.</summary>
    public bool IsTooSoonAfter(MeterSample earlier) => (Time - earlier.Time)?.TotalHours is >= 0 and < LeastSpanHours;

    /// <summary>The mean power since an earlier sample, for a charger that sends only its register.</summary>
    public double? MeanKwSince(MeterSample earlier) => (Time - earlier.Time)?.TotalHours is >= LeastSpanHours and <= MostSpanHours
        ? Plausible((EnergyKwh - earlier.EnergyKwh) / (Time - earlier.Time)?.TotalHours)
        : null;

    private static double? Plausible(double? powerKw) => powerKw is >= 0 and <= Limits.MaxReadingKw ? powerKw : null;

    private static DateTimeOffset? TimeOf(string? text) =>
        DateTimeOffset.TryParse(text, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var time) ? time : null;

    /// <summary>The figure for all phases in kW or kWh, or else the sum of those for each.</summary>
    private static double? Total(JsonElement?[] samples, string measurand, string baseUnit)
    {
        var byPhase = new Dictionary<string, double>();
        foreach (var sample in samples.Where(sample => (sample.Field("measurand").Text() ?? Energy) == measurand))
        {
            var unit = sample.Field("unit").Text() ?? baseUnit;
            var value = sample.Field("value").Number();
            var kilo = unit == baseUnit ? value / 1000 : unit.Equals($"k{baseUnit}", StringComparison.OrdinalIgnoreCase) ? value : null;
            var phase = sample.Field("phase").Text()?.Replace("-N", "", StringComparison.Ordinal) ?? "";
            var isOfCar = sample.Field("location").Text() != "Inlet" || !byPhase.ContainsKey(phase);
            if (kilo is { } figure && isOfCar && phase is "" or "L1" or "L2" or "L3")
            {
                byPhase[phase] = figure;
            }
        }

        return byPhase.TryGetValue("", out var whole) ? whole : byPhase.Count > 0 ? byPhase.Values.Sum() : null;
    }
}
