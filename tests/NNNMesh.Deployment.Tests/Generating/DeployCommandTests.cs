using NNNMesh.Cli.Deploying;
using NNNMesh.Core.Fleets;
using NNNMesh.Files.Fleets;
using NNNMesh.Testing;

namespace NNNMesh.Deployment.Tests.Generating;

public sealed class DeployCommandTests : IDisposable
{
    private const string AwkwardFleet = """
        id,power_kw,cost,host,driver,topic
        "a: {b} # ${HOME} $(POD_NAME)",1,2,"north"": [x]",tasmota,plug-1
        ../../etc,2,3,../south,tasmota,plug-2
        Küche,3,4,"north"": [x]",tasmota,plug-3
        """;

    private readonly ScratchFolder folder = new();

    [Fact]
    public void The_committed_files_are_what_the_tool_generates()
    {
        var deployment = DeploymentPlan.Of(DemoFleet.Devices, hosts: 8, registry: null);
        var files = ComposeFiles.Of(deployment, buildContext: ".").Concat(KubernetesFiles.Of(deployment).Select(file => file with { Path = $"k8s/{file.Path}" })).ToList();

        Assert.Contains("docker-compose.yml", files.Select(file => file.Path));
        Assert.All(files, file => Assert.True(
            File.ReadAllBytes(Path.Combine(Repository.Root, file.Path)).AsSpan().SequenceEqual(file.Content), $"{file.Path} is out of date: run docker/regenerate."));
        Assert.Empty(Directory.GetFiles(Path.Combine(Repository.Root, "k8s"), "*.yaml", SearchOption.AllDirectories)
            .Except(files.Select(file => Path.GetFullPath(file.Path, Repository.Root))));
    }

    [Theory]
    [InlineData("compose", "docker/fleet/NAME/devices.csv")]
    [InlineData("k8s", "fleet/NAME.csv")]
    public async Task Each_agent_gets_only_its_own_devices_and_no_text_of_the_fleet_enters_a_manifest(string kind, string fleets)
    {
        (await DeployAsync(kind, AwkwardFleet)).Succeeded();

        Assert.Equal(["a: {b} # ${HOME} $(POD_NAME)", "Küche"], Ids("agent-0"));
        Assert.Equal(["../../etc"], Ids("agent-1"));
        var manifests = Directory.GetFiles(folder.PathOf("out"), "*.y*ml", SearchOption.AllDirectories);
        Assert.NotEmpty(manifests);
        Assert.All(manifests, manifest => Assert.DoesNotMatch("north|south|HOME|Küche|plug-", File.ReadAllText(manifest)));

        IEnumerable<string> Ids(string agent) => FleetFile.Read(folder.PathOf($"out/{fleets.Replace("NAME", agent, StringComparison.Ordinal)}")).Devices.Select(device => device.Id);
    }

    [Fact]
    public async Task Compose_reads_a_file_with_relays_a_registry_and_an_awkward_source_folder()
    {
        var source = Directory.CreateDirectory(folder.PathOf("my $HOME: #1/docker")).Parent!.FullName;
        folder.Write("my $HOME: #1/docker/Dockerfile", "");
        (await DeployAsync("compose", AwkwardFleet, "--source", source, "--registry", "registry.example.com:5000/energy")).Succeeded();
        folder.Write("out/.env", "NNNMESH_MQTT_URL=mqtt://broker\n");

        var read = await Programs.RunAsync("docker-compose", "--file", folder.PathOf("out/docker-compose.yml"), "config");

        Assert.Contains("my $$HOME: #1", read);
        Assert.Contains("image: registry.example.com:5000/energy/nnnmesh-agent:", read);
        Assert.Contains("NNNMESH_MQTT_URL: mqtt://broker", read);
    }

