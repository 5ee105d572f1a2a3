using NNNMesh.Core.Fleets;
using NNNMesh.Core.Mesh;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.Dispatching;
using NNNMesh.Core.Randomness;
using NNNMesh.Simulation.Checks;
using NNNMesh.Simulation.Network;
using NNNMesh.Simulation.Relays;

namespace NNNMesh.Simulation.Faults;

/// <summary>The second part of a seeded run: the network is sound, and the relays and loads are troublesome.</summary>
internal sealed class RelayRun
{
    private const int TroublesForMs = 30_000;
    private const int LongestOutageMs = 8000;
    private const int LongestOverrideMs = 8000;
    private const int MaxDevices = 5;
    private const string Operator = "the operator";

    /// <summary>Time for the last outage, override and press to end, and for each to be noticed and put right.</summary>
    private const int SettlingMs = 40_000;

    private static readonly RelayTiming Timing = new(ConfirmMs: 1500, SettleMs: 1500, PollMs: 2000)
    {
        ButtonMs = 6000,
        RestMs = 3000,
        CacheMs = 4000,
    };

    private readonly SeededRandom random;
    private readonly Action<string>? trace;
    private readonly Device[] devices;
    private readonly SimulatedMesh mesh;
    private readonly RelayChecker checker;
    private readonly Dictionary<string, DeviceFlags> tracedFlags = [];

    public RelayRun(ulong seed, Action<string>? trace)
    {
        random = new SeededRandom(SeededRandom.Hash(seed, "relays"));
        this.trace = trace;
        devices = [.. FleetFamily.Homes.Generate(2 + random.Next(MaxDevices - 1), random.NextBits()).Devices.Select(WithRules)];
        var parts = FleetSplit.Split(devices, agentCount: 1 + random.Next(2));
        var options = new CoordinatorOptions { Timing = new MeshTiming(StaggerMs: 2000), ExpectedAgents = parts.Count };
        var troubles = DrawTroubles();
        var timing = Timing with { FailsafeMs = random.Next(4) == 0 ? 6000 : 0 };
        mesh = new SimulatedMesh(parts, options) { NewDriver = own => new ModelDriver(own, troubles, timing, seed) { Passes = Passes } };
        mesh.Observer = checker = new RelayChecker(mesh);
    }

    /// <summary>Lets a test take requests out of the agents' hands.</summary>
    public Func<RelayRequest, bool>? Drops { get; set; }

    public int Faults { get; private set; }

    public int Switches { get; private set; }

    public ulong Fingerprint { get; private set; }

    public long NowMs => mesh.Scheduler.NowMs;

    private IEnumerable<ModelRelay> Relays => mesh.Agents.SelectMany(agent => agent.Driver!.Relays.Values);

    public void Run()
    {
        foreach (var process in mesh.Processes)
        {
            process.Start();
        }

        foreach (var device in devices)
        {
            RelayOf(device).OnSwitch = (isOn, _) => Switched(device, isOn);
            Trace($"{device.Id}: mode {device.Mode}, fallback {device.Fallback}, {device.MinOnSeconds:0.0} s on, {device.MinOffSeconds:0.0} s off");
        }

        if (trace is not null)
        {
            mesh.Scheduler.Every(MeshTiming.TickMs, 0, TraceFlags);
        }

        Schedule(6 + random.Next(12), Operate);
        Schedule(random.Next(6), Strike);
        mesh.Scheduler.RunUntil(() => false, TroublesForMs);

        Trace("the troubles stop");
        foreach (var relay in Relays)
        {
            relay.Troubles = new RelayTroubles { MeterPeriodMs = relay.Troubles.MeterPeriodMs };
        }

        mesh.Scheduler.RunUntil(() => false, TroublesForMs + SettlingMs);
        checker.CheckSettled();
    }

    private Device WithRules(Device device) => device with
    {
        IsOn = random.Next(2) == 0,
        Fallback = (Fallback)random.Next(3),
        Mode = random.Next(4) == 0 ? (DeviceMode)random.Next(3) : DeviceMode.Auto,
        MinOnSeconds = random.Next(2) * random.Uniform(0, 4),
        MinOffSeconds = random.Next(2) * random.Uniform(0, 4),
    };

