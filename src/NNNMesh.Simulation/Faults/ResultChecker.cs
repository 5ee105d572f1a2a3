using NNNMesh.Core.Fleets;
using NNNMesh.Core.Mesh;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.Dispatching;
using NNNMesh.Core.Mesh.Messages;
using NNNMesh.Core.Problems;
using NNNMesh.Simulation.Network;
using static NNNMesh.Simulation.Faults.BrokenPromiseException;

namespace NNNMesh.Simulation.Faults;

/// <summary>Checks that every dispatch ends in time, that its result is true, and that the history keeps it.</summary>
/// <param name="hasApplied">Whether an agent really applied a dispatch.</param>
internal sealed class ResultChecker(SimulatedMesh mesh, Func<string, string, bool> hasApplied)
{
    // The supervisor keeps the present states for a gain of less than a millionth.
    private const double Tolerance = 1.01e-6;

    private readonly Dictionary<string, long> deadlinesMs = [];
    private readonly Dictionary<(long Run, string Agent), Device[]> devicesAtStart = [];
    private readonly List<string> acknowledged = [];

    public int Results { get; private set; }

    public int Failures { get; private set; }

    public void Submitted(DispatchRequest request) => deadlinesMs[request.Id] = mesh.Scheduler.NowMs + request.EffectiveTimeoutMs;

    /// <summary>Notes the devices as they stand when a run begins, which is the problem that the run must solve.</summary>
    public void Beginning(SimulatedAgent agent, BeginRun begin) => devicesAtStart.TryAdd((begin.Run, agent.Name), [.. agent.Devices.Select(device =>
    {
        var state = agent.Node!.FlagsOf(device.Id, agent.Now).FixedState();
        return device with { IsOn = agent.Relays[device.Id], Mode = state is null ? DeviceMode.Auto : state.Value ? DeviceMode.On : DeviceMode.Off };
    })]);

    public void Failed(DispatchFailure failure)
    {
        Failures++;
        End(failure.Request);
        if (mesh.Agents.Any(agent => hasApplied(agent.Name, failure.Request.Id)))
        {
            Throw(Promise.SwitchesOnlyOnCommit, $"{failure.Request.Id} was applied, yet reported as failed");
        }
    }

    public void Answered(DispatchResult result)
    {
        Results++;
        End(result.Request);
        if (!result.Request.DryRun)
        {
            acknowledged.Add(result.Request.Id);
        }

        if (result.Hosts.FirstOrDefault(host => host.Outcome == HostOutcome.Acknowledged && !hasApplied(host.Name, result.Request.Id)) is { } silent)
        {
            Throw(Promise.SwitchesOnlyOnCommit, $"{result.Request.Id} lists {silent.Name} as acknowledged, but it never applied the commit");
        }

        CheckAnswer(result);
    }

    /// <summary>A dispatcher that is down or paused can end nothing, and its clients know that from their own connections.</summary>
    public void CheckDeadlines()
    {
        foreach (var (id, deadlineMs) in deadlinesMs)
        {
            if (!mesh.Dispatcher.IsUp || mesh.Dispatcher.IsPaused)
            {
                deadlinesMs[id] = Math.Max(deadlineMs, mesh.Scheduler.NowMs + (2 * MeshTiming.TickMs));
            }
            else if (mesh.Scheduler.NowMs > deadlineMs)
            {
                Throw(Promise.EndsByDeadline, $"{id} has outlived its deadline");
            }
        }
    }

    public void DispatcherCrashed()
    {
        deadlinesMs.Clear();
        if (acknowledged.Find(id => mesh.Dispatcher.History.GetValueOrDefault(id)?.IsFinished != true) is { } lost)
        {
            Throw(Promise.KeepsHistory, $"{lost} was acknowledged to its client, and is not in the history after a crash");
        }
    }

    /// <summary>Once every agent is back, the record of an interrupted dispatch must say exactly who applied it.</summary>
    public void CheckReconciled()
    {
        foreach (var (id, entry) in mesh.Dispatcher.History.Where(pair => !pair.Value.IsFinished))
        {
            if (mesh.Agents.FirstOrDefault(agent => entry.Reconciled.Contains(agent.Name) != hasApplied(agent.Name, id)) is { } wrong)
            {
                Throw(Promise.KeepsHistory, $"the interrupted {id} is recorded wrongly for {wrong.Name}");
            }
        }
    }

    private static double Optimum(Problem problem)
    {
        var (on, best) = (new bool[problem.Count], double.PositiveInfinity);
        for (var choice = 1; choice <= 1 << on.Length; choice++)
        {
            best = Math.Min(best, problem.CostOf(on));
            if (choice < 1 << on.Length)
            {
                on[int.TrailingZeroCount(choice)] ^= true;
            }
        }

        return best;
    }

    private void End(DispatchRequest request)
    {
        if (!deadlinesMs.Remove(request.Id))
        {
            Throw(Promise.EndsByDeadline, $"{request.Id} ended twice");
        }
    }

    private void CheckAnswer(DispatchResult result)
    {
        var (outcome, byPresence) = (result.Outcome, result.Hosts.ToLookup(host => host.Outcome != HostOutcome.Missing));
        var missingKw = byPresence[false].Sum(host => host.Devices.Where((_, i) => host.On[i]).Sum(device => device.PowerKw));
        Device[] devices = [.. byPresence[true].SelectMany(host => devicesAtStart[(result.Run, host.Name)])];
        bool[] on = [.. byPresence[true].SelectMany(host => host.On)];
        var fleet = new FleetProblem(devices, outcome.TargetKw - missingKw, outcome.Gamma);
        bool[] choice = [.. on.Where((_, i) => devices[i].Mode == DeviceMode.Auto)];

        var (cost, optimum) = (fleet.Free.CostOf(choice), Optimum(fleet.Free));
        var rounding = 1e-9 * (1 + Math.Abs(cost));
        var isTrue = fleet.Expand(choice).SequenceEqual(on) && Math.Abs(cost - outcome.Cost) <= rounding && outcome.LowerBound <= optimum + rounding
            && Math.Abs(missingKw - result.MissingPowerKw) <= 1e-9 && byPresence[false].All(host => host.Reason is { Length: > 0 });
        if (!isTrue || (outcome.StopReason != StopReason.TimeLimit && cost > optimum + (Tolerance * Math.Abs(cost)) + rounding))
        {
            Throw(Promise.EndsByDeadline, $"{result.Request.Id} reports {outcome}, but its states cost {cost} and the optimum of those that took part is {optimum}");
        }
    }
}
