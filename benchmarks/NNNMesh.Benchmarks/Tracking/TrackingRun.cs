using System.Diagnostics;
using System.Text.Json;
using NNNMesh.Core.Fleets;
using NNNMesh.Files.Fleets;
using NNNMesh.Files.Output;
using NNNMesh.Files.Signals;
using NNNMesh.Testing;

namespace NNNMesh.Benchmarks.Tracking;

/// <summary>One run of <c>nnnmesh track --speed max</c> as a process of its own, at a base of 50% and a range of 15% of the fleet's power.</summary>
/// <param name="Seconds">The whole run, start-up included.</param>
/// <param name="Faults">What the audit of its switch log found.</param>
internal sealed record TrackingRun(JsonElement Summary, double Seconds, List<string> Faults)
{
    public const double StepSeconds = 2;

    public double this[string field] => Summary.GetProperty(field).GetDouble();

    public static Device[] Homes(double minimumSeconds = 120, double switchCost = 0) =>
        [.. FleetFamily.Homes.Generate(1000, seed: 1).Devices.Select(device => device with { MinOnSeconds = minimumSeconds, MinOffSeconds = minimumSeconds, SwitchCost = switchCost })];

    public static string WriteFastSignal(string folder, double hours)
    {
        var values = FastSignal.Generate((int)(hours * 3600 / StepSeconds), StepSeconds, FastSignal.UsualMileage, seed: 1);
        var path = Path.Combine(folder, "fast-signal.csv");
        CsvWriter.Write(path, ["time_s", "signal"], csv =>
        {
            for (var i = 0; i < values.Length; i++)
            {
                csv.Number(i * StepSeconds).Number(values[i]).EndRow();
            }
        });
        return path;
    }

    /// <param name="stem">The start of the paths of the files that the run leaves.</param>
    public static async Task<TrackingRun> OfAsync(Device[] fleet, string[] signal, string stem, CancellationToken cancellation)
    {
        var (fleetPath, response, switches) = ($"{stem}-fleet.csv", $"{stem}-response.csv", $"{stem}-switches.csv");
        FleetWriter.Write(fleetPath, fleet);
        var sizeKw = fleet.Sum(device => device.PowerKw);
        string[] arguments =
        [
            Path.Combine(AppContext.BaseDirectory, "nnnmesh.dll"), "track", .. signal, "--fleet", fleetPath, "--base", $"{0.5 * sizeKw}", "--range", $"{0.15 * sizeKw}",
            "--speed", "max", "--json", "--out", response, "--switch-log", switches, "--plot", $"{stem}.svg",
        ];

        var watch = Stopwatch.StartNew();
        using var tool = Process.Start(new ProcessStartInfo("dotnet", arguments) { RedirectStandardOutput = true, RedirectStandardError = true })!;
        using var stop = cancellation.Register(tool.Kill);
        var (output, error) = (tool.StandardOutput.ReadToEndAsync(cancellation), tool.StandardError.ReadToEndAsync(cancellation));
        await tool.WaitForExitAsync(cancellation);
        return tool.ExitCode == 0
            ? new TrackingRun(JsonElement.Parse(await output), watch.Elapsed.TotalSeconds, SwitchAudit.Faults(fleet, switches, response))
            : throw new InvalidOperationException($"nnnmesh track failed: {await error}");
    }
}
