using NNNMesh.Core.Fleets;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.History;
using NNNMesh.Core.Mesh.Messages;
using NNNMesh.Core.Problems;
using NNNMesh.Simulation.Network;
using static NNNMesh.Simulation.Checks.BrokenPromiseException;

namespace NNNMesh.Simulation.Checks;

/// <summary>Checks each decision's power, cost and proof by trying every choice, with arithmetic of its own.</summary>
internal sealed class ResultChecker
{
    // The supervisor keeps the present states for a gain of less than a millionth.
    private const double Tolerance = 1.01e-6;

    private readonly Dictionary<(long Run, string Agent), Candidate[]> devicesAtStart = [];

    /// <summary>Notes the devices as they stand when a run begins, which is the problem that the run must solve.</summary>
    public void Beginning(SimulatedAgent agent, BeginRun begin)
    {
        var candidates = agent.Devices.Select(device =>
            new Candidate(device, agent.Relays[device.Id], agent.Node!.FlagsOf(device.Id, agent.Now).FixedState()));
        devicesAtStart.TryAdd((begin.Run, agent.Name), [.. candidates]);
    }

    public void Check(string id, DispatchResult result)
    {
        var outcome = result.Outcome;
        var present = result.Shares.Where(share => share.TookPart).ToList();
        var absent = result.Shares.Where(share => !share.TookPart).ToList();
        Candidate[] devices = [.. present.SelectMany(share => devicesAtStart[(result.Run, share.Agent)])];
        var chosen = present.SelectMany(share => share.Choices).Index().Sum(choice => choice.Item.HasFlag(Choice.On) ? 1 << choice.Index : 0);
        var assumedKw = absent.Sum(share => share.AssumedKw.Sum());

        var (cost, powerKw) = Evaluate(devices, chosen, assumedKw, outcome);
        var optimum = Enumerable.Range(0, 1 << devices.Length).Min(choice => Evaluate(devices, choice, assumedKw, outcome).Cost);
        var rounding = 1e-9 * (1 + Math.Abs(cost));
        var isTrue = double.IsFinite(cost)
            && Math.Abs(cost - outcome.Cost) <= rounding
            && Math.Abs(powerKw - outcome.PowerKw) <= 1e-9
            && Math.Abs(assumedKw - result.Delivery.AssumedPowerKw) <= 1e-9
            && outcome.LowerBound <= optimum + rounding
            && absent.All(share => share.Reason.Length > 0);
        var isBest = outcome.StopReason == StopReason.TimeLimit || cost <= optimum + (Tolerance * Math.Abs(cost)) + rounding;
        if (!isTrue || !isBest)
        {
            Throw(
                Promise.EndsByDeadline, $"{id} reports {outcome}, but its states cost {cost} and the optimum of those that took part is {optimum}");
        }
    }

    /// <param name="choice">A bit for each device, set for on. One that a rule forbids costs infinitely much.</param>
    private static (double Cost, double PowerKw) Evaluate(Candidate[] devices, int choice, double assumedKw, Outcome outcome)
    {
        var cost = 0.0;
        var powerKw = assumedKw;
        for (var i = 0; i < devices.Length; i++)
        {
            var (device, wasOn, fixedState) = devices[i];
            var isOn = ((choice >> i) & 1) == 1;
            if (fixedState == !isOn)
            {
                return (double.PositiveInfinity, 0);
            }

            cost += device.BaseCost + (isOn ? device.Cost : 0) + (isOn == wasOn ? 0 : device.SwitchCost);
            powerKw += isOn ? device.PowerKw : 0;
        }

        var mismatchKw = powerKw - outcome.TargetKw;
        return (cost + (0.5 * outcome.Gamma * mismatchKw * mismatchKw), powerKw);
    }

    private readonly record struct Candidate(Device Device, bool WasOn, bool? FixedState);
}
