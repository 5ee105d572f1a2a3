using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using NNNMesh.Files.Chargers;
using NNNMesh.Files.Formats;

namespace NNNMesh.Agent.Relays.Ocpp;

/// <summary>What a charger's configuration says that it takes, and so how its profile is written.</summary>
internal sealed record ChargerAbilities(bool TakesWatts = false, int TopStackLevel = 0)
{
    private const string UnitKey = "ChargingScheduleAllowedChargingRateUnit";
    private const string StackKey = "ChargeProfileMaxStackLevel";
    private const string MeasurandsKey = "MeterValuesSampledData";
    private const string IntervalKey = "MeterValueSampleInterval";
    private const int SampleSeconds = 10;

    /// <summary>Plus the connector's number. A constant id makes each profile replace the last.</summary>
    private const int FirstProfileId = 7400;

    private const double Volts = 230;
    private const double MostOnePhaseKw = 7.5;
    private const double LeastAmps = 6;

    /// <summary>What to change so that it sends its power often enough, each as a key and a value.</summary>
    public IReadOnlyList<(string Key, string Value)> Changes { get; private init; } = [];

    public static JsonObject Question() => new() { ["key"] = new JsonArray(UnitKey, StackKey, MeasurandsKey, IntervalKey) };

    /// <summary>It asks for one measurand more and tries no others, since probing sends some firmware into a reboot loop.</summary>
    public static ChargerAbilities Read(JsonElement? answer)
    {
        string? ValueOf(string key) => answer.Field("configurationKey").Items()
            .FirstOrDefault(entry => key.Equals(entry.Field("key").Text(), StringComparison.OrdinalIgnoreCase))
            .Field("value")
            .Text();

        var changes = new List<(string, string)>();
        if (ValueOf(MeasurandsKey) is { Length: < 400 } measurands && !Words(measurands).Contains(MeterSample.Power))
        {
            changes.Add((MeasurandsKey, string.Join(',', Words(measurands).Append(MeterSample.Power))));
        }

        if (int.TryParse(ValueOf(IntervalKey), out var seconds) && seconds is 0 or > SampleSeconds)
        {
            changes.Add((IntervalKey, $"{SampleSeconds}"));
        }

        var takesWatts = Words(ValueOf(UnitKey) ?? "").Any(unit => unit.ToUpperInvariant() is "POWER" or "W");
        var topLevel = int.TryParse(ValueOf(StackKey), out var level) ? Math.Max(0, level) : 0;
        return new ChargerAbilities(takesWatts, topLevel) { Changes = changes };
    }

    public static string Stamp(DateTimeOffset time) =>
        time.UtcDateTime.ToString("yyyy-MM-dd'T'HH:mm:ss'Z'", CultureInfo.InvariantCulture);

    public static JsonObject Clearing(int connector) => new() { ["id"] = FirstProfileId + connector };

    /// <param name="powerKw">0 to pause.</param>
    public JsonObject Profile(int connector, double powerKw, ChargerEntry entry, DateTimeOffset now)
    {
        var inWatts = entry.Quirks.HasFlag(ChargerQuirks.Watts) || (TakesWatts && entry.Amps is null);
        var limit = powerKw == 0 ? 0 : inWatts ? Math.Round(1000 * powerKw) : Math.Round(entry.Amps ?? AmpsOf(powerKw), 1);
        var isRelative = entry.Quirks.HasFlag(ChargerQuirks.Relative);
        var schedule = new JsonObject
        {
            ["chargingRateUnit"] = inWatts ? "W" : "A",
            ["chargingSchedulePeriod"] = new JsonArray(new JsonObject { ["startPeriod"] = 0, ["limit"] = limit }),
        };
        if (!isRelative)
        {
            // A charger whose clock is a little behind would otherwise wait for the start.
            schedule["startSchedule"] = Stamp(now.AddMinutes(-1));
        }

        return new JsonObject
        {
            ["connectorId"] = connector,
            ["csChargingProfiles"] = new JsonObject
            {
                ["chargingProfileId"] = FirstProfileId + connector,
                ["stackLevel"] = entry.Quirks.HasFlag(ChargerQuirks.StackZero) ? 0 : TopStackLevel,
                ["chargingProfilePurpose"] = "TxDefaultProfile",
                ["chargingProfileKind"] = isRelative ? "Relative" : "Absolute",
                ["chargingSchedule"] = schedule,
            },
        };
    }

    private static double AmpsOf(double powerKw) =>
        Math.Max(LeastAmps, Math.Round(1000 * powerKw / Volts / (powerKw <= MostOnePhaseKw ? 1 : 3)));

    private static string[] Words(string list) =>
        list.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
}
