using NNNMesh.Core.Fleets;
using NNNMesh.Core.Mesh;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.Dispatching;
using NNNMesh.Core.Mesh.Fleet;
using NNNMesh.Core.Mesh.History;
using NNNMesh.Core.Mesh.Messages;
using NNNMesh.Core.Randomness;
using NNNMesh.Simulation.Checks;
using NNNMesh.Simulation.Network;
using NNNMesh.Simulation.Relays;

namespace NNNMesh.Simulation.Faults;

/// <summary>
/// The third part of a seeded run: a fleet on circuits, with slow relays, restless base loads and the network's faults.
/// </summary>
internal sealed class CircuitRun : IMeshObserver
{
    private const int StartMs = 1500;
    private const int FaultsForMs = 25_000;
    private const int LongestTroubleMs = 8000;
    private const long PollMs = 500;
    private const string Operator = "the operator";

    /// <summary>Time for the last press, override, distrust and rest to end.</summary>
    private const int SettlingMs = 20_000;
    private const long HealingMs = FaultInjector.LongestFaultMs + Penalty.LongestMs + 15_000;

    /// <summary>A relay has time to confirm the slowest command, as the promise needs.</summary>
    private static readonly RelayTiming Timing = new((2 * CircuitScenario.SlowestMs) + 500, SettleMs: 1500, PollMs: 2000)
    {
        ButtonMs = 5000,
        RestMs = 1000,
        CacheMs = 4000,
    };

    private readonly SeededRandom random;
    private readonly Action<string>? trace;
    private readonly CircuitScenario scenario;
    private readonly FaultInjector injector;
    private readonly ModelMeters meters;
    private readonly CircuitChecker checker;
    private DispatchEntry? lastAnswer;
    private int troubles;

    public CircuitRun(ulong seed, Action<string>? trace)
    {
        random = new SeededRandom(SeededRandom.Hash(seed, "circuits"));
        this.trace = trace;
        scenario = CircuitScenario.Draw(random);
        var parts = FleetSplit.Split(scenario.Devices, scenario.AgentCount, scenario.Circuits);
        var options = new CoordinatorOptions
        {
            Timing = new MeshTiming(LeaseMs: 3000, StaggerMs: 2000),
            ExpectedAgents = parts.Count,
            StartupMs = StartMs,
        };
        Mesh = new SimulatedMesh(parts, options)
        {
            NewDriver = own => new ModelDriver(own, scenario.Troubles, Timing, seed) { Passes = Passes },
            MeterTimeoutMs = 3000,
            Observer = this,
        };
        injector = new FaultInjector(Mesh, random) { IsActive = false };
        meters = new ModelMeters(Mesh, scenario.Circuits);

        // A command may be repeated until it is overdue, and the last repeat may take as long again.
        checker = new CircuitChecker(Mesh, scenario.Circuits, meters, hindsightMs: 2 * Timing.ConfirmMs);
        Mesh.Dispatcher.CarriedOut += CarriedOut;
    }

    public SimulatedMesh Mesh { get; }

    /// <summary>Lets a test see each message as it is sent, and send another in its place.</summary>
    public Func<StreamEnd, object, object>? Tamper { get; set; }

    public int Faults => injector.Count + troubles;

    public int Switches { get; private set; }

    public ulong Fingerprint { get; private set; }

    public long NowMs => Mesh.Scheduler.NowMs;

    private IEnumerable<ModelRelay> Relays => Mesh.Agents.SelectMany(agent => agent.Driver!.Relays.Values);

    public void Run()
    {
        Start();
        Suffer();
        Heal();
        if (!scenario.HasGenerators)
        {
            DispatchOnWholeMesh();
        }
    }

    public void Opened(StreamEnd stream) => injector.Replay(stream);

    public object? Sending(StreamEnd from, object message) => injector.Tamper(from, Tamper?.Invoke(from, message) ?? message);

    public void Delivering(StreamEnd at, object message)
    {
        if (trace is not null && Describe(message) is { } text)
        {
            Trace($"{at.Far.Owner.Name} > {at.Owner.Name}: {text}");
        }
    }

    public void Switching(SimulatedAgent agent, SwitchAction action) =>
        Trace($"{agent.Name} commands {action.Device.Id} {(action.IsOn ? "on" : "off")}: {action.Cause}");

    public void Started(Process process) => Trace($"{process.Name} starts");

    public void Crashed(Process process)
    {
        Trace($"{process.Name} crashes");
        meters.Crashed(process);
    }

