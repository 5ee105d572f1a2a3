using NNNMesh.Core.Fleets;
using NNNMesh.Core.Mesh;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.Dispatching;
using NNNMesh.Core.Mesh.History;
using NNNMesh.Core.Mesh.Messages;
using NNNMesh.Core.Randomness;
using NNNMesh.Simulation.Checks;
using NNNMesh.Simulation.Network;

namespace NNNMesh.Simulation.Faults;

/// <summary>
/// The fifth part of a seeded run. The dispatcher dies during a hold, and devices drop out while the graph is cut in two or the
/// network's faults strike. Then the hold runs out, or the dispatcher returns: to all agents, or to some with a new target or
/// a release.
/// </summary>
internal sealed class HoldRun : IMeshObserver
{
    private const int MostDevices = 24;
    private const int TroublesForMs = 3000;
    private const long LongHoldMs = 600_000;
    private const long SettlingMs = 90_000;

    /// <summary>For the word that a hold is over to cross the longest graph, a tick and a delay at a time.</summary>
    private const long SpreadingMs = 2000;
    private const long TakeoverMs = 10_000;

    private readonly SeededRandom random;
    private readonly Action<string>? trace;
    private readonly FaultScenario scenario;
    private readonly FaultInjector injector;
    private readonly Dictionary<Process, SwitchChecker> switches;
    private readonly PowerChecker power;
    private readonly AloneChecker alone;
    private DispatchEntry? lastEnded;
    private int troubles;

    public HoldRun(ulong seed, Action<string>? trace)
    {
        random = new SeededRandom(SeededRandom.Hash(seed, "holds"));
        this.trace = trace;
        scenario = FaultScenario.Draw(random, MostDevices);
        var options = scenario.Options with { ExpectedAgents = scenario.Parts.Count };
        Mesh = new SimulatedMesh(scenario.Parts, options) { Observer = this, KeepsAddresses = true };
        injector = new FaultInjector(Mesh, random) { IsActive = false };
        switches = Mesh.Agents.ToDictionary(agent => (Process)agent, agent => new SwitchChecker(agent, Mesh, options.Timing));
        power = new PowerChecker(Mesh);
        alone = new AloneChecker(Mesh);
        Mesh.Dispatcher.CarriedOut += CarriedOut;
    }

    private enum Ending
    {
        RunsOut,
        Takeover,
        NewTarget,
        Release,
    }

    public SimulatedMesh Mesh { get; }

    /// <summary>Lets a test see each message as it is sent, and send another in its place, or none.</summary>
    public Func<object, object?>? Tamper { get; set; }

    public int Faults => injector.Count + troubles;

    public int Switches { get; private set; }

    public ulong Fingerprint { get; private set; }

    public long NowMs => Mesh.Scheduler.NowMs;

    private double PowerKw => Mesh.Agents.Sum(agent => agent.TruePowerKw);

    public void Run()
    {
        var ending = (Ending)random.Next(4);
        var targetKw = scenario.DrawTargetKw(random);
        Mesh.Processes.ToList().ForEach(process => process.Start());
        Mesh.Scheduler.Every(MeshTiming.TickMs, MeshTiming.TickMs, Check);
        Dispatch(new DispatchRequest(targetKw) { HoldMs = ending == Ending.RunsOut ? 1000 + random.Next(15_000) : LongHoldMs });

        Mesh.Dispatcher.Crash();
        Wait(random.Next(6000));
        var islands = Disturb(targetKw);
        if (ending == Ending.RunsOut)
        {
            var overAtMs = Math.Max(alone.EndsAtMs, injector.QuietFromMs);
            Wait(overAtMs - NowMs + scenario.Options.Timing.LeaseMs + FaultScenario.FallingBackMs);
            return;
        }

        Wait(injector.QuietFromMs - NowMs + scenario.Options.Timing.GraceMs);
        alone.NoteActivity();
        WaitUntil(() => islands.Select(check => check()).FirstOrDefault(lack => lack is not null), SettlingMs);
        if (ending == Ending.Takeover)
        {
            TakeOver(targetKw);
        }
        else
        {
            EndFromAfar(ending);
        }
    }

    public void Opened(StreamEnd stream) => injector.Replay(stream);

