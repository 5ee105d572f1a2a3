using NNNMesh.Core.Fleets;
using NNNMesh.Core.Mesh;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.Dispatching;
using NNNMesh.Core.Mesh.Messages;
using NNNMesh.Core.Problems;
using NNNMesh.Core.Randomness;
using NNNMesh.Simulation.Network;

namespace NNNMesh.Simulation.Faults;

/// <summary>What one seeded run did.</summary>
/// <param name="Fingerprint">A hash of every delivery and switch with its time. Equal seeds give equal ones.</param>
/// <param name="Fault">What went wrong, or null when every promise held.</param>
/// <param name="Broken">Null also when the fault was an error thrown by a state machine.</param>
internal sealed record FaultReport(ulong Seed, int Faults, int Results, int Failures, int Switches, ulong Fingerprint, string? Fault, Promise? Broken);

/// <summary>One seeded run of the production state machines: services start in any order, serve dispatches under faults, and must then heal.</summary>
internal sealed class FaultRun : IMeshObserver
{
    private const long FaultsForMs = 12_000;
    private const long HealingMs = FaultInjector.LongestFaultMs + Penalty.LongestMs + 15_000;

    private readonly ulong seed;
    private readonly Action<string>? trace;
    private readonly SeededRandom random;
    private readonly FaultScenario scenario;
    private readonly FaultInjector injector;
    private readonly ResultChecker results;
    private readonly Dictionary<Process, SwitchChecker> switches;
    private DispatchResult? lastResult;
    private ulong fingerprint;
    private int submitted;
    private int switchCount;

    /// <param name="trace">Takes a line for every event but rounds and heartbeats.</param>
    public FaultRun(ulong seed, Action<string>? trace = null)
    {
        (this.seed, this.trace, random) = (seed, trace, new SeededRandom(seed));
        scenario = FaultScenario.Draw(random);
        Mesh = new SimulatedMesh(scenario.Shares, scenario.Options) { Observer = this };
        injector = new FaultInjector(Mesh, random);
        switches = Mesh.Agents.ToDictionary(agent => (Process)agent, agent => new SwitchChecker(agent, Mesh, scenario.Options.Timing));
        results = new ResultChecker(Mesh, (agent, dispatchId) => switches[Mesh.Agent(agent)].HasApplied(dispatchId));
        Mesh.Dispatcher.Answered += result => results.Answered(lastResult = result);
        Mesh.Dispatcher.Refused += results.Failed;
    }

    public SimulatedMesh Mesh { get; }

    private Scheduler Scheduler => Mesh.Scheduler;

    public FaultReport Run()
    {
        Exception? fault = null;
        try
        {
            Suffer();
            Heal();
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            fault = error;
            trace?.Invoke($"{Scheduler.NowMs,6} {error}");
        }

        var message = fault is null ? null : $"at {Scheduler.NowMs} ms, {fault.Message}";
        return new FaultReport(seed, injector.Count, results.Results, results.Failures, switchCount, fingerprint, message, (fault as BrokenPromiseException)?.Promise);
    }

    public void Opened(StreamEnd stream) => injector.Replay(stream);

    public object? Sending(StreamEnd from, object message)
    {
        if (message is Hello hello)
        {
            switches[from.Owner].Greeted(hello);
        }

        return injector.Tamper(from, message);
    }

    public void Delivering(StreamEnd at, object message)
    {
        fingerprint = SeededRandom.Hash(fingerprint ^ (ulong)Scheduler.NowMs, message is RoundValue round ? BitConverter.DoubleToUInt64Bits(round.Value) : at.Owner.Name[^1]);
        if (trace is not null && message is not (RoundValue or Heartbeat or Pulse))
        {
            trace($"{Scheduler.NowMs,6} {at.Far.Owner.Name} > {at.Owner.Name}: {(message is Commit or Complaint or Refusal ? message : message.GetType().Name)}");
        }

        if (message is Order order)
        {
            switches[at.Owner].Delivering(order);
        }

        if (message is BeginRun begin)
        {
            results.Beginning((SimulatedAgent)at.Owner, begin);
        }
    }

