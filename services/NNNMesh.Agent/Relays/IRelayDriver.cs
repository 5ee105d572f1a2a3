using NNNMesh.Core.Fleets;
using NNNMesh.Core.Mesh.Devices;

namespace NNNMesh.Agent.Relays;

/// <summary>
/// A way to reach relays. A driver only translates: the agent decides what to send, when to repeat it and what is a fault.
/// <list type="bullet">
/// <item>The agent's loop makes every call, and none may block.</item>
/// <item>News goes back through the mailbox, to <see cref="Core.Mesh.Agents.AgentNode.HearRelay"/>.</item>
/// <item>It tells each relay's <see cref="RelayNews.IsReachable"/> once it knows, and whenever that changes.</item>
/// <item>A request that cannot go now is dropped. Kept for later, it would be a stray switch.</item>
/// </list>
/// </summary>
internal interface IRelayDriver
{
    /// <summary>Some request has yet to leave the process.</summary>
    bool HasUnsent { get; }

    /// <summary>Takes on these devices' relays, and lets go of all others. Nothing is switched.</summary>
    void Attach(IReadOnlyList<Device> devices);

    /// <summary>What it can do with the relay of an attached device.</summary>
    RelayTraits TraitsOf(Device device);

    void Send(Device device, RelayRequest request);

    Task StopAsync();
}