    [Fact]
    public async Task Telemetry_is_added_to_the_user_s_own_settings_and_no_image_of_ours_is_pulled()
    {
        (await DeployAsync("compose", AwkwardFleet)).Succeeded();
        folder.Write("out/.env", "NNNMESH_MQTT_URL=mqtt://broker" + File.ReadAllText(folder.PathOf("out/docker/telemetry.env")));

        var read = await Programs.RunAsync("docker-compose", "--file", folder.PathOf("out/docker-compose.yml"), "config");

        Assert.Contains("NNNMESH_MQTT_URL: mqtt://broker\n", read);
        Assert.Contains("OTEL_EXPORTER_OTLP_TRACES_ENDPOINT: http://jaeger:4317", read);
        Assert.Equal((6, 6), (read.AsSpan().Count("image: nnnmesh-"), read.AsSpan().Count("pull_policy: never")));
    }

    [Theory]
    [InlineData("8")]
    [InlineData("no")]
    [InlineData("0:1654")]
    [InlineData("a: b")]
    [InlineData("a:")]
    [InlineData("*star, #hash")]
    [InlineData("")]
    public void Text_that_looks_like_something_else_is_quoted(string text) =>
        Assert.Equal($"key: \"{text}\"", Yaml.Of(new Map { ["key"] = text }));

    [Theory]
    [InlineData("note", "tasmota", true)]
    [InlineData("host", "tasmota", false)]
    [InlineData("note", "simulated", false)]
    public async Task Real_relays_that_an_edit_could_move_get_a_warning(string column, string driver, bool warns)
    {
        var fleet = folder.Write("fleet.csv", $"id,power_kw,cost,driver,topic,{column}\na,1,1,{driver},a,north\nb,1,1,{driver},b,south\n");

        var run = await ToolRun.Of("deploy", "compose", fleet, "--out", folder.PathOf("out"));

        Assert.Equal(warns, run.Succeeded().Error.Contains("no host column", StringComparison.Ordinal));
    }

    [Fact]
    public void Devices_without_hosts_are_shared_out_evenly()
    {
        var devices = FleetFamily.Homes.Generate(100, seed: 1).Devices;

        var agents = DeploymentPlan.Of(devices, hosts: 7, registry: null).Agents;

        Assert.Equal(devices, agents.SelectMany(agent => agent.Devices));
        Assert.Equal([14, 15], agents.Select(agent => agent.Devices.Count).Distinct().Order());
    }

    [Fact]
    public async Task An_edited_file_is_replaced_only_on_request()
    {
        (await DeployAsync("compose", AwkwardFleet)).Succeeded();
        var edited = folder.Write("out/docker-compose.yml", "mine");

        Assert.Equal((2, "mine"), ((await DeployAsync("compose", AwkwardFleet)).ExitCode, File.ReadAllText(edited)));
        (await DeployAsync("compose", AwkwardFleet, "--force")).Succeeded();
        Assert.Contains("services:", File.ReadAllText(edited));
    }

    [Theory]
    [InlineData("id,power_kw,cost\na,1,1", "--hosts 2", "only 1 devices")]
    [InlineData(AwkwardFleet, "--hosts 3", "host column names 2")]
    [InlineData("id,power_kw,cost,host\na,1,1,x\nb,1,1,", "--hosts 1", "'b' has no host")]
    [InlineData(AwkwardFleet, "--registry a\"b", "--registry must look like")]
    public async Task Bad_input_is_named_and_writes_nothing(string fleet, string flags, string expected)
    {
        var run = await DeployAsync("k8s", fleet, flags.Split(' '));

        Assert.Equal((2, false), (run.ExitCode, Directory.Exists(folder.PathOf("out"))));
        Assert.Contains(expected, run.Error);
    }

    public void Dispose() => folder.Dispose();

    private Task<ToolRun> DeployAsync(string kind, string fleet, params string[] flags) =>
        ToolRun.Of(["deploy", kind, folder.Write("fleet.csv", fleet), "--out", folder.PathOf("out"), .. flags]);
}
