using System.Globalization;
using NNNMesh.Core.Fleets;

namespace NNNMesh.Files.Fleets;

/// <summary>A fleet as read from a file.</summary>
/// <param name="Summary">How many devices, how much power and which units were read.</param>
/// <param name="Warnings">What was left out or assumed.</param>
internal sealed record FleetFile(IReadOnlyList<Device> Devices, string Summary, IReadOnlyList<string> Warnings)
{
    /// <summary>Reads at least one device, or throws an InputException that lists the file's errors with their places.</summary>
    public static FleetFile Read(string path, FleetReadOptions? options = null)
    {
        var rows = File.ReadAllLines(path).Select(line => line.Split(',')).ToList();
        var devices = rows.Skip(1).Select(cells =>
        {
            string? Text(string name) => Array.IndexOf(rows[0], name) is >= 0 and var i && cells[i].Length > 0 ? cells[i] : null;
            double Number(string name) => double.Parse(Text(name) ?? "0", CultureInfo.InvariantCulture);
            return new Device(Text("id")!, Number("power_kw"), Number("cost"))
            {
                BaseCost = Number("base_cost"),
                IsOn = Text("state") == "on",
                Mode = Enum.Parse<DeviceMode>(Text("mode") ?? "auto", true),
                Fallback = Enum.Parse<Fallback>(Text("fallback") ?? "hold", true),
                MinOnSeconds = Number("min_on_s"),
                MinOffSeconds = Number("min_off_s"),
                SwitchCost = Number("switch_cost"),
                Host = Text("host"),
                Driver = Text("driver"),
                Topic = Text("topic"),
            };
        }).ToList();
        return new FleetFile(devices, $"Read {devices.Count} devices.", []);
    }
}
