using NNNMesh.Core.Mesh;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.Dispatching;
using NNNMesh.Core.Mesh.Fleet;
using NNNMesh.Core.Mesh.History;
using NNNMesh.Core.Mesh.Messages;
using NNNMesh.Core.Problems;
using NNNMesh.Core.Randomness;
using NNNMesh.Simulation.Checks;
using NNNMesh.Simulation.Network;

namespace NNNMesh.Simulation.Faults;

/// <summary>What one seeded run did.</summary>
/// <param name="OpenRanges">The number of results that gave a range of power and not one figure.</param>
/// <param name="Fingerprint">A hash of every delivery and switch with its time. Equal seeds give equal ones.</param>
/// <param name="Fault">What went wrong, or null when every promise held.</param>
/// <param name="Broken">Null also when the fault was an error thrown by a state machine.</param>
internal sealed record FaultReport(
    ulong Seed,
    int Faults,
    int Results,
    int OpenRanges,
    int Failures,
    int Switches,
    ulong Fingerprint,
    string? Fault,
    Promise? Broken);

/// <summary>One seeded run of the production state machines: services start in any order, serve dispatches under faults, and must then heal.</summary>
internal sealed class FaultRun : IMeshObserver
{
    private const long FaultsForMs = 12_000;
    private const long HealingMs = FaultInjector.LongestFaultMs + Penalty.LongestMs + 15_000;

    /// <summary>Time for a heartbeat to be answered, and for what the answer settles to be stored.</summary>
    private const long SettlingMs = 2000;

    /// <summary>Time for a hold to wait out its back-off, and dispatch.</summary>
    private const long KeepingMs = 12_000;

    private readonly ulong seed;
    private readonly Action<string>? trace;
    private readonly SeededRandom random;
    private readonly FaultInjector injector;
    private readonly PromiseChecker checker;
    private readonly SimulatedOperator @operator;
    private ulong fingerprint;
    private int switchCount;

    /// <param name="trace">Takes a line for every event but rounds and heartbeats.</param>
    public FaultRun(ulong seed, Action<string>? trace = null)
    {
        this.seed = seed;
        this.trace = trace;
        random = new SeededRandom(seed);
        var scenario = FaultScenario.Draw(random);
        Mesh = new SimulatedMesh(scenario.Parts, scenario.Options) { Observer = this };
        injector = new FaultInjector(Mesh, random);
        checker = new PromiseChecker(Mesh, scenario.Options.Timing);
        @operator = new SimulatedOperator(Mesh, scenario, checker, random);
        Mesh.Dispatcher.OriginOfHeld = (_, request) => @operator.Note(request) with { KeepsHold = true };
        Mesh.Dispatcher.CarriedOut += CarriedOut;
        Relays = new RelayRun(seed, trace);
        Circuits = new CircuitRun(seed, trace);
        Needs = new NeedRun(seed, trace);
        Holds = new HoldRun(seed, trace);
        Standby = new StandbyRun(seed, trace);
    }

    public SimulatedMesh Mesh { get; }

    public RelayRun Relays { get; }

    public CircuitRun Circuits { get; }

    public NeedRun Needs { get; }

    public HoldRun Holds { get; }

    public StandbyRun Standby { get; }

    private Scheduler Scheduler => Mesh.Scheduler;

    public FaultReport Run()
    {
        Exception? fault = null;
        try
        {
            Suffer();
            Heal();
            DispatchOnWholeMesh();
            trace?.Invoke("The second part, with troublesome relays:");
            Relays.Run();
            trace?.Invoke("The third part, with circuits:");
            Circuits.Run();
            trace?.Invoke("The fourth part, with needs:");
            Needs.Run();
            trace?.Invoke("The fifth part, with a hold and no dispatcher:");
            Holds.Run();
            trace?.Invoke("The sixth part, with two dispatchers and agents behind NAT:");
            Standby.Run();
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            fault = error;
            Trace($"{error}");
        }

        return new FaultReport(
            seed,
            injector.Count + Relays.Faults + Circuits.Faults + Needs.Faults + Holds.Faults + Standby.Faults,
            checker.Results,
            checker.OpenRanges,
            checker.Failures,
            switchCount + Relays.Switches + Circuits.Switches + Needs.Switches + Holds.Switches + Standby.Switches,
            fingerprint ^ Relays.Fingerprint ^ Circuits.Fingerprint ^ Needs.Fingerprint ^ Holds.Fingerprint ^ Standby.Fingerprint,
            fault is null ? null : $"{When()}, {fault.Message}",
            (fault as BrokenPromiseException)?.Promise);
    }

    public void Opened(StreamEnd stream) => injector.Replay(stream);

    public object? Sending(StreamEnd from, object message)
    {
        checker.Sending(from, message);
        return injector.Tamper(from, message);
    }

    public void Delivering(StreamEnd at, object message)
    {
        var mark = message is RoundValue round ? BitConverter.DoubleToUInt64Bits(round.Value) : at.Owner.Name[^1];
        fingerprint = SeededRandom.Hash(fingerprint ^ (ulong)Scheduler.NowMs, mark);
        if (trace is not null && message is not (RoundValue or Heartbeat or Pulse))
        {
            var text = message is Commit or ReleaseOrder or OverrideOrder or Complaint or Refusal ? message : message.GetType().Name;
            Trace($"{at.Far.Owner.Name} > {at.Owner.Name}: {text}");
        }

        checker.Delivering(at, message);
    }

