using System.CommandLine;

namespace NNNMesh.Cli.Deploying;

internal static class DeployingCommands
{
    public static IEnumerable<Command> Create()
    {
        yield return DeployCommand.Create();
        yield return CertsCommand.Create();
    }
}
