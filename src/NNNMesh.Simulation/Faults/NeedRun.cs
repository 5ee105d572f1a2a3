using NNNMesh.Core.Fleets;
using NNNMesh.Core.Mesh;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.Dispatching;
using NNNMesh.Core.Mesh.Messages;
using NNNMesh.Core.Mesh.Needs;
using NNNMesh.Core.Randomness;
using NNNMesh.Simulation.Checks;
using NNNMesh.Simulation.Network;
using NNNMesh.Simulation.Relays;

namespace NNNMesh.Simulation.Faults;

/// <summary>
/// The fourth part of a seeded run: a fleet with needs and stores, under targets that would starve them, with the network's
/// faults, wrong clocks and silent sensors. In some runs no dispatcher ever starts.
/// </summary>
internal sealed class NeedRun : IMeshObserver
{
    private const int StartMs = 1500;
    private const int LongestTroubleMs = 6000;
    private const long SensorTimeoutMs = 2000;
    private const long WrongClockMs = 7_200_000;

    /// <summary>After a fault, agents must reconnect and a stalled run must end before room on the fuse moves again.</summary>
    private const long RecoveryMs = 6000;

    private static readonly RelayTiming Timing = new(ConfirmMs: 1000, SettleMs: 500, PollMs: 500) { RestMs = 1000, CacheMs = 0 };

    private readonly SeededRandom random;
    private readonly Action<string>? trace;
    private readonly NeedScenario scenario;
    private readonly FaultInjector injector;
    private readonly Dictionary<string, NeedWatch> watches = [];
    private readonly Dictionary<Process, long> lastOverrides = [];
    private int troubles;

    public NeedRun(ulong seed, Action<string>? trace)
    {
        random = new SeededRandom(SeededRandom.Hash(seed, "needs"));
        this.trace = trace;
        scenario = NeedScenario.Draw(random);
        var parts = FleetSplit.Split(scenario.Devices, scenario.AgentCount, scenario.Circuits, scenario.Needs);
        var options = new CoordinatorOptions
        {
            Timing = new MeshTiming(LeaseMs: 3000, StaggerMs: 2000),
            ExpectedAgents = parts.Count,
            StartupMs = StartMs,
        };
        Mesh = new SimulatedMesh(parts, options)
        {
            NewDriver = scenario.Troubles is { } relays ? own => new ModelDriver(own, relays, Timing, seed) : null,
            NeedSettings = new NeedSettings { SensorTimeoutMs = SensorTimeoutMs },
            Observer = this,
        };
        injector = new FaultInjector(Mesh, random) { IsActive = false };
        Mesh.Dispatcher.CarriedOut += injector.CarriedOut;
        foreach (var agent in Mesh.Agents)
        {
            foreach (var device in agent.Devices)
            {
                watches[device.Id] = new NeedWatch(device, agent, scenario, SensorTimeoutMs);
            }
        }
    }

    public SimulatedMesh Mesh { get; }

    /// <summary>Lets a test see each message as it is sent, and send another in its place.</summary>
    public Func<object, object>? Tamper { get; set; }

    public int Faults => injector.Count + troubles;

    public int Switches { get; private set; }

    public ulong Fingerprint { get; private set; }

    public long NowMs => Mesh.Scheduler.NowMs;

    private bool HasFuse => scenario.Circuits.Count > 0;

    public void Run()
    {
        Describe();
        var hasDispatcher = HasFuse || random.Next(5) > 0;
        foreach (var process in Mesh.Processes.Where(process => hasDispatcher || process is SimulatedAgent))
        {
            process.Start();
        }

        Mesh.Scheduler.Every(MeshTiming.TickMs, MeshTiming.TickMs, Tick);
        Mesh.Scheduler.After(StartMs, () => injector.IsActive = true);
        Schedule(random.Next(6), injector.Strike);
        Schedule(random.Next(3) * random.Next(12), Operate);
        Schedule(random.Next(2) * random.Next(3), SetClock);
        Schedule(scenario.Stores.Length * random.Next(2), SilenceSensor);
        Mesh.Scheduler.RunUntil(() => false, NeedScenario.LastDeadlineMs + LongestTroubleMs);
    }

    public void Opened(StreamEnd stream) => injector.Replay(stream);

    public object? Sending(StreamEnd from, object message) => injector.Tamper(from, Tamper?.Invoke(message) ?? message);

    public void Delivering(StreamEnd at, object message)
    {
        if (message is OverrideOrder order && order.Sequence > lastOverrides.GetValueOrDefault(at.Owner))
        {
            lastOverrides[at.Owner] = order.Sequence;
            watches[order.DeviceId].Overridden(order, NowMs);
        }

        if (trace is not null && message is Commit or ReleaseOrder or OverrideOrder or AllowanceOrder or StatusReport)
        {
            var text = message is StatusReport report ? string.Join(" / ", report.Status.Flags) : $"{message}";
            Trace($"{at.Far.Owner.Name} > {at.Owner.Name}: {text}");
        }
    }

