using NNNMesh.Core.Mesh.Devices;

namespace NNNMesh.Simulation.Network;

/// <summary>Sees everything that happens on a simulated mesh, and may tamper with its messages.</summary>
internal interface IMeshObserver
{
    /// <summary>Returns the message to send in this one's place, or null for none.</summary>
    object? Sending(StreamEnd from, object message);

    void Opened(StreamEnd stream)
    {
    }

    void Delivering(StreamEnd at, object message)
    {
    }

    void Saved(SimulatedAgent agent, AgentMemory memory)
    {
    }

    void Switching(SimulatedAgent agent, SwitchAction action)
    {
    }

    void Switched(SimulatedAgent agent)
    {
    }

    void Started(Process process)
    {
    }

    void Crashed(Process process)
    {
    }
}