    private static string? Describe(object message) => message switch
    {
        Commit or ReleaseOrder or OverrideOrder => $"{message}",
        AllowanceOrder order => $"allows {string.Join(", ", order.Shared.Select(Describe))}",
        StatusReport report => string.Join(" / ", report.Status.Flags),
        Acknowledgement report => $"acknowledges {string.Join(" / ", report.Status.Flags)}",
        _ => null,
    };

    private static string Describe(Allowance allowance) =>
        $"{allowance.AllowedKw.LowKw:G4} to {allowance.AllowedKw.HighKw:G4} kW on {allowance.Circuit}";

    /// <summary>
    /// An agent that the dispatcher has never heard of is beyond any allowance, so all register before the faults begin.
    /// </summary>
    private void Start()
    {
        foreach (var circuit in scenario.Circuits.Circuits)
        {
            var limits = $"{circuit.MinKw} to {circuit.MaxKw} kW";
            Trace($"{circuit.Id} under {circuit.Parent}: {limits}, base {circuit.BaseKw} {circuit.Meter}");
        }

        foreach (var process in Mesh.Processes)
        {
            process.Start();
        }

        foreach (var (agent, device) in Mesh.Agents.SelectMany(agent => agent.Devices.Select(device => (agent, device))))
        {
            var relay = agent.Driver!.Relays[device.Id];
            relay.OnSwitch = (_, _) => Moved(agent, device, relay);
            var rules = $"mode {device.Mode}, fallback {device.Fallback}";
            Trace($"{device.Id} of {agent.Name}: {device.PowerKw} kW on {device.Circuit}, {rules}");
        }

        Mesh.Scheduler.Every(ModelMeters.PeriodMs, 0, meters.Publish);
        Mesh.Scheduler.Every(MeshTiming.TickMs, 0, checker.NoteBases);
        Wait(StartMs);
    }

    private void Suffer()
    {
        injector.IsActive = true;
        Schedule(random.Next(8), injector.Strike);
        Schedule(random.Next(3), CutOff);
        Schedule(8 + random.Next(12), Operate);
        Schedule(random.Next(3), TroubleRelay);
        Schedule(scenario.Circuits.Metered.Count * random.Next(6), MoveBase);
        Wait(FaultsForMs);
        injector.IsActive = false;
        foreach (var relay in Relays)
        {
            relay.Troubles = new RelayTroubles { ClosingMs = relay.Troubles.ClosingMs };
        }
    }

    private void Heal()
    {
        Wait(LongestTroubleMs + SettlingMs);
        for (var limitMs = NowMs + HealingMs; !Mesh.IsWhole(); Wait(PollMs))
        {
            if (NowMs > limitMs)
            {
                BrokenPromiseException.Throw(Promise.Heals, "the mesh is still not whole");
            }
        }
    }

    /// <summary>
    /// A guard that let nothing run would overload nothing. So each relay must end as a last dispatch decides.
    /// </summary>
    private void DispatchOnWholeMesh()
    {
        foreach (var device in scenario.Devices)
        {
            Mesh.Dispatcher.Handle(new OverrideAsked(device.Id, DeviceMode.Auto, DurationMs: null));
        }

        Wait(2 * Timing.ConfirmMs);
        lastAnswer = null;
        Mesh.Dispatcher.Handle(new DispatchAsked(NewRequest() with { TimeoutMs = 20_000 }, Origin: this));
        Mesh.Scheduler.RunUntil(() => lastAnswer is not null, NowMs + 20_000);
        Wait(Timing.ConfirmMs);
        if (lastAnswer?.Result is not { } result || result.Shares.Any(share => share.Outcome != ShareOutcome.Acknowledged))
        {
            throw new BrokenPromiseException(Promise.Heals, "the first dispatch after the faults did not reach every agent");
        }

        foreach (var share in result.Shares)
        {
            var relays = Mesh.Agent(share.Agent).Driver!.Relays;
            if (share.Ids.Where((id, i) => relays[id].IsOn != share.IsOn(i)).FirstOrDefault() is { } astray)
            {
                BrokenPromiseException.Throw(Promise.Converges, $"the relay of {astray} is not as {lastAnswer.Id} decided");
            }
        }

        checker.CheckShed();
    }

    private void Wait(long durationMs) => Mesh.Scheduler.RunUntil(() => false, NowMs + durationMs);

