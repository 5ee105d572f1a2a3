using System.Text.Json;
using Grpc.Net.Client;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Mesh;
using NNNMesh.Protos.Agent.V1;
using NNNMesh.Protos.Dispatch.V1;
using NNNMesh.Services.Tests.Dispatching;
using NNNMesh.Services.Tests.EndToEnd;
using NNNMesh.Testing;

namespace NNNMesh.Services.Tests.WebConsole;

public sealed partial class BrowserTests
{
    [Fact]
    public async Task The_console_and_the_tool_show_what_the_agents_did_while_the_dispatcher_was_down()
    {
        const string Markup = "<b>spare</b>";
        Device[] fleet = [new("pump", 3, 1), new(Markup, 3, 2)];
        await using var rig = await ConsoleMesh.StartAsync(fleet, timing: new MeshTiming(AgentTimeoutMs: 3000));
        var mesh = rig.Mesh;
        var held = await mesh.Client.RunAsync(new DispatchRequest { Settings = new() { TargetKw = 3, HoldSeconds = 900 } });
        using var pump = GrpcChannel.ForAddress(mesh.AddressOf(mesh.Hosts[0].Name));
        using var spare = GrpcChannel.ForAddress(mesh.AddressOf(mesh.Hosts[1].Name));

        await mesh.StopDispatcherAsync();
        await new AgentService.AgentServiceClient(pump).UpdateDeviceAsync(new() { DeviceId = "pump", Available = false }, null, null, Cancellation);
        await TestMesh.UntilAsync(async () => (await new AgentService.AgentServiceClient(spare).GetDeviceAsync(new() { DeviceId = Markup })).Device.On);
        await mesh.StartDispatcherAsync(Cancellation);

        await MeshProbes.EventuallyAsync(async () => Assert.Equal(2, (await HistoryAsync()).Number("aloneAgentCount")));
        var made = Assert.Single((await HistoryAsync()).GetProperty("aloneSwitches").EnumerateArray());
        Assert.Equal([Markup, "on", "hold"], ((string[])["id", "state", "cause"]).Select(name => made.GetProperty(name).GetString()));
        Assert.Contains("by 2 agents with 1 switch", (await ToolRun.Of("history", "--server", $"{mesh.Address}")).Output, StringComparison.Ordinal);

        await using var console = await chromium.OpenAsync(rig.Url);
        await console.ShowsAsync("#target", "2 of 2 agents would keep it alone");
        await console["#history tbody tr:has-text('then held alone')"].ClickAsync();
        await console.ShowsAsync("#dispatch", $"{Markup}Onhold");
        Assert.Empty(console.Errors);

        async Task<JsonElement> HistoryAsync() => (await ToolRun.Of("history", held.Record.Id, "--json", "--server", $"{mesh.Address}")).Json;
    }
}
