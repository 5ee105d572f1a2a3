using System.Diagnostics;
using System.Text.Json;
using Grpc.Net.Client;
using NNNMesh.Protos.Agent.V1;
using NNNMesh.Testing;

namespace NNNMesh.Services.Tests.EndToEnd;

/// <summary>Looks at a mesh of processes from outside: through the tool, and through each agent's own API.</summary>
internal static class MeshProbes
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(1);

    public static Task<ToolRun> ToolAsync(this ProcessMesh mesh, params string[] args) =>
        ToolRun.Of([.. args, "--server", mesh.Address]);

    public static async Task<JsonElement> JsonAsync(this ProcessMesh mesh, params string[] args) =>
        (await mesh.ToolAsync([.. args, "--json"])).Json;

    /// <summary>An agent's devices as it holds them itself, whatever the dispatcher believes.</summary>
    public static async Task<List<GetDeviceResponse>> AskAgentAsync(this ProcessMesh mesh, string agent)
    {
        using var channel = GrpcChannel.ForAddress(await mesh.Agents[agent].AddressAsync());
        var client = new AgentService.AgentServiceClient(channel);
        var answers = new List<GetDeviceResponse>();
        foreach (var device in mesh.Hosts.Single(host => host.Name == agent).Devices)
        {
            answers.Add(await client.GetDeviceAsync(new GetDeviceRequest { DeviceId = device.Id }));
        }

        return answers;
    }

    /// <summary>The ids of the devices that are on, by the word of the agents, all of which must be running.</summary>
    public static async Task<string[]> ReallyOnAsync(this ProcessMesh mesh)
    {
        var answers = await Task.WhenAll(mesh.Hosts.Select(host => mesh.AskAgentAsync(host.Name)));
        var devices = answers.SelectMany(ofAgent => ofAgent).Select(answer => answer.Device);
        return [.. devices.Where(device => device.On).Select(device => device.Id)];
    }

    public static Task WaitUntilReallyOnAsync(this ProcessMesh mesh, params string[] ids) =>
        EventuallyAsync(async () => Assert.Equal(ids, await mesh.ReallyOnAsync()));

    /// <summary>Repeats some assertions until they hold. When patience ends, their failure is the test's.</summary>
    public static async Task EventuallyAsync(Func<Task> assert)
    {
        for (var waited = Stopwatch.StartNew(); waited.Elapsed < Patience; await Task.Delay(200))
        {
            try
            {
                await assert();
                return;
            }
            catch (Xunit.Sdk.XunitException)
            {
                // Not yet.
            }
        }

        await assert();
    }
}