    public void Saved(SimulatedAgent agent, AgentMemory memory) => WatchesOf(agent).ForEach(watch => watch.Saved());

    public void Switching(SimulatedAgent agent, SwitchAction action)
    {
        Switches++;
        Fingerprint = SeededRandom.Hash(Fingerprint ^ (ulong)NowMs, action.Device.Id);
        Trace($"{agent.Name} switches {action.Device.Id} {(action.IsOn ? "on" : "off")}: {action.Cause}");
        watches[action.Device.Id].Switching(action, NowMs);
    }

    public void Started(Process process)
    {
        Trace($"{process.Name} starts");
        WatchesOf(process).ForEach(watch => watch.Started(NowMs));
    }

    public void Crashed(Process process) => Trace($"{process.Name} crashes");

    private List<NeedWatch> WatchesOf(Process agent) => [.. watches.Values.Where(watch => watch.Agent == agent)];

    private void Describe()
    {
        object[] rows = trace is null ? [] : [.. scenario.Circuits.Circuits, .. scenario.Devices, .. scenario.Needs.Needs, .. scenario.Needs.Stores];
        Array.ForEach(rows, row => Trace($"{row}"));
    }

    private void Tick()
    {
        foreach (var store in scenario.Stores)
        {
            var watch = watches[store.Store.DeviceId];
            store.Advance(watch.IsOn, MeshTiming.TickMs);
            if (!store.IsSilent && watch.Agent is { Node: { } node, IsPaused: false })
            {
                node.HearSensor(watch.DeviceId, store.Reading, watch.Agent.Now);
            }
        }

        if (HasFuse && watches.Values.Sum(watch => watch.IsOn ? watch.DrawKw : 0) > scenario.Circuits[0].MaxKw)
        {
            BrokenPromiseException.Throw(Promise.KeepsCircuits, "the fuse is overloaded");
        }

        var isTroubled = NowMs < StartMs || (injector.Count > 0 && NowMs < injector.QuietFromMs + RecoveryMs);
        var lacksRoom = HasFuse && (isTroubled || watches.Values.Any(watch => watch.HoldsRoom(NowMs)));
        foreach (var watch in watches.Values)
        {
            watch.Check(lacksRoom, Timing.SettleMs, NowMs);
        }
    }

    private void Schedule(int count, Action action)
    {
        for (var i = 0; i < count; i++)
        {
            Mesh.Scheduler.After(StartMs + random.Next(NeedScenario.LastDeadlineMs - StartMs), action);
        }
    }

    private void Operate()
    {
        var device = scenario.Devices[random.Next(scenario.Devices.Length)];
        var targetKw = random.Next(2) * scenario.Devices.Sum(each => random.Uniform(0, 1.5) * each.PowerKw);
        var request = new DispatchRequest(targetKw) { TimeoutMs = 4000, Warm = random.Next(2) == 0 };
        CoordinatorEvent asked = random.Next(10) switch
        {
            0 => new ReleaseAsked("the operator", Origin: null),
            1 => new OverrideAsked(device.Id, (DeviceMode)random.Next(3), 1 + random.Next(LongestTroubleMs)),
            2 => new DispatchAsked(request with { HoldMs = 1 + random.Next(NeedScenario.LastDeadlineMs) }, Origin: null),
            _ => new DispatchAsked(request, Origin: null),
        };
        if (Mesh.Dispatcher is { IsUp: true, IsPaused: false })
        {
            Trace($"the operator: {(asked is DispatchAsked ? $"a target of {targetKw:0.0} kW" : asked)}");
            Mesh.Dispatcher.Handle(asked);
        }
    }

    private void SetClock()
    {
        troubles++;
        var agent = Mesh.Agents[random.Next(Mesh.Agents.Count)];
        Set(random.Next(2) == 0 ? WrongClockMs : -WrongClockMs);
        Mesh.Scheduler.After(random.Next(LongestTroubleMs), () => Set(0));

        void Set(long errorMs)
        {
            Trace($"the clock of {agent.Name} is {errorMs} ms ahead");
            agent.SetClock(errorMs);
        }
    }

    private void SilenceSensor()
    {
        troubles++;
        var store = scenario.Stores[random.Next(scenario.Stores.Length)];
        Trace($"the sensor of {store.Store.DeviceId} falls silent");
        store.IsSilent = true;
        Mesh.Scheduler.After(random.Next(LongestTroubleMs), () => store.IsSilent = false);
    }

    private void Trace(string text) => trace?.Invoke($"{NowMs,6} {text.TrimEnd()}");
}
