using System.Text.Json;
using NNNMesh.Core.Input;

namespace NNNMesh.Agent.Relays.Mqtt;

/// <summary>Reads a store's sensor: a bare number, or a temperature as Zigbee2MQTT, Shelly or Tasmota sends it.</summary>
internal static class SensorFormat
{
    /// <summary>Tasmota lists its own processor among the sensors.</summary>
    private const string TasmotaChip = "ESP32";

    /// <summary>Null for a payload that gives no reading, or several.</summary>
    public static double? Read(Payload payload)
    {
        var json = payload.Field();
        var reading = json.Number()
            ?? json.Field("local_temperature").Number()
            ?? json.Field("temperature").Number()
            ?? json.Field("tC").Number()
            ?? OnlyTasmotaProbe(json);
        return reading is { } figure && Limits.FigureFault(figure) is null ? figure : null;
    }

    /// <summary>A probe that has failed sends null. It still counts, or another would be taken for it.</summary>
    private static double? OnlyTasmotaProbe(JsonElement json)
    {
        if (json.ValueKind != JsonValueKind.Object)
        {
            return null;
        }

        var probes = json.EnumerateObject()
            .Where(sensor => !sensor.NameEquals(TasmotaChip))
            .Select(sensor => sensor.Value.Field("Temperature"))
            .Where(temperature => temperature.Exists());
        return probes.ToList() is [var only] ? only.Number() : null;
    }
}
