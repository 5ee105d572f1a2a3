using System.Text.Json;
using NNNMesh.Core.Fleets;
using NNNMesh.Files.Output;

namespace NNNMesh.Files.Fleets;

/// <summary>Writes a fleet file with the optional columns that some device uses.</summary>
internal static class FleetWriter
{
    private static readonly Column[] Columns =
    [
        new("id", _ => true, Text: device => device.Id),
        new("power_kw", _ => true, Number: device => device.PowerKw),
        new("cost", _ => true, Number: device => device.Cost),
        new("base_cost", device => device.BaseCost != 0, Number: device => device.BaseCost),
        new("state", device => device.IsOn, Text: device => device.IsOn ? "on" : "off"),
        new("mode", device => device.Mode != DeviceMode.Auto, Text: device => device.Mode.ToString().ToLowerInvariant()),
        new("fallback", device => device.Fallback != Fallback.Hold, Text: device => device.Fallback.ToString().ToLowerInvariant()),
        new("min_on_s", device => device.MinOnSeconds != 0, Number: device => device.MinOnSeconds),
        new("min_off_s", device => device.MinOffSeconds != 0, Number: device => device.MinOffSeconds),
        new("switch_cost", device => device.SwitchCost != 0, Number: device => device.SwitchCost),
        new("host", device => device.Host is not null, Text: device => device.Host),
        new("driver", device => device.Driver is not null, Text: device => device.Driver),
        new("topic", device => device.Topic is not null, Text: device => device.Topic),
        new("use_listed_power", device => device.UseListedPower, Text: device => device.UseListedPower ? "yes" : "no"),
    ];

    /// <summary>Writes the whole file, or nothing. A name that ends in .json gets JSON.</summary>
    public static void Write(string path, IReadOnlyList<Device> devices) =>
        AtomicFile.Write(path, path.EndsWith(".json", StringComparison.OrdinalIgnoreCase) ? stream => WriteJson(stream, devices) : stream => Write(stream, devices));

    public static void Write(Stream stream, IReadOnlyList<Device> devices)
    {
        var columns = UsedBy(devices);
        using var csv = new CsvWriter(stream, columns.Select(column => column.Name));
        foreach (var device in devices)
        {
            foreach (var column in columns)
            {
                _ = column.Number is { } number ? csv.Number(number(device)) : csv.Text(column.Text!(device));
            }

            csv.EndRow();
        }
    }

    private static void WriteJson(Stream stream, IReadOnlyList<Device> devices)
    {
        var columns = UsedBy(devices);
        using var json = new Utf8JsonWriter(stream, new JsonWriterOptions { Indented = true, NewLine = "\n" });
        json.WriteStartArray();
        foreach (var device in devices)
        {
            json.WriteStartObject();
            foreach (var column in columns)
            {
                if (column.Number is { } number)
                {
                    json.WriteNumber(column.Name, number(device));
                }
                else
                {
                    json.WriteString(column.Name, column.Text!(device));
                }
            }

            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    private static Column[] UsedBy(IReadOnlyList<Device> devices) => Array.FindAll(Columns, column => devices.Any(column.IsUsedBy));

    private sealed record Column(string Name, Func<Device, bool> IsUsedBy, Func<Device, string?>? Text = null, Func<Device, double>? Number = null);
}
