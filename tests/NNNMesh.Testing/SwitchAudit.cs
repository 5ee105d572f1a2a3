using System.Globalization;
using NNNMesh.Core.Fleets;

namespace NNNMesh.Testing;

/// <summary>Checks the two files of a tracking run against the fleet, with none of the product's logic.</summary>
internal static class SwitchAudit
{
    /// <summary>Every broken minimum time, switch that changes nothing, and step whose power is not that of the devices then on.</summary>
    public static List<string> Faults(IReadOnlyList<Device> fleet, string switchLogPath, string responsePath)
    {
        var devices = fleet.ToDictionary(device => device.Id, device => (Device: device, device.IsOn, SinceSeconds: double.NegativeInfinity));
        var switches = new Queue<string[]>(Rows(switchLogPath));
        var powerKw = fleet.Where(device => device.IsOn).Sum(device => device.PowerKw);
        var faults = new List<string>();
        foreach (var step in Rows(responsePath))
        {
            while (switches.TryPeek(out var next) && Number(next[0]) <= Number(step[0]))
            {
                var (seconds, id, isOn) = (Number(next[0]), next[1], switches.Dequeue()[2] == "on");
                var (device, wasOn, sinceSeconds) = devices[id];
                if (isOn == wasOn || seconds - sinceSeconds < (wasOn ? device.MinOnSeconds : device.MinOffSeconds))
                {
                    faults.Add($"{id} went {next[2]} at {seconds} s, having been {(wasOn ? "on" : "off")} since {sinceSeconds} s.");
                }

                (devices[id], powerKw) = ((device, isOn, seconds), powerKw + (isOn ? device.PowerKw : -device.PowerKw));
            }

            if (Math.Abs(powerKw - Number(step[2])) > 1e-4)
            {
                faults.Add($"At {step[0]} s the response says {step[2]} kW, and the switches make {powerKw} kW.");
            }
        }

        return [.. faults, .. switches.Select(late => $"{late[1]} switched at {late[0]} s, after the last step.")];
    }

    private static IEnumerable<string[]> Rows(string path) => File.ReadLines(path).Skip(1).Select(line => line.Split(','));

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
}
