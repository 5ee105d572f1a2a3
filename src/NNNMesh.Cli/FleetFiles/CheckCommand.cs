using System.CommandLine;
using NNNMesh.Cli.Shell;
using NNNMesh.Core.Fleets;
using NNNMesh.Files.Fleets;
using NNNMesh.Files.Graphs;

namespace NNNMesh.Cli.FleetFiles;

/// <summary>Shows a fleet file as it is understood, so that a misreading is seen before anything is switched.</summary>
internal sealed class CheckCommand : Command
{
    private readonly Option<string?> graph = new("--topology") { HelpName = "FILE", Description = "Also check this graph file against the fleet." };
    private readonly FleetInput fleet;

    public CheckCommand()
        : base("check", "Reads a fleet file and prints it as plain CSV, or lists its errors. Switches nothing.")
    {
        Options.Add(graph);
        fleet = FleetInput.AsArgument(this, takesCircuits: true, takesNeeds: true);
        this.WithExample("nnnmesh check assets.xlsx", "nnnmesh check export.csv --decimal comma --power-column \"Rated power\"");
        SetAction(Run);
    }

    private static Device ForTerminal(Device device) => device with
    {
        Id = Terminal.Safe(device.Id),
        Circuit = device.Circuit is null ? null : Terminal.Safe(device.Circuit),
    };

    /// <summary>A file for track can be checked too, as if its signal began now.</summary>
    private void CheckNeeds(ParseResult parse, FleetFile file)
    {
        if (fleet.NeedsPath(parse) is null)
        {
            return;
        }

        var options = fleet.NeedsOptions(parse);
        if (fleet.ReadNeeds(parse, file, options with { SignalOriginMs = options.NowMs }).HasSignalTimes)
        {
            Terminal.Warn("Some windows are in seconds on a signal's clock. Those work only under track.");
        }
    }

    private void Run(ParseResult parse)
    {
        var file = fleet.ReadWithoutNeeds(parse);
        CheckNeeds(parse, file);
        var devices = file.Devices;
        CircuitReport.WarnOfExceeded(FixedLoads.Exceeded(devices, file.Circuits));
        if (parse.GetValue(graph) is { } path)
        {
            Terminal.Note($"The graph joins all the devices with {GraphFile.Read(path, devices.Select(device => device.Id)).Edges.Count} edges.");
        }

        using var output = Console.OpenStandardOutput();
        FleetWriter.Write(output, [.. devices.Select(ForTerminal)], hasCircuits: file.Circuits.Count > 0);
    }
}
