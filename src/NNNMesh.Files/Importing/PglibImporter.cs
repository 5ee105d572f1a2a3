using System.Text.Json;
using NNNMesh.Core.Fleets;
using NNNMesh.Files.Formats;
using NNNMesh.Files.Tables;
using NNNMesh.Files.Text;

namespace NNNMesh.Files.Importing;

/// <summary>The thermal units of a pglib-uc case, whose powers are in MW and whose times are in hours.</summary>
internal static class PglibImporter
{
    private const double HourSeconds = 3600;

    /// <summary>Null when the JSON is something else.</summary>
    public static FleetImport? Read(JsonText json, FileErrors errors)
    {
        try
        {
            var fleet = new ImportedUnits(errors);
            var reader = new Utf8JsonReader(json.Bytes, JsonText.Options);
            var (isPglib, renewables) = (false, 0);
            reader.Read();
            while (reader.Read() && reader.TokenType == JsonTokenType.PropertyName)
            {
                var section = json.StringAt(ref reader, 0);
                reader.Read();
                if (section is not ("thermal_generators" or "renewable_generators") || reader.TokenType != JsonTokenType.StartObject)
                {
                    reader.Skip();
                    continue;
                }

                isPglib = true;
                while (reader.Read() && reader.TokenType == JsonTokenType.PropertyName)
                {
                    var (id, line) = (json.StringAt(ref reader, 0), json.LineAt(reader.TokenStartIndex));
                    using var unit = JsonDocument.ParseValue(ref reader);
                    renewables += section == "renewable_generators" ? 1 : 0;
                    if (section == "thermal_generators" && ToDevice(id, unit.RootElement, line, fleet) is { } device)
                    {
                        fleet.Add(device, line);
                    }
                }
            }

            List<string> leftOut =
            [
                .. FleetImport.Counted(renewables, "renewable "),
                "output between off and full, ramp limits and start-up costs",
                "how long each unit has been on or off",
                "demand and reserves",
            ];
            return isPglib ? fleet.Finish("pglib-uc", leftOut) : null;
        }
        catch (JsonException error)
        {
            throw JsonText.Fault(error);
        }
    }

    private static Device? ToDevice(string id, JsonElement unit, int line, ImportedUnits fleet)
    {
        var isSound = true;
        var full = Member(unit, "piecewise_production") is { ValueKind: JsonValueKind.Array } points && points.GetArrayLength() > 0 ? points[points.GetArrayLength() - 1] : default;
        var device = new Device(id, PowerUnit.Megawatt.ToKw(Number(unit, "power_output_maximum")), Number(full, "cost", within: " in piecewise_production"))
        {
            Mode = Number(unit, "must_run", 0) != 0 ? DeviceMode.On : DeviceMode.Auto,
            IsOn = Number(unit, "unit_on_t0", 0) != 0,
            MinOnSeconds = HourSeconds * Number(unit, "time_up_minimum", 0),
            MinOffSeconds = HourSeconds * Number(unit, "time_down_minimum", 0),
        };
        return isSound ? device : null;

        double Number(JsonElement owner, string name, double? whenAbsent = null, string within = "")
        {
            var member = Member(owner, name);
            var number = member.ValueKind switch
            {
                JsonValueKind.Undefined => whenAbsent,
                JsonValueKind.Number when member.TryGetDouble(out var value) => value,
                JsonValueKind.True or JsonValueKind.False when whenAbsent is not null => member.GetBoolean() ? 1 : 0,
                _ => null,
            };
            if (number is null && isSound)
            {
                isSound = false;
                fleet.LeaveOut(id, line, $"it needs a number for {name}{within}");
            }

            return number ?? 0;
        }
    }

    private static JsonElement Member(JsonElement owner, string name)
    {
        try
        {
            return owner.TryGetProperty(name, out var member) ? member : default;
        }
        catch (InvalidOperationException)
        {
            // The owner is no object, or has a key with a broken escape.
            return default;
        }
    }
}
