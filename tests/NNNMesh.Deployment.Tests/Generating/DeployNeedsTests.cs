using k8s.Models;
using NNNMesh.Files.Fleets;
using NNNMesh.Files.Needs;
using NNNMesh.Testing;

namespace NNNMesh.Deployment.Tests.Generating;

public sealed class DeployNeedsTests : IDisposable
{
    private const string Fleet = "id,power_kw,cost,circuit\ncar,7,1,main\ntank,3,1,main\nlamp,1,1,main";

    private const string Needs = """
        id,from,by,energy_kwh,kind,low,high,sensor
        car,18:00,07:00,12,,,,
        car,2127-07-01T10:00,2127-07-01T12:00,5,,,,
        tank,,,,heating,45,60,tank/temp
        """;

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task Compose_gives_each_agent_its_own_rows_the_zone_and_a_broker_for_the_sensor()
    {
        await DeployAsync("compose");
        folder.Write("out/.env", "NNNMESH_MQTT_URL=mqtt://broker\n");

        var read = await Programs.RunAsync("docker-compose", "--file", folder.PathOf("out/docker-compose.yml"), "config");

        string[] settings =
            ["NNNMESH_NEEDS: /fleet/needs.csv", "NNNMESH_TIME_ZONE: Asia/Tokyo", "NNNMESH_MQTT_URL: mqtt://broker"];
        Assert.All(settings, setting => Assert.Equal(3, read.AsSpan().Count(setting)));
        Assert.Equal([(2, 0), (0, 1), (0, 0)], Enumerable.Range(0, 3).Select(CountsOf));

        (int, int) CountsOf(int agent)
        {
            var own = folder.PathOf($"out/docker/fleet/agent-{agent}");
            var devices = FleetFile.Read(Path.Combine(own, "devices.csv")).Devices;
            var options = new NeedsReadOptions(TimeZones.Find("Asia/Tokyo")!);
            var table = NeedsReader.Read(Path.Combine(own, "needs.csv"), devices, options).Table;
            return (table.Needs.Count, table.Stores.Count);
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task On_kubernetes_the_setting_leads_to_the_agents_own_file(bool hasCircuits)
    {
        await DeployAsync("k8s", hasCircuits ? ["--circuits", folder.Write("circuits.csv", "id,max_kw\nmain,10")] : []);

        var manifests = await RenderedManifests.OfAsync(folder.PathOf("out"));

        var pod = manifests.Named<V1StatefulSet>("agent").Spec.Template.Spec;
        var variables = pod.Containers[0].Env.ToDictionary(variable => variable.Name, variable => variable.Value);
        var mount = pod.Containers[0].VolumeMounts.Single(mount => mount.MountPath == variables["NNNMESH_NEEDS"]);
        var files = manifests.Named<V1ConfigMap>(pod.Volumes.Single(volume => volume.Name == mount.Name).ConfigMap.Name).Data;
        var key = RenderedManifests.Expand(mount.SubPathExpr, new Dictionary<string, string> { ["POD_NAME"] = "agent-0" });
        Assert.Equal(
            "id,from,by,energy_kwh,kind\ncar,18:00,07:00,12,session\ncar,2127-07-01T01:00Z,2127-07-01T03:00Z,5,session\n",
            files[key]);
        Assert.Equal("Asia/Tokyo", variables["NNNMESH_TIME_ZONE"]);
        Assert.Equal(hasCircuits, variables.ContainsKey("NNNMESH_CIRCUITS"));
        Assert.Equal("mqtt", Assert.Single(pod.Containers[0].EnvFrom).SecretRef.Name);
    }

    private async Task DeployAsync(string kind, params string[] more)
    {
        string[] inputs =
            [folder.Write("fleet.csv", Fleet), "--needs", folder.Write("needs.csv", Needs), "--time-zone", "Asia/Tokyo"];
        (await ToolRun.Of(["deploy", kind, .. inputs, "--out", folder.PathOf("out"), .. more])).Succeeded();
    }
}
