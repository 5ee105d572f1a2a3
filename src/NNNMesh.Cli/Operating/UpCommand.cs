using System.CommandLine;
using Microsoft.AspNetCore.Connections;
using NNNMesh.Agent.Fleet;
using NNNMesh.Cli.Embedding;
using NNNMesh.Cli.Shell;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Mesh;
using NNNMesh.Hosting.Settings;

namespace NNNMesh.Cli.Operating;

internal sealed class UpCommand
{
    /// <summary>The usual lease, but patience with agents that share this process.</summary>
    private const long AgentTimeoutMs = 15_000;

    private readonly Option<int?> port = CommonOptions.Count("--port", "The dispatcher's port; 0 takes any free one. Default: 7400.", 0, ushort.MaxValue);

    private readonly Option<int?> consolePort = CommonOptions.Count(
        "--console-port", "The console's port; 0 takes any free one. Default: 7401, or any free one when --port is given.", 0, ushort.MaxValue);

    private readonly Option<bool> dryRun = new("--dry-run") { Description = "Simulate every relay, so that none is reached." };
    private readonly Option<bool> json = CommonOptions.Json();
    private readonly MeshFlags mesh;
    private readonly FleetInput fleet;

    public UpCommand()
    {
        Command = new Command("up", "Runs a mesh with its console on 127.0.0.1, until it is stopped.") { port, consolePort, dryRun, json };
        mesh = new MeshFlags(Command);
        fleet = FleetInput.AsArgument(Command, takesCircuits: true, takesNeeds: true);
        Command.WithExample("nnnmesh up fleet.csv", "nnnmesh up fleet.csv --port 7500 --console-port 7501 --data mesh-data");
        Command.SetAction(RunAsync);
    }

    public Command Command { get; }

    private static async Task<EmbeddedMesh> StartAsync(IReadOnlyList<Device> devices, EmbeddedMeshOptions options, CancellationToken cancellation)
    {
        try
        {
            return await EmbeddedMesh.StartAsync(devices, options, cancellation);
        }
        catch (IOException error) when (error.InnerException is AddressInUseException)
        {
            throw new CommandException($"{error.Message} Is a mesh running already? --port and --console-port choose other ports.");
        }
    }

    private async Task RunAsync(ParseResult parse, CancellationToken cancellation)
    {
        var file = fleet.Read(parse);
        var devices = file.Devices;
        var flags = mesh.Read(parse, file, simulateRelays: parse.GetValue(dryRun));
        var edits = new FleetEdits(FleetSplit.Split(devices, flags.HostCount, file.Circuits));
        var needs = fleet.NeedsPath(parse) is { } needsPath ? new NeedsSource(needsPath, fleet.NeedsOptions(parse).Zone) : null;
        var options = flags with
        {
            Port = parse.GetValue(port) ?? Ports.Dispatcher,
            ConsolePort = parse.GetValue(consolePort) ?? (parse.GetValue(port) is null ? Ports.Console : 0),
            WithSolver = true,
            ResumesHold = true,
            Timing = new MeshTiming(AgentTimeoutMs),
            ServiceLogs = flags.AgentLogs,
            ConfigureAgent = agent => flags.ConfigureAgent(agent) with
            {
                Fleet = new FleetSource(
                    fleet.Path(parse)!,
                    fleet.CircuitsPath(parse),
                    fleet.Options(parse),
                    edited => edits.ShareOf(agent.Name, edited),
                    needs),
            },
        };

        await using var embedded = await StartAsync(devices, options, cancellation);
        Announce(embedded, devices.Count, options.DataFolder, parse.GetValue(json));
        await Task.WhenAny(embedded.Failure, Task.Delay(Timeout.Infinite, cancellation));
        if (embedded.Failure.IsCompleted)
        {
            throw await embedded.Failure;
        }
    }

    private static void Announce(EmbeddedMesh embedded, int deviceCount, string? dataFolder, bool asJson)
    {
        var (server, console) = (embedded.Address.GetLeftPart(UriPartial.Authority), embedded.ConsoleAddress!.GetLeftPart(UriPartial.Authority));
        if (asJson)
        {
            Terminal.PrintJson(new Fields { { "server", server }, { "console", console }, { "hosts", embedded.Hosts.Count }, { "devices", deviceCount } }.WriteTo);
        }
        else
        {
            Terminal.PrintTable(
            [
                ["Dispatcher", server],
                ["Console", console],
                ["Fleet", $"{Words.Count(deviceCount, "device")} on {Words.Count(embedded.Hosts.Count, "host")}"],
                ["History", dataFolder ?? "in memory"],
            ]);
        }

        Terminal.Note($"The mesh is ready; Ctrl-C stops it. Dispatch with: nnnmesh dispatch --server {server} --target POWER");
    }
}