    public void Saved(SimulatedAgent agent, AgentMemory memory) => switches[agent].Saved(memory);

    public void Switching(SimulatedAgent agent, SwitchAction action)
    {
        switchCount++;
        fingerprint = SeededRandom.Hash(fingerprint, action.Device.Id);
        trace?.Invoke($"{Scheduler.NowMs,6} {agent.Name} switches {action.Device.Id} {(action.IsOn ? "on" : "off")}: {action.Cause}");
        switches[agent].Switching(action);
    }

    public void Crashed(Process process)
    {
        trace?.Invoke($"{Scheduler.NowMs,6} {process.Name} crashes");
        if (switches.TryGetValue(process, out var checker))
        {
            checker.Crashed();
        }
        else
        {
            results.DispatcherCrashed();
        }
    }

    private void Suffer()
    {
        foreach (var process in Mesh.Processes)
        {
            Scheduler.At(random.Next(random.Next(8) == 0 ? (int)FaultsForMs : 500), process.Start);
        }

        Scheduler.Every(MeshTiming.TickMs, 0, Check);
        var (faults, operations) = (random.Next(9), 4 + random.Next(8));
        for (var i = 0; i < faults + operations; i++)
        {
            Scheduler.At(random.Next((int)FaultsForMs), i < faults ? injector.Strike : Operate);
        }

        Scheduler.RunUntil(() => false, FaultsForMs);
        injector.IsActive = false;
    }

    private void Heal()
    {
        while (!IsWhole())
        {
            if (Scheduler.NowMs > FaultsForMs + HealingMs)
            {
                BrokenPromiseException.Throw(Promise.Heals, "the mesh is still not whole");
            }

            Scheduler.RunUntil(() => false, Scheduler.NowMs + 500);
        }

        results.CheckReconciled();
        lastResult = null;
        Submit(NewRequest() with { Warm = true });
        Scheduler.RunUntil(() => Mesh.Dispatcher.Coordinator!.IsIdle, Scheduler.NowMs + HealingMs);
        if (lastResult is not { Outcome.StopReason: not StopReason.TimeLimit } last || last.Hosts.Count(host => host.Outcome == HostOutcome.Acknowledged) != Mesh.Agents.Count)
        {
            BrokenPromiseException.Throw(Promise.Heals, "the first dispatch after the faults did not reach every agent");
        }
    }

    private bool IsWhole() =>
        Scheduler.NowMs >= injector.QuietFromMs && Mesh.Dispatcher.Coordinator is { IsIdle: true } coordinator
        && coordinator.View(Scheduler.NowMs) is { IsReady: true } view && view.Hosts.Count(host => host.State == HostState.Live) == Mesh.Agents.Count;

    private void Check()
    {
        results.CheckDeadlines();
        foreach (var checker in switches.Values)
        {
            checker.CheckLeaseEnd();
        }
    }

    /// <summary>What an operator does: mostly dispatch, and now and then cancel, override or release.</summary>
    private void Operate()
    {
        if (Mesh.Dispatcher is not { Coordinator: { } coordinator, IsPaused: false })
        {
            return;
        }

        var known = coordinator.View(Scheduler.NowMs).Hosts.SelectMany(host => host.Devices).ToList();
        Mesh.Dispatcher.Guard(random.Next(20) switch
        {
            0 => () => coordinator.Cancel($"dispatch-{submitted}", Scheduler.NowMs),
            1 => () => coordinator.Release(Scheduler.NowMs),
            2 when known.Count > 0 => () => coordinator.Override(known[random.Next(known.Count)].Id, (DeviceMode)random.Next(3), 1 + random.Next(5000)),
            _ => () => Submit(NewRequest() with { Warm = random.Next(8) > 0, DryRun = random.Next(10) == 0, TimeoutMs = 500 + random.Next(8000) }),
        });
    }

    private DispatchRequest NewRequest() => new($"dispatch-{++submitted}", scenario.DrawTargetKw(random)) { Gamma = scenario.Gamma, Seed = random.NextBits() };

    private void Submit(DispatchRequest request)
    {
        results.Submitted(request);
        Mesh.Dispatcher.Coordinator!.Submit(request, Scheduler.NowMs);
    }
}
