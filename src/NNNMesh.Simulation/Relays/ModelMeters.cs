using NNNMesh.Core.Circuits;
using NNNMesh.Simulation.Network;

namespace NNNMesh.Simulation.Relays;

/// <summary>The true base load of each circuit, and the meters that tell agents of it.</summary>
internal sealed class ModelMeters(SimulatedMesh mesh, CircuitTree circuits)
{
    public const long PeriodMs = 500;

    private readonly Dictionary<(SimulatedAgent Agent, int Circuit), (double BaseKw, long AtMs)> told = [];

    /// <summary>Each circuit's own.</summary>
    public double[] BaseKw { get; } = [.. circuits.Circuits.Select(circuit => circuit.BaseKw)];

    public bool[] IsSilent { get; } = new bool[circuits.Count];

    /// <summary>
    /// Each meter that speaks reaches the agents that know its circuit, whatever the state of the mesh's own network.
    /// </summary>
    public void Publish()
    {
        foreach (var k in circuits.Metered.Where(k => !IsSilent[k]))
        {
            foreach (var agent in mesh.Agents.Where(agent => agent is { IsUp: true, IsPaused: false } && Knows(agent, k)))
            {
                told[(agent, k)] = (BaseKw[k], mesh.Scheduler.NowMs);
                agent.Node!.HearMeter(circuits[k].Id, BaseKw[k], agent.Now);
            }
        }
    }

    public void Crashed(Process process)
    {
        foreach (var key in told.Keys.Where(key => key.Agent == process))
        {
            told.Remove(key);
        }
    }

    public bool Knows(SimulatedAgent agent, int circuit) => agent.Circuits.Find(circuits[circuit].Id) is not null;

    /// <summary>
    /// What an agent has been given to go by: the last reading while that is fresh, and otherwise the stated load.
    /// </summary>
    public double ToldKw(SimulatedAgent agent, int circuit) =>
        told.TryGetValue((agent, circuit), out var last) && mesh.Scheduler.NowMs - last.AtMs < mesh.MeterTimeoutMs
            ? last.BaseKw
            : circuits[circuit].BaseKw;
}
