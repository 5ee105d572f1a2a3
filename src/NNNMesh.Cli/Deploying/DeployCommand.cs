using System.CommandLine;
using System.Text.RegularExpressions;
using NNNMesh.Cli.Shell;
using NNNMesh.Core.Input;
using NNNMesh.Dispatcher.History.Postgres;
using NNNMesh.Files.Output;
using NNNMesh.Files.Text;

namespace NNNMesh.Cli.Deploying;

internal sealed partial class DeployCommand
{
    private readonly Option<string> outFolder = new("--out") { HelpName = "DIR", Description = "The folder to write to.", Required = true };
    private readonly Option<int?> hosts = CommonOptions.Count(
        "--hosts", "The number of agents. Default: one for each name in the host column, or else up to 8.", 1, DeploymentPlan.MaxAgents);

    private readonly Option<string> registry = CommonOptions.Parsed(
        "--registry", "PREFIX", "Where the images are, such as registry.example.com/energy. Default: on the local engine.", ParseRegistry);

    private readonly Option<string?> database = new("--database")
    {
        HelpName = "URL",
        Description = $"Run a leader and a standby on your PostgreSQL, at {DatabaseAddress.Example}. Its password goes in a secret.",
    };

    private readonly Option<string?> vtn = new("--vtn")
    {
        HelpName = "URL",
        Description = "Also run an OpenADR client of this server. Its login and other settings go in a secret.",
    };

    private readonly Option<string?> program = new("--program") { HelpName = "NAME", Description = "The programme that it follows." };
    private readonly Option<bool> force = new("--force") { Description = "Replace files in the folder that differ." };
    private readonly FleetInput fleet;

    private DeployCommand(Command command)
    {
        foreach (var option in (Option[])[outFolder, hosts, registry, database, vtn, program, force])
        {
            command.Options.Add(option);
        }

        fleet = FleetInput.AsArgument(command, takesCircuits: true, takesNeeds: true);
    }

    public static Command Create() =>
        new Command("deploy", "Writes the files that run your fleet in containers.") { Compose(), Kubernetes() }
            .WithExample("nnnmesh deploy compose fleet.csv --hosts 8 --out site");

    private static Command Compose()
    {
        var source = new Option<string?>("--source") { HelpName = "DIR", Description = "A checkout of NNNMesh, from which Compose builds the images if it lacks them." };
        var command = new Command("compose", "Writes a Compose file, and a fleet file for each agent.") { source };
        var deploy = new DeployCommand(command);
        command.SetAction(parse => deploy.Run(
            parse,
            deployment => ComposeFiles.Of(deployment, BuildContext(parse.GetValue(source), parse.GetValue(deploy.outFolder)!)),
            ComposeFiles.NextSteps));
        return command.WithExample("nnnmesh deploy compose fleet.csv --hosts 8 --out site --source .");
    }

    private static Command Kubernetes()
    {
        var command = new Command("k8s", "Writes a kustomize base with its components, and a fleet file for each agent.");
        var deploy = new DeployCommand(command);
        command.SetAction(parse => deploy.Run(parse, KubernetesFiles.Of, KubernetesFiles.NextSteps));
        return command.WithExample("nnnmesh deploy k8s fleet.csv --hosts 8 --out cluster --registry registry.example.com/energy");
    }

    private static string? BuildContext(string? source, string outFolder) =>
        source is null ? null
        : File.Exists(Path.Combine(source, "docker", "Dockerfile")) ? Path.GetRelativePath(outFolder, source).Replace(Path.DirectorySeparatorChar, '/')
        : throw new InputException($"--source must be a checkout of NNNMesh, but {SafeText.Quote(source)} has no docker/Dockerfile.");

    private static string ParseRegistry(string text) => RegistryPrefix().IsMatch(text.TrimEnd('/'))
        ? text.TrimEnd('/')
        : throw new InputException($"--registry must look like registry.example.com:5000/energy, in lower case, but is {SafeText.Quote(text)}.");

    private static DeployedDatabase ParseDatabase(string url)
    {
        var address = DatabaseAddress.ParseFlag(url);
        return address.HasPassword
            ? throw new InputException("--database must hold no password, since it is written into the files. The password goes in a secret.")
            : new DeployedDatabase(new Uri(url).AbsoluteUri, address.Port);
    }

    [GeneratedRegex(@"\A[a-z0-9][a-z0-9.-]*(:[0-9]+)?(/[a-z0-9][a-z0-9._-]*)*\z")]
    private static partial Regex RegistryPrefix();

    private void Run(ParseResult parse, Func<DeploymentPlan, IEnumerable<DeploymentFile>> render, Func<DeploymentPlan, string> nextSteps)
    {
        var folder = parse.GetValue(outFolder)!;
        var read = fleet.Read(parse);
        var needs = fleet.NeedsPath(parse) is null ? null : read.Needs;
        var deployment = DeploymentPlan.Of(read.Devices, parse.GetValue(hosts), parse.GetValue(registry), read.Circuits, needs) with
        {
            Database = parse.GetValue(database) is { } url ? ParseDatabase(url) : null,
            Ven = DeployedVen.Of(parse.GetValue(vtn), parse.GetValue(program)),
        };
        if (deployment.Field.ChargerAgents.Count > 0)
        {
            deployment = deployment with { TimeZoneId = fleet.NeedsOptions(parse).Zone.Id };
        }

        var all = render(deployment).Select(file => file with { Path = Path.Combine(folder, file.Path) }).ToList();
        var files = all.FindAll(file => !File.Exists(file.Path) || !File.ReadAllBytes(file.Path).AsSpan().SequenceEqual(file.Content));
        if (!parse.GetValue(force) && files.FirstOrDefault(file => File.Exists(file.Path)) is { } edited)
        {
            throw new InputException($"{edited.Path} exists and differs, so nothing was written. Add --force to replace it.");
        }

        foreach (var file in files)
        {
            AtomicFile.Write(file.Path, stream => stream.Write(file.Content));
        }

        all.ForEach(file => file.SetAccess());
        Terminal.PrintTable([
            ["Agent", "Devices", deployment.Agents[0].Host is null ? "First device" : "Host"],
            .. deployment.Agents.Select(agent => (string[])[agent.Name, $"{agent.Devices.Count}", agent.Host ?? agent.Devices[0].Id])]);
        if (deployment is { HasRealRelays: true, Agents: [{ Host: null }, _, ..] })
        {
            Terminal.Warn("The fleet has real relays and no host column. Adding or removing a row would move some to agents that lack their timers and overrides. Add the column.");
        }

        Terminal.Note($"Wrote {files.Count} files. Next, in {folder}:\n{nextSteps(deployment)}");
    }
}