    public object? Sending(StreamEnd from, object message)
    {
        if (message is Hello hello)
        {
            switches[from.Owner].Greeted(hello);
        }
        else if (message is HoldOffer)
        {
            alone.NoteActivity();
        }

        return (Tamper is null ? message : Tamper(message)) is { } sent ? injector.Tamper(from, sent) : null;
    }

    public void Delivering(StreamEnd at, object message)
    {
        switches.GetValueOrDefault(at.Owner)?.Delivering(message);
        if (trace is not null && message is Commit or ReleaseOrder or HoldOffer)
        {
            Trace($"{at.Far.Owner.Name} > {at.Owner.Name}: {message}");
        }
    }

    public void Saved(SimulatedAgent agent, AgentMemory memory) => switches[agent].Saved(memory);

    public void Switching(SimulatedAgent agent, SwitchAction action)
    {
        Switches++;
        Fingerprint = SeededRandom.Hash(Fingerprint ^ (ulong)NowMs, action.Device.Id);
        Trace($"{agent.Name} switches {action.Device.Id} {(action.IsOn ? "on" : "off")}: {action.Cause}");
        switches[agent].Switching(action);
        if (action.Cause == SwitchCause.Hold)
        {
            alone.SwitchingForHold(agent, action.Device);
        }
    }

    public void Switched(SimulatedAgent agent) => power.CheckStatus();

    public void Started(Process process) => Trace($"{process.Name} starts");

    public void Crashed(Process process)
    {
        Trace($"{process.Name} crashes");
        switches.GetValueOrDefault(process)?.Crashed();
    }

    private void CarriedOut(Effect effect)
    {
        if (effect is DispatchChanged { Dispatch: { Phase: DispatchPhase.Committing, Origin: DispatchRequest { HoldMs: > 0 } request } })
        {
            alone.EndsAtMs = NowMs + request.HoldMs;
        }
        else if (effect is DispatchAnswered { Dispatch: var entry })
        {
            lastEnded = entry;
        }
    }

    private void Check()
    {
        power.CheckStatus();
        foreach (var checker in switches.Values)
        {
            checker.CheckLeaseEnd();
        }
    }

    private void Dispatch(DispatchRequest request)
    {
        Trace($"the operator: a target of {request.TargetKw} kW for {request.HoldMs} ms");
        Mesh.Dispatcher.Handle(new DispatchAsked(request, Origin: request));
        Mesh.Scheduler.RunUntil(() => ReferenceEquals(lastEnded?.Origin, request), NowMs + request.EffectiveTimeoutMs);
    }

    /// <summary>Returns a check for each island that there will be once the faults are over.</summary>
    private List<Func<string?>> Disturb(double targetKw)
    {
        var missKw = targetKw - PowerKw;
        var isCut = random.Next(3) == 0;
        if (isCut)
        {
            var near = Mesh.Agents.Where(_ => random.Next(2) == 0).ToList();
            Cut(near, Mesh.Agents.Except(near));
        }

        var checks = Islands().ConvertAll(island =>
        {
            var shareKw = island.Sum(agent => agent.TruePowerKw);
            return (Func<string?>)(() => alone.Unkept(island, shareKw + Math.Min(0, missKw), shareKw + Math.Max(0, missKw)));
        });

        alone.IsUndisturbed = false;
        injector.IsActive = !isCut;
        Schedule(isCut ? 0 : random.Next(5), injector.Strike);
        Schedule(1 + random.Next(scenario.Devices.Count), DropOut);
        Wait(TroublesForMs);
        injector.IsActive = false;
        return checks;
    }

    private void DropOut()
    {
        var agent = Mesh.Agents[random.Next(Mesh.Agents.Count)];
        var device = agent.Devices[random.Next(agent.Devices.Count)];
        if (agent is { IsUp: true, IsPaused: false, CrashCountdown: null })
        {
            troubles++;
            var isAvailable = !agent.Available.Contains(device);
            Trace($"{device.Id} {(isAvailable ? "comes back" : "drops out")}");
            agent.SetAvailable(device.Id, isAvailable);
        }
    }

