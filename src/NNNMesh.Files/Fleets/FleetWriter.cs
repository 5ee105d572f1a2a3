using NNNMesh.Core.Fleets;
using NNNMesh.Files.Output;

namespace NNNMesh.Files.Fleets;

/// <summary>Writes a fleet file as CSV, with the optional columns that some device uses.</summary>
internal static class FleetWriter
{
    private static readonly Column[] Columns =
    [
        new("id", _ => true, (csv, device) => csv.Text(device.Id)),
        new("power_kw", _ => true, (csv, device) => csv.Number(device.PowerKw)),
        new("cost", _ => true, (csv, device) => csv.Number(device.Cost)),
        new("base_cost", device => device.BaseCost != 0, (csv, device) => csv.Number(device.BaseCost)),
        new("state", device => device.IsOn, (csv, device) => csv.State(device.IsOn)),
        new("mode", device => device.Mode != DeviceMode.Auto, (csv, device) => csv.Text(device.Mode.ToString().ToLowerInvariant())),
        new("fallback", device => device.Fallback != Fallback.Hold, (csv, device) => csv.Text(device.Fallback.ToString().ToLowerInvariant())),
        new("min_on_s", device => device.MinOnSeconds != 0, (csv, device) => csv.Number(device.MinOnSeconds)),
        new("min_off_s", device => device.MinOffSeconds != 0, (csv, device) => csv.Number(device.MinOffSeconds)),
        new("switch_cost", device => device.SwitchCost != 0, (csv, device) => csv.Number(device.SwitchCost)),
        new("host", device => device.Host is not null, (csv, device) => csv.Text(device.Host)),
        new("driver", device => device.Driver is not null, (csv, device) => csv.Text(device.Driver)),
        new("topic", device => device.Topic is not null, (csv, device) => csv.Text(device.Topic)),
    ];

    /// <summary>Writes the whole file, or nothing.</summary>
    public static void Write(string path, IReadOnlyList<Device> devices) => AtomicFile.Write(path, stream => Write(stream, devices));

    public static void Write(Stream stream, IReadOnlyList<Device> devices)
    {
        var columns = Array.FindAll(Columns, column => devices.Any(column.IsUsedBy));
        using var csv = new CsvWriter(stream, columns.Select(column => column.Name));
        foreach (var device in devices)
        {
            foreach (var column in columns)
            {
                column.Write(csv, device);
            }

            csv.EndRow();
        }
    }

    private sealed record Column(string Name, Func<Device, bool> IsUsedBy, Action<CsvWriter, Device> Write);
}
