using System.CommandLine;
using NNNMesh.Cli.Deploying;
using NNNMesh.Cli.FleetFiles;
using NNNMesh.Cli.OpenAdr;
using NNNMesh.Cli.Operating;
using NNNMesh.Cli.Reproducing;
using NNNMesh.Cli.Simulating;
using NNNMesh.Cli.Solving;
using NNNMesh.Cli.Tracking;
using NNNMesh.Cli.WebConsole;

namespace NNNMesh.Cli.Shell;

/// <summary>The tool's commands.</summary>
internal static class CommandTree
{
    private static readonly Func<IEnumerable<Command>>[] Groups =
    [
        SolvingCommands.Create,
        OperatingCommands.Create,
        ConsoleCommand.Create,
        () => [new TrackCommand().Command],
        FleetFileCommands.Create,
        () => [new OpenAdrCommand().Command],
        DeployingCommands.Create,
        ReproducingCommands.Create,
        () => [new SimulateCommand()],
    ];

    /// <summary>Builds commands only until the one that is called is found, since each costs start-up time.</summary>
    public static RootCommand For(string[] args)
    {
        var root = new RootCommand("Decides which of a fleet's on/off devices run, at least cost, and proves how close to optimal that is.");
        HelpExamples.Install(root);
        root.WithExample("nnnmesh generate homes --devices 50 --out fleet.csv", "nnnmesh dispatch fleet.csv --target 110");
        foreach (var group in Groups)
        {
            foreach (var command in group())
            {
                root.Subcommands.Add(command);
                if (args.Length > 0 && command.Name == args[0])
                {
                    return root;
                }
            }
        }

        return root;
    }
}
