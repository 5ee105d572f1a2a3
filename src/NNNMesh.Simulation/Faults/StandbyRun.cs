using NNNMesh.Core.Mesh;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.Dispatching;
using NNNMesh.Core.Mesh.Fleet;
using NNNMesh.Core.Mesh.History;
using NNNMesh.Core.Mesh.Messages;
using NNNMesh.Core.Randomness;
using NNNMesh.Simulation.Checks;
using NNNMesh.Simulation.Network;

namespace NNNMesh.Simulation.Faults;

/// <summary>
/// The sixth part of a seeded run: two dispatchers on one database, and agents that may not be dialled. The faults strike the
/// leader most, and the operator asks whichever dispatcher thinks that it leads.
/// </summary>
internal sealed class StandbyRun : IMeshObserver
{
    private const int FaultsForMs = 12_000;
    private const long HealingMs = FaultInjector.LongestFaultMs + Penalty.LongestMs + 15_000;
    private const long SettlingMs = 2000;

    private readonly SeededRandom random;
    private readonly Action<string>? trace;
    private readonly FaultScenario scenario;
    private readonly FaultInjector injector;
    private readonly LeaderChecker leaders;
    private readonly PowerChecker power;
    private readonly ResultChecker results = new();

    /// <summary>These know one name for both dispatchers, and stay with the one that they reach until it lets them go.</summary>
    private readonly HashSet<SimulatedAgent> unwatchful;

    private int requestCount;

    public StandbyRun(ulong seed, Action<string>? trace)
    {
        random = new SeededRandom(SeededRandom.Hash(seed, "standby"));
        this.trace = trace;
        scenario = FaultScenario.Draw(random);
        Mesh = new SimulatedMesh(scenario.Parts, scenario.Options, hasStandby: true) { Observer = this, DispatcherFor = DispatcherFor };
        var hiddenQuarters = random.Next(5);
        Mesh.Hidden = [.. Mesh.Agents.Where(_ => random.Next(4) < hiddenQuarters)];
        unwatchful = [.. Mesh.Agents.Where(_ => random.Next(3) == 0)];
        injector = new FaultInjector(Mesh, random);
        leaders = new LeaderChecker(Mesh);
        power = new PowerChecker(Mesh);
        Mesh.Election!.Deposed += leaders.Deposed;
        foreach (var dispatcher in Mesh.Dispatchers)
        {
            dispatcher.CarriedOut += effect => CarriedOut(dispatcher, effect);
        }
    }

    public SimulatedMesh Mesh { get; }

    public int Faults => injector.Count;

    public int Switches { get; private set; }

    public ulong Fingerprint { get; private set; }

    public long NowMs => Mesh.Scheduler.NowMs;

    public void Run()
    {
        var scheduler = Mesh.Scheduler;
        Mesh.Processes.ToList().ForEach(process => scheduler.At(random.Next(500), process.Start));
        scheduler.Every(MeshTiming.TickMs, 0, leaders.CheckNow);
        Schedule(random.Next(4), injector.Strike);
        Schedule(1 + random.Next(4), () => injector.Strike(Mesh.Dispatcher));
        Schedule(5 + random.Next(8), () => Dispatch(Mesh.Dispatchers[random.Next(2)], timeoutMs: 500 + random.Next(8000)));
        scheduler.RunUntil(() => false, FaultsForMs);
        injector.IsActive = false;

        scheduler.WaitUntil(() => IsWhole() ? null : "the mesh is still not whole", FaultsForMs + HealingMs, Promise.Heals);
        scheduler.WaitUntil(leaders.History.OpenRecord, NowMs + SettlingMs, Promise.KeepsHistory);
        leaders.History.CheckSettled();

        var last = Dispatch(Mesh.Dispatcher, timeoutMs: 60_000)!;
        scheduler.RunUntil(() => last.Answer is not null, last.DeadlineMs);
        if (last.Answer?.Result?.Shares.Count(share => share.Outcome == ShareOutcome.Acknowledged) != Mesh.Agents.Count)
        {
            BrokenPromiseException.Throw(Promise.Heals, "the first dispatch after the faults did not reach every agent");
        }
    }

    public void Opened(StreamEnd stream) => injector.Replay(stream);

    public object? Sending(StreamEnd from, object message)
    {
        if (message is Commit commit)
        {
            leaders.Committing(commit);
        }

        return injector.Tamper(from, message);
    }

    public void Delivering(StreamEnd at, object message)
    {
        Fingerprint = SeededRandom.Hash(Fingerprint ^ (ulong)NowMs, at.Owner.Name[^1]);
        if (message is BeginRun begin)
        {
            results.Beginning((SimulatedAgent)at.Owner, begin);
        }

        if (trace is not null && message is Hello or Assignment or Commit or Refusal or ReleaseOrder)
        {
            Trace($"{at.Far.Owner.Name} > {at.Owner.Name}: {(message is Hello ? "Hello" : message)}");
        }
    }

    public void Saved(SimulatedAgent agent, AgentMemory memory) => leaders.Saved(agent, memory);

    public void Switching(SimulatedAgent agent, SwitchAction action)
    {
        Switches++;
        Trace($"{agent.Name} switches {action.Device.Id} {(action.IsOn ? "on" : "off")}: {action.Cause}");
    }

    public void Started(Process process) => Trace($"{process.Name} starts{(process is SimulatedDispatcher { Term: { } term } ? $" term {term}" : "")}");

    public void Crashed(Process process) => Trace($"{process.Name} crashes");

    private void Trace(string text) => trace?.Invoke($"{NowMs,6} {text}");

    private void Schedule(int count, Action action)
    {
        for (var i = 0; i < count; i++)
        {
            Mesh.Scheduler.At(random.Next(FaultsForMs), action);
        }
    }

    private bool IsWhole() => NowMs >= injector.QuietFromMs && Mesh.Dispatchers.Count(each => each.Term is not null) == 1 && Mesh.IsWhole();

    private SimulatedDispatcher? DispatcherFor(SimulatedAgent agent)
    {
        var heard = Mesh.Dispatchers.Where(each => each.Term is not null && agent.CanCall(each));
        return unwatchful.Contains(agent)
            ? agent.Dispatcher ?? heard.MinBy(_ => random.NextBits())
            : heard.Append(agent.Dispatcher).MaxBy(each => each?.Term);
    }

    private AskedDispatch? Dispatch(SimulatedDispatcher preferred, long timeoutMs)
    {
        if ((preferred.Term is null ? Mesh.Dispatcher : preferred) is not { Term: not null, IsPaused: false } dispatcher)
        {
            return null;
        }

        var request = new DispatchRequest(scenario.DrawTargetKw(random))
        {
            Gamma = scenario.Gamma,
            Seed = random.NextBits(),
            Warm = true,
            TimeoutMs = timeoutMs,
        };
        var asked = new AskedDispatch(++requestCount, request, NowMs + timeoutMs);
        dispatcher.Handle(new DispatchAsked(request, asked));
        return asked;
    }

    private void CarriedOut(SimulatedDispatcher dispatcher, Effect effect)
    {
        leaders.CarriedOut(dispatcher, effect);
        injector.CarriedOut(effect);
        if (effect is DispatchEnded { Dispatch: var entry })
        {
            Trace($"{dispatcher.Name} has {entry.Id} as {entry.Phase}. {entry.Reason}");

            // One that is deposed and does not know it cannot know what the fleet draws either.
            if (entry.Result is { } result && dispatcher.Term == Mesh.Election!.Term)
            {
                power.Ended(entry);
                results.Check(entry.Id, result);
            }
        }
    }
}