    private RelayTroubles DrawTroubles()
    {
        double Sometimes(double most) => random.Next(2) * random.Uniform(0, most);
        return new RelayTroubles
        {
            LostShare = Sometimes(0.5),
            LateShare = Sometimes(0.5),
            MostLateMs = 3000,
            ClosingMs = (long)Sometimes(1000),
            RebootsPerHour = Sometimes(150),
            TripsPerHour = Sometimes(60),
            WeldsPerHour = Sometimes(30),
            PressesPerHour = Sometimes(100),
            LeastDrawShare = 1 - Sometimes(0.4),
            CutOutShare = Sometimes(0.5),
            ThermostatCycleMs = 20_000,
            MeterPeriodMs = (long)Sometimes(Timing.SettleMs),
        };
    }

    private void Schedule(int count, Action<Device> action)
    {
        for (var i = 0; i < count; i++)
        {
            var device = devices[random.Next(devices.Length)];
            mesh.Scheduler.At(1000 + random.Next(TroublesForMs - 1000), () => action(device));
        }
    }

    private void Operate(Device device)
    {
        CoordinatorEvent request = random.Next(10) switch
        {
            0 => new ReleaseAsked(Operator, Origin: null),
            1 => new ClearFaultAsked(device.Id),
            2 => new OverrideAsked(device.Id, (DeviceMode)random.Next(3), DurationMs: null),
            3 => new OverrideAsked(device.Id, (DeviceMode)random.Next(3), 1 + random.Next(LongestOverrideMs)),
            _ => new DispatchAsked(NewRequest(), Origin: null),
        };
        Trace($"{Operator}: {(request is DispatchAsked asked ? $"a target of {asked.Request.TargetKw:0.0} kW" : request)}");
        mesh.Dispatcher.Handle(request);
    }

    private DispatchRequest NewRequest() =>
        new(devices.Sum(device => random.NextDouble() * device.PowerKw)) { Gamma = 10, Warm = true, TimeoutMs = 3000 };

    /// <summary>Half of a relay's troubles outlast the run, and must then be named.</summary>
    private void Strike(Device device)
    {
        Faults++;
        var relay = RelayOf(device);
        var lengthMs = random.Next(LongestOutageMs);
        var endsAfterMs = random.Next(2) == 0 ? lengthMs : 2 * (TroublesForMs + SettlingMs);
        switch (random.Next(5))
        {
            case 0:
                Trace($"{device.Id} is deaf for {endsAfterMs} ms");
                relay.IsDeaf = true;
                mesh.Scheduler.After(endsAfterMs, () => relay.IsDeaf = false);
                break;
            case 1:
                Trace($"{device.Id} is jammed for {endsAfterMs} ms");
                relay.IsJammed = true;
                mesh.Scheduler.After(endsAfterMs, () => relay.IsJammed = false);
                break;
            case 2:
                Trace($"{device.Id} loses its mains for {endsAfterMs} ms");
                relay.LoseMains(endsAfterMs, comesUpOn: random.Next(2) == 0);
                break;
            default:
                Restart(AgentOf(device), lengthMs);
                break;
        }
    }

    private void Restart(SimulatedAgent agent, long afterMs)
    {
        if (agent.IsUp)
        {
            Trace($"{agent.Name} is down for {afterMs} ms");
            agent.Crash();
            mesh.Scheduler.After(afterMs, agent.Start);
        }
    }

    private bool Passes(Device device, RelayRequest request)
    {
        if (trace is not null && request.Action is RelayAction.SwitchOn or RelayAction.SwitchOff)
        {
            Trace($"{device.Id} is sent {request.Action}");
        }

        return Drops?.Invoke(request) != true;
    }

    private void TraceFlags()
    {
        foreach (var agent in mesh.Agents.Where(agent => agent.IsUp))
        {
            foreach (var device in agent.Devices)
            {
                var flags = agent.Node!.FlagsOf(device.Id, agent.Now);
                if (tracedFlags.GetValueOrDefault(device.Id) != flags)
                {
                    tracedFlags[device.Id] = flags;
                    Trace($"{device.Id} is held to be {flags}");
                }
            }
        }
    }

    private void Switched(Device device, bool isOn)
    {
        var relay = RelayOf(device);
        Switches++;
        Fingerprint = SeededRandom.Hash(Fingerprint ^ (ulong)NowMs, device.Id);
        Trace($"{device.Id} goes {(isOn ? "on" : "off")}{(relay.IsObeying ? "" : " by itself")}");
        checker.Moved(device, relay);
    }

    private SimulatedAgent AgentOf(Device device) => mesh.Agents.First(agent => agent.Devices.Contains(device));

    private ModelRelay RelayOf(Device device) => AgentOf(device).Driver!.Relays[device.Id];

    private void Trace(string text) => trace?.Invoke($"{NowMs,6} {text}");
}
