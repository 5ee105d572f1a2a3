using NNNMesh.Core.Fleets;
using NNNMesh.Core.Mesh.Agents;

namespace NNNMesh.Agent.Relays;

/// <summary>A way to reach relays. The agent's loop makes every call, and none may block.</summary>
internal interface IRelayDriver
{
    /// <summary>Every relay has told its state since the agent started, or has had its time to.</summary>
    bool AreRead { get; }

    bool AwaitConfirmation { get; }

    /// <summary>Takes on these devices' relays, and lets go of all others. Nothing is switched.</summary>
    void Attach(IReadOnlyList<Device> devices, AgentTime now);

    void Switch(Device device, bool isOn, AgentTime now);

    /// <summary>Tells the state machine what has become known of the relays.</summary>
    void Report(AgentNode node, AgentTime now);

    Task StopAsync();
}
