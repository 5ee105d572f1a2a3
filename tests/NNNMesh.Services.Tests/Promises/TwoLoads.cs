using NNNMesh.Core.Fleets;
using NNNMesh.Testing;

namespace NNNMesh.Services.Tests.Promises;

/// <summary>Two loads of 50 kW that fall back to off, on the agents a and b. A target of 50 kW takes the cheap one.</summary>
internal static class TwoLoads
{
    public static readonly Device Cheap = new("cheap", 50, 1) { Host = "a", Fallback = Fallback.Off };
    public static readonly Device Dear = new("dear", 50, 2) { Host = "b", Fallback = Fallback.Off };

    public static ProcessMesh Create(params string[] dispatcherArgs) => ProcessMesh.Create([Cheap, Dear], dispatcherArgs);

    /// <summary>Starts the mesh, and has the runtime compile a dispatch so that a short deadline is not spent on that.</summary>
    /// <param name="via">Where agent a dials in place of the dispatcher.</param>
    public static async Task StartWarmAsync(this ProcessMesh mesh, string? via = null)
    {
        await mesh.StartDispatcherAsync();
        await mesh.StartAgentAsync("a", via: via);
        await mesh.StartAgentAsync("b");
        await mesh.DryRunAsync();
    }

    /// <summary>Orders arrive in turn, so after this each agent has acted on all that it was sent before.</summary>
    public static async Task DryRunAsync(this ProcessMesh mesh)
    {
        await mesh.WaitForAgentsAsync(2);
        await mesh.Client.RunAsync(new() { Settings = new() { TargetKw = 50, DryRun = true } });
    }
}
