using NNNMesh.Core.Fleets;
using NNNMesh.Files.Output;

namespace NNNMesh.Files.Fleets;

/// <summary>Writes a fleet file with the optional columns that some device uses.</summary>
internal static class FleetWriter
{
    private static readonly OutputColumn<Device>[] Columns =
    [
        new("id", Text: device => device.Id),
        new("power_kw", Number: device => device.PowerKw),
        new("cost", Number: device => device.Cost),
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
    public static void Write(string path, IReadOnlyList<Device> devices) => TableOf(devices, hasCircuits: false).Write(path);

    /// <param name="hasCircuits">The file will be read with circuits, so it needs their column even if that is empty.</param>
    public static void Write(Stream stream, IReadOnlyList<Device> devices, bool hasCircuits = false) =>
        TableOf(devices, hasCircuits).WriteCsv(stream);

    private static TableWriter<Device> TableOf(IReadOnlyList<Device> devices, bool hasCircuits)
    {
        var circuit = new OutputColumn<Device>(
            "circuit", device => hasCircuits || device.Circuit is not null, Text: device => device.Circuit);
        return new TableWriter<Device>([.. Columns, circuit], devices);
    }
}