    private void Schedule(int count, Action action)
    {
        for (var i = 0; i < count; i++)
        {
            Mesh.Scheduler.After(random.Next(FaultsForMs), action);
        }
    }

    private void Operate()
    {
        var device = scenario.Devices[random.Next(scenario.Devices.Length)];
        CoordinatorEvent request = random.Next(12) switch
        {
            0 => new ReleaseAsked(Operator, Origin: null),
            1 or 2 or 3 => new OverrideAsked(device.Id, (DeviceMode)random.Next(3), 1 + random.Next(LongestTroubleMs)),
            4 => new DispatchAsked(NewRequest() with { HoldMs = 1 + random.Next(10_000) }, Origin: null),
            _ => new DispatchAsked(NewRequest() with { Warm = random.Next(4) > 0 }, Origin: null),
        };
        if (Mesh.Dispatcher is { IsUp: true, IsPaused: false })
        {
            Trace($"{Operator}: {(request is DispatchAsked asked ? $"a target of {asked.Request.TargetKw:0.0} kW" : request)}");
            Mesh.Dispatcher.Handle(request);
        }
    }

    private DispatchRequest NewRequest() =>
        new(scenario.Devices.Sum(device => random.Uniform(0, 1.3) * device.PowerKw)) { Gamma = 10, TimeoutMs = 4000 };

    private bool Passes(Device device, RelayRequest request)
    {
        if (request is { Action: RelayAction.SwitchOn or RelayAction.SwitchOff, IsRepeat: false })
        {
            checker.Commanded(device, request.Action == RelayAction.SwitchOn);
        }

        return true;
    }

    /// <summary>
    /// An agent is on its own for long, while base loads move, and half of the time the dispatcher starts afresh.
    /// </summary>
    private void CutOff()
    {
        troubles++;
        var agent = Mesh.Agents[random.Next(Mesh.Agents.Count)];
        var cuts = Mesh.Processes.SelectMany(other => new (Process, Process)[] { (agent, other), (other, agent) }).ToList();
        Trace($"{agent.Name} is cut off");
        Mesh.Cuts.UnionWith(cuts);
        Mesh.Scheduler.After(random.Next(SettlingMs), () => Mesh.Cuts.ExceptWith(cuts));
        foreach (var _ in scenario.Circuits.Metered)
        {
            Mesh.Scheduler.After(random.Next(StartMs), MoveBase);
        }

        if (random.Next(2) == 0 && Mesh.Dispatcher is { IsUp: true, IsPaused: false } dispatcher)
        {
            dispatcher.Crash();
            dispatcher.Start();
        }
    }

    private void TroubleRelay()
    {
        troubles++;
        var relay = Relays.ElementAt(random.Next(scenario.Devices.Length));
        var isDeaf = random.Next(2) == 0;
        relay.IsDeaf |= isDeaf;
        relay.IsJammed |= !isDeaf;
        Mesh.Scheduler.After(random.Next(LongestTroubleMs), () =>
        {
            relay.IsDeaf = false;
            relay.IsJammed = false;
        });
    }

    private void MoveBase()
    {
        troubles++;
        var k = scenario.Circuits.Metered[random.Next(scenario.Circuits.Metered.Count)];
        meters.BaseKw[k] = Math.Round(random.Uniform(0, 0.8) * scenario.Circuits[k].MaxKw, 1);
        Trace($"the base load of {scenario.Circuits[k].Id} is {meters.BaseKw[k]} kW");
        if (random.Next(5) == 0)
        {
            meters.IsSilent[k] = true;
            Mesh.Scheduler.After(random.Next(LongestTroubleMs), () => meters.IsSilent[k] = false);
        }
    }

    private void CarriedOut(Effect effect)
    {
        injector.CarriedOut(effect);
        if (effect is DispatchAnswered { Dispatch: var entry })
        {
            Trace($"dispatcher answers {entry.Id} as {entry.Phase}. {entry.Reason}");
            lastAnswer = entry.Origin == this ? entry : lastAnswer;
        }
    }

    private void Moved(SimulatedAgent agent, Device device, ModelRelay relay)
    {
        Switches++;
        Fingerprint = SeededRandom.Hash(Fingerprint ^ (ulong)NowMs, device.Id);
        Trace($"{device.Id} goes {(relay.IsOn ? "on" : "off")}{(relay.IsObeying ? "" : " by itself")}");
        checker.Moved(agent, device, relay);
    }

    private void Trace(string text) => trace?.Invoke($"{NowMs,6} {text.TrimEnd()}");
}
