using NNNMesh.Core.Mesh.Fleet;
using NNNMesh.Core.Mesh.History;
using NNNMesh.Simulation.Network;
using static NNNMesh.Simulation.Checks.BrokenPromiseException;

namespace NNNMesh.Simulation.Checks;

/// <summary>Checks every range of power that the dispatcher gives against what the simulated relays really draw.</summary>
internal sealed class PowerChecker(SimulatedMesh mesh)
{
    private const double RoundingKw = 1e-7;

    /// <summary>The number of results whose range was more than one figure.</summary>
    public int OpenRanges { get; private set; }

    /// <summary>A dry run says what its agents would draw, so only its missing ones can be checked.</summary>
    public void Ended(DispatchEntry entry)
    {
        if (entry.Result is not { } result)
        {
            return;
        }

        foreach (var share in result.Shares.Where(share => entry.Commanded || !share.TookPart))
        {
            Check($"{entry.Id} for {share.Agent}", share.Range, mesh.Agent(share.Agent).TruePowerKw);
        }

        if (entry.Commanded)
        {
            Check(entry.Id, result.Delivery.Range, result.Shares.Sum(share => mesh.Agent(share.Agent).TruePowerKw));
        }

        OpenRanges += result.Delivery.Range?.MinKw < result.Delivery.Range?.MaxKw ? 1 : 0;
    }

    public void CheckStatus()
    {
        foreach (var agent in mesh.Dispatcher.Coordinator?.View(mesh.Scheduler.NowMs).Agents ?? [])
        {
            Check(agent.Name, agent.Range, mesh.Agent(agent.Name).TruePowerKw);
        }
    }

    private static void Check(string subject, PowerRange? range, double trueKw)
    {
        if (!(range?.MinKw - RoundingKw <= trueKw && trueKw <= range?.MaxKw + RoundingKw))
        {
            Throw(
                Promise.TellsTruePower, $"the relays draw {trueKw} kW, outside the range of {subject}: {range?.MinKw} to {range?.MaxKw} kW");
        }
    }
}
