using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Simulation.Network;

namespace NNNMesh.Core.Tests.Mesh;

/// <summary>Listens in on a simulated mesh, and lets a test change what is sent. It passes everything on to another observer, if given one.</summary>
internal sealed class Tap(IMeshObserver? inner = null) : IMeshObserver
{
    public Func<StreamEnd, object, object?> OnSending { get; set; } = (_, message) => message;

    public Action<Process> OnCrashed { get; set; } = _ => { };

    public List<(long AtMs, SwitchAction Action)> Switches { get; } = [];

    public void Opened(StreamEnd stream) => inner?.Opened(stream);

    public object? Sending(StreamEnd from, object message) => OnSending(from, message) is { } sent ? inner is null ? sent : inner.Sending(from, sent) : null;

    public void Delivering(StreamEnd at, object message) => inner?.Delivering(at, message);

    public void Saved(SimulatedAgent agent, AgentMemory memory) => inner?.Saved(agent, memory);

    public void Switching(SimulatedAgent agent, SwitchAction action)
    {
        Switches.Add((agent.Now.NetworkMs, action));
        inner?.Switching(agent, action);
    }

    public void Switched(SimulatedAgent agent) => inner?.Switched(agent);

    public void Started(Process process) => inner?.Started(process);

    public void Crashed(Process process)
    {
        OnCrashed(process);
        inner?.Crashed(process);
    }
}
