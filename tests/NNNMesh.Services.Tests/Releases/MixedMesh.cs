using System.Text.Json;
using NNNMesh.Core.Fleets;
using NNNMesh.Testing;

namespace NNNMesh.Services.Tests.Releases;

/// <summary>A mesh whose tool and some of whose agents are an earlier release's. The rest is today's.</summary>
/// <param name="releasedAgents">The names of those agents, with spaces between.</param>
internal sealed class MixedMesh(string commit, string releasedAgents, Device[] fleet, string[] dispatcherArgs) : IAsyncDisposable
{
    private readonly string released = Release.Programs(commit);

    public ProcessMesh Mesh { get; } = ProcessMesh.Create(fleet, dispatcherArgs);

    public async Task StartAsync()
    {
        await Mesh.StartDispatcherAsync();
        foreach (var host in Mesh.Hosts)
        {
            await StartAgentAsync(host.Name);
        }

        await Mesh.WaitForAgentsAsync(Mesh.Hosts.Count);
    }

    public Task StartAgentAsync(string name) =>
        Mesh.StartAgentAsync(name, programs: releasedAgents.Split(' ').Contains(name) ? released : null);

    /// <summary>Runs the release's tool, which must succeed.</summary>
    public async Task<JsonElement> JsonAsync(params string[] args) =>
        (await ToolRun.Of(ServiceProcess.StartInfoIn(released, "nnnmesh", [.. args, "--json", "--server", Mesh.Address]))).Json;

    public ValueTask DisposeAsync() => Mesh.DisposeAsync();
}
