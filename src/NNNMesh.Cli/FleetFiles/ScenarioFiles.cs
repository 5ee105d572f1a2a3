using NNNMesh.Cli.Shell;
using NNNMesh.Core.Needs;
using NNNMesh.Files.Circuits;
using NNNMesh.Files.Fleets;
using NNNMesh.Files.Needs;
using NNNMesh.Files.Output;

namespace NNNMesh.Cli.FleetFiles;

/// <summary>Writes a scenario: its fleet, and beside that its other files, as NAME-needs.csv is beside NAME.csv.</summary>
internal static class ScenarioFiles
{
    /// <summary>Returns what was written, and the command that runs it.</summary>
    public static string Write(Scenario scenario, string fleetPath)
    {
        var stem = Path.ChangeExtension(fleetPath, null);
        var needsPath = $"{stem}-needs.csv";
        var signalPath = $"{stem}-signal.csv";
        var circuitsPath = scenario.Circuits.Length > 0 ? $"{stem}-circuits.csv" : null;
        string[] others = [.. new[] { circuitsPath, needsPath, signalPath }.OfType<string>()];
        Array.ForEach(others, AtomicFile.CheckWritable);

        FleetWriter.Write(fleetPath, scenario.Devices);
        NeedsWriter.Write(needsPath, NeedTable.Of(scenario.Needs, [], UtcZone.Instance));
        CsvWriter.Write(signalPath, ["time", "signal"], csv =>
        {
            foreach (var (step, value) in scenario.Signal.Index())
            {
                csv.Text(scenario.ClockTextOf(step)).Number(value).EndRow();
            }
        });
        if (circuitsPath is not null)
        {
            CircuitsWriter.Write(circuitsPath, scenario.Circuits);
        }

        var circuits = circuitsPath is null ? "" : $" --circuits {circuitsPath}";
        var leadIn = scenario.LeadInSeconds > 0 ? $" --lead-in {scenario.LeadInSeconds}" : "";
        var command = $"nnnmesh track {signalPath} --fleet {fleetPath}{circuits} --needs {needsPath} "
            + $"--base {scenario.BaseKw} --range {scenario.RangeKw}{leadIn} --speed max";
        var written = $"Wrote {FleetBuilder.Describe(scenario.Devices)}, to {fleetPath}, with {string.Join(", ", others)}.";
        return $"{Terminal.Safe(written)}\nRun it with: {Terminal.Safe(command)}";
    }
}
