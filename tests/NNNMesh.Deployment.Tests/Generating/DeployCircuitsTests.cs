using k8s.Models;
using NNNMesh.Files.Circuits;
using NNNMesh.Files.Fleets;
using NNNMesh.Testing;

namespace NNNMesh.Deployment.Tests.Generating;

public sealed class DeployCircuitsTests : IDisposable
{
    private const string Fleet = "id,power_kw,cost,circuit\na,1,1,\nb,1,1,north\nc,1,1,south\nd,1,1,";

    private const string Circuits = """
        id,parent,max_kw,base_kw,meter
        street,,30,2,
        north,street,10,1,north/power
        south,street,10,,
        spare,,5,,
        """;

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("compose", "docker/fleet/NAME/devices.csv", "docker/fleet/NAME/circuits.csv")]
    [InlineData("k8s", "fleet/NAME.csv", "fleet/NAME.circuits.csv")]
    public async Task Each_agent_can_read_its_files_and_gets_only_the_circuits_that_it_needs(
        string kind, string fleets, string circuits)
    {
        var run = await DeployAsync(kind);

        Assert.Equal(
            ["a on , knows spare", "b on north, knows street north", "c on south, knows street south", "d on , knows "],
            Enumerable.Range(0, 4).Select(Describe));
        Assert.DoesNotContain("real relays", run.Error);
        var manifests = Directory.GetFiles(folder.PathOf("out"), "*.y*ml", SearchOption.AllDirectories);
        Assert.All(manifests, manifest => Assert.DoesNotMatch("north|south|street", File.ReadAllText(manifest)));

        string Describe(int agent)
        {
            var tree = CircuitsFile.Read(PathOf(circuits, agent), mayBeEmpty: true).Tree;
            var device = Assert.Single(
                FleetFile.Read(PathOf(fleets, agent), FleetReadOptions.None.WithCircuits(tree)).Devices);
            var known = string.Join(' ', tree.Circuits.Select(circuit => circuit.Id));
            return $"{device.Id} on {device.Circuit}, knows {known}";
        }
    }

    [Fact]
    public async Task Compose_gives_every_agent_the_setting_and_a_broker_for_the_meter()
    {
        await DeployAsync("compose");
        folder.Write("out/.env", "NNNMESH_MQTT_URL=mqtt://broker\n");

        var read = await Programs.RunAsync("docker-compose", "--file", folder.PathOf("out/docker-compose.yml"), "config");

        Assert.Equal(4, read.AsSpan().Count("NNNMESH_CIRCUITS: /fleet/circuits.csv"));
        Assert.Equal(4, read.AsSpan().Count("NNNMESH_MQTT_URL: mqtt://broker"));
    }

    [Fact]
    public async Task On_kubernetes_the_setting_leads_to_the_agents_own_file()
    {
        await DeployAsync("k8s");

        var manifests = await RenderedManifests.OfAsync(folder.PathOf("out"));

        var pod = manifests.Named<V1StatefulSet>("agent").Spec.Template.Spec;
        var path = pod.Containers[0].Env.Single(variable => variable.Name == "NNNMESH_CIRCUITS").Value;
        var mount = pod.Containers[0].VolumeMounts.Single(mount => mount.MountPath == path);
        var files =
            manifests.Named<V1ConfigMap>(pod.Volumes.Single(volume => volume.Name == mount.Name).ConfigMap.Name).Data;
        var key = RenderedManifests.Expand(mount.SubPathExpr, new Dictionary<string, string> { ["POD_NAME"] = "agent-1" });
        Assert.Equal("id,parent,max_kw,base_kw,meter\nstreet,,30,2,\nnorth,street,10,1,north/power\n", files[key]);
        Assert.Equal("mqtt", Assert.Single(pod.Containers[0].EnvFrom).SecretRef.Name);
    }

    private string PathOf(string pattern, int agent) =>
        folder.PathOf($"out/{pattern.Replace("NAME", $"agent-{agent}", StringComparison.Ordinal)}");

    private async Task<ToolRun> DeployAsync(string kind)
    {
        var fleet = folder.Write("fleet.csv", Fleet);
        var circuits = folder.Write("circuits.csv", Circuits);
        return (await ToolRun.Of("deploy", kind, fleet, "--circuits", circuits, "--out", folder.PathOf("out"))).Succeeded();
    }
}