    /// <summary>The dispatcher must leave the power about as near the target as the agents had it.</summary>
    private void TakeOver(double targetKw)
    {
        var missKw = Math.Abs(PowerKw - targetKw);
        lastEnded = null;
        Mesh.Cuts.Clear();
        Mesh.Dispatcher.Start();
        WaitUntil(() => lastEnded?.Result is null ? "the dispatcher does not take the hold over" : alone.Unrecorded(), TakeoverMs);
        alone.Forbid(Mesh.Agents, "the dispatcher was back");
        if (Math.Abs(PowerKw - targetKw) > missKw + scenario.Devices.Max(device => Math.Abs(device.PowerKw)))
        {
            BrokenPromiseException.Throw(Promise.HoldsAlone, $"the dispatcher's return moved the power to {PowerKw} kW");
        }
    }

    private void EndFromAfar(Ending ending)
    {
        var reached = Mesh.Agents.Where(_ => random.Next(3) == 0).DefaultIfEmpty(Mesh.Agents[0]).ToList();
        Cut([Mesh.Dispatcher], Mesh.Agents.Except(reached));
        Mesh.Dispatcher.Start();
        Wait(1000 + random.Next(4000));
        if (ending == Ending.Release)
        {
            Trace("the operator releases the fleet");
            Mesh.Dispatcher.Handle(new ReleaseAsked("the operator", Origin: null));
        }
        else
        {
            Dispatch(new DispatchRequest(scenario.DrawTargetKw(random)));
            reached.RemoveAll(agent => !lastEnded!.Result!.Shares.Any(share => share.Agent == agent.Name && share.TookPart));
        }

        // Those that only a neighbour can tell are as if the lease had ended, which it long has.
        var told = Islands().Where(island => island.Intersect(reached).Any()).SelectMany(island => island).ToList();
        Wait(SpreadingMs);
        alone.Forbid(told, "a neighbour could have told it that the hold was over");
        Wait(FaultScenario.FallingBackMs);
        foreach (var agent in told.Where(agent => ending == Ending.Release || !Mesh.CanTalk(agent, Mesh.Dispatcher)))
        {
            if (agent.Available.FirstOrDefault(device => device.Fallback == (agent.Relays[device.Id] ? Fallback.Off : Fallback.On)) is { } astray)
            {
                BrokenPromiseException.Throw(Promise.HoldsAlone, $"{astray.Id} has not fallen back, though its hold was ended");
            }
        }
    }

    /// <summary>The parts into which the cuts divide the graph of the first dispatch.</summary>
    private List<List<SimulatedAgent>> Islands()
    {
        var owners = scenario.Parts.SelectMany(part => part.Devices, (part, device) => (device.Id, part.Name)).ToDictionary();
        var names = Mesh.Agents.Select(agent => agent.Name).Order(StringComparer.Ordinal);
        var links = scenario.Options.Topology.Links([.. names], id => owners[id]);
        var islands = Mesh.Agents.ToDictionary(agent => agent.Name, agent => new List<SimulatedAgent> { agent });
        foreach (var link in links.Where(link => Mesh.CanTalk(Mesh.Agent(link.First), Mesh.Agent(link.Second))))
        {
            var joined = islands[link.First].Union(islands[link.Second]).ToList();
            joined.ForEach(agent => islands[agent.Name] = joined);
        }

        return [.. islands.Values.Distinct()];
    }

    private void Cut(IEnumerable<Process> near, IEnumerable<Process> far)
    {
        troubles++;
        Trace($"a cut sets {NamesOf(near)} apart from {NamesOf(far)}");
        Mesh.Cut(near, far);

        static string NamesOf(IEnumerable<Process> processes) => string.Join(", ", processes.Select(process => process.Name));
    }

    private void Schedule(int count, Action action)
    {
        for (var i = 0; i < count; i++)
        {
            Mesh.Scheduler.After(random.Next(TroublesForMs), action);
        }
    }

    private void Wait(long forMs) => Mesh.Scheduler.RunUntil(() => false, NowMs + Math.Max(0, forMs));

    private void WaitUntil(Func<string?> findLack, long forMs) => Mesh.Scheduler.WaitUntil(findLack, NowMs + forMs, Promise.HoldsAlone);

    private void Trace(string text) => trace?.Invoke($"{NowMs,6} {text}");
}
