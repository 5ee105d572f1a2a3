using NNNMesh.Testing;

namespace NNNMesh.Deployment.Tests.Generating;

public sealed class DeployFieldTests : IDisposable
{
    public const string Fleet = """
        id,power_kw,cost,host,driver,topic
        bay,7.4,1,garage,ocpp,CP-1
        pump,5,1,well,modbus,10.0.0.7/1/coil/0
        fan,2,1,well,modbus,10.0.0.8:5020/1/coil/0
        """;

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task Compose_opens_a_port_only_where_chargers_connect_and_passes_the_login_to_the_client()
    {
        (await DeployAsync(Fleet, "--vtn", "https://vtn.example.com/a", "--program", "peak $HOME")).Succeeded();
        folder.Write("out/.env", "NNNMESH_CLIENT_ID=site-7\n");

        var read = await Programs.RunAsync("docker-compose", "--file", folder.PathOf("out/docker-compose.yml"), "config");

        Assert.Equal(1, read.AsSpan().Count("NNNMESH_OCPP_CERT: /ocpp/tls.crt"));
        Assert.Equal(1, read.AsSpan().Count("NNNMESH_CLIENT_ID: site-7"));
        Assert.Contains("7500", read);
        Assert.DoesNotContain("7501", read);
        Assert.Contains("peak $$HOME", read);
        Assert.DoesNotContain("NNNMESH_MQTT_URL", read);
        Assert.Equal("ocpp/", File.ReadAllText(folder.PathOf("out/secrets/.gitignore")).Trim());
    }

    [Theory]
    [InlineData("a,1,1,h,modbus,7", "must name its Modbus server")]
    [InlineData("a,1,1,h,ocpp:1,CP\nb,1,1,k,ocpp:2,CP", "must have the same host")]
    [InlineData("a,1,1,h,,", "go together", "--program", "peak")]
    [InlineData("a,1,1,h,,", "--vtn must be", "--program", "peak", "--vtn", "http://vtn.example.com")]
    public async Task What_could_not_work_is_refused_with_nothing_written(string rows, string cause, params string[] flags)
    {
        var run = await DeployAsync($"id,power_kw,cost,host,driver,topic\n{rows}", flags);

        Assert.Equal(2, run.ExitCode);
        Assert.Contains(cause, run.Error);
        Assert.False(Directory.Exists(folder.PathOf("out")));
    }

    private Task<ToolRun> DeployAsync(string fleet, params string[] flags) =>
        ToolRun.Of(["deploy", "compose", folder.Write("fleet.csv", fleet), "--out", folder.PathOf("out"), .. flags]);
}