    public void Saved(SimulatedAgent agent, AgentMemory memory) => checker.Saved(agent, memory);

    public void Switching(SimulatedAgent agent, SwitchAction action)
    {
        switchCount++;
        fingerprint = SeededRandom.Hash(fingerprint, action.Device.Id);
        Trace($"{agent.Name} switches {action.Device.Id} {(action.IsOn ? "on" : "off")}: {action.Cause}");
        checker.Switching(agent, action);
    }

    public void Switched(SimulatedAgent agent) => checker.Switched();

    public void Started(Process process)
    {
        Trace($"{process.Name} starts");
        checker.Started(process);
    }

    public void Crashed(Process process)
    {
        Trace($"{process.Name} crashes");
        checker.Crashed(process);
    }

    private void CarriedOut(Effect effect)
    {
        if (trace is not null && Describe(effect) is { } text)
        {
            Trace($"dispatcher {text}");
        }

        checker.CarriedOut(effect);
        injector.CarriedOut(effect);
    }

    private static string? Describe(Effect effect) => effect switch
    {
        DispatchChanged or DispatchEnded when ((DispatchEffect)effect).Dispatch is var entry => $"has {entry.Id} as {entry.Phase}. {entry.Reason}",
        DispatchAnswered answered => $"answers {answered.Dispatch.Id}",
        WriteHistory { Write: var write } => $"writes {string.Join(", ", write.Dispatches.Select(entry => $"{entry.Id} as {entry.Phase}"))}",
        HistoryFaultChanged changed => $"finds: {changed.Fault ?? "The disk works."}",
        AgentExcluded excluded => $"finds that {excluded.Agent} {excluded.Reason}",
        ReleaseAnswered released => $"has released the fleet. {released.Fault}",
        _ => null,
    };

    private string When() =>
        Standby.NowMs > 0 ? $"at {Standby.NowMs} ms of the sixth part"
        : Holds.NowMs > 0 ? $"at {Holds.NowMs} ms of the fifth part"
        : Needs.NowMs > 0 ? $"at {Needs.NowMs} ms of the fourth part"
        : Circuits.NowMs > 0 ? $"at {Circuits.NowMs} ms of the third part"
        : Relays.NowMs > 0 ? $"at {Relays.NowMs} ms of the second part"
        : $"at {Scheduler.NowMs} ms";

    private void Trace(string text) => trace?.Invoke($"{Scheduler.NowMs,6} {text.TrimEnd()}");

    private void Suffer()
    {
        foreach (var process in Mesh.Processes)
        {
            var startsLate = random.Next(8) == 0;
            Scheduler.At(random.Next(startsLate ? (int)FaultsForMs : 500), process.Start);
        }

        Scheduler.Every(MeshTiming.TickMs, 0, checker.CheckNow);
        Schedule(random.Next(10), injector.Strike);
        Schedule(5 + random.Next(8), @operator.Act);
        Scheduler.RunUntil(() => false, FaultsForMs);
        injector.IsActive = false;
    }

    private void Schedule(int count, Action action)
    {
        for (var i = 0; i < count; i++)
        {
            Scheduler.At(random.Next((int)FaultsForMs), action);
        }
    }

    private void Heal()
    {
        Scheduler.WaitUntil(() => IsWhole() ? null : "the mesh is still not whole", FaultsForMs + HealingMs, Promise.Heals);
        Scheduler.WaitUntil(() => checker.OpenRecord, Scheduler.NowMs + SettlingMs, Promise.KeepsHistory);
        checker.CheckSettled();
        Scheduler.WaitUntil(() => checker.OwedFallback, Scheduler.NowMs + FaultScenario.FallingBackMs, Promise.FallsBack);

        var keptByMs = Scheduler.NowMs + KeepingMs;
        Scheduler.WaitUntil(() => checker.OwedToHold(beyondMs: keptByMs), keptByMs, Promise.KeepsHeldTarget);
    }

    /// <summary>A range that never closed would hold the truth too, and say nothing.</summary>
    private void DispatchOnWholeMesh()
    {
        var asked = @operator.Dispatch(@operator.NewRequest() with { Warm = true });
        Scheduler.RunUntil(() => asked.Answer is not null, asked.DeadlineMs);
        if (asked.Answer?.Result is not { Outcome.StopReason: not StopReason.TimeLimit } result
            || result.Shares.Count(share => share.Outcome == ShareOutcome.Acknowledged) != Mesh.Agents.Count)
        {
            BrokenPromiseException.Throw(Promise.Heals, "the first dispatch after the faults did not reach every agent");
        }

        Scheduler.WaitUntil(OpenRange, Scheduler.NowMs + FaultScenario.FallingBackMs, Promise.TellsTruePower);
    }

    private string? OpenRange() =>
        View().Agents.FirstOrDefault(agent => agent.Range.MinKw != agent.Range.MaxKw) is { } doubtful
            ? $"the power of {doubtful.Name} is still in doubt on a whole mesh"
            : null;

    private bool IsWhole() => Scheduler.NowMs >= injector.QuietFromMs && Mesh.IsWhole();

    private FleetView View() => Mesh.Dispatcher.Coordinator!.View(Scheduler.NowMs);
}
