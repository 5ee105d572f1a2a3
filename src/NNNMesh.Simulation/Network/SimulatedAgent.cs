using NNNMesh.Core.Circuits;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Mesh.Agents;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.Messages;
using NNNMesh.Core.Needs;
using NNNMesh.Core.Randomness;
using NNNMesh.Simulation.Relays;

namespace NNNMesh.Simulation.Network;

/// <summary>Hosts the production <see cref="AgentNode"/> as the agent service does, with its disk and its relays.</summary>
internal sealed class SimulatedAgent(string name, IReadOnlyList<Device> devices, SimulatedMesh mesh) : Process(name, mesh), IAgentOutput
{
    private readonly Dictionary<string, StreamEnd> links = [];
    private readonly HashSet<string> unavailable = [];
    private IReadOnlyList<Peer> peers = [];
    private StreamEnd? control;
    private SimulatedRoutes? routes;
    private AgentMemory? disk;
    private Dictionary<string, bool>? relays;
    private ulong boots;

    public AgentNode? Node { get; private set; }

    /// <summary>The one that its control stream goes to.</summary>
    public SimulatedDispatcher? Dispatcher => (SimulatedDispatcher?)control?.Far.Owner;

    public IReadOnlyList<Device> Devices => devices;

    public IEnumerable<Device> Available => unavailable.Count == 0 ? devices : devices.Where(device => !unavailable.Contains(device.Id));

    /// <summary>Those that it reads when it starts.</summary>
    public CircuitTree Circuits { get; set; } = CircuitTree.Empty;

    public NeedTable Needs { get; set; } = NeedTable.Empty;

    /// <summary>Lets a test change what is saved, and see that the simulator notices.</summary>
    public Func<AgentMemory, AgentMemory>? Distort { get; set; }

    /// <summary>How far its system's clock is ahead of the true time.</summary>
    public long ClockErrorMs { get; private set; }

    /// <summary>Its modelled relays, from its first start on. Null where they are perfect and switch at once.</summary>
    public ModelDriver? Driver { get; private set; }

    /// <summary>Each start is on a new address, as a pod's is.</summary>
    public string Address => Mesh.KeepsAddresses ? Name : $"{Name}:{boots}";

    public override bool IsUp => Node is not null;

    public AgentTime Now => new(Mesh.Scheduler.NowMs, Mesh.DeviceClockMs ?? Mesh.Scheduler.NowMs);

    public Dictionary<string, bool> Relays => relays ??= devices.ToDictionary(device => device.Id, device => device.IsOn);

    /// <summary>What the relays really draw, whatever the agent believes.</summary>
    public double TruePowerKw => Driver?.DrawKw ?? Available.Sum(device => Relays[device.Id] ? device.PowerKw : 0);

    public override void Start()
    {
        boots++;
        Driver ??= Mesh.NewDriver?.Invoke(devices);
        var bootSeed = SeededRandom.Hash(boots, Name);
        routes = Mesh.Hidden is null ? null : new SimulatedRoutes(this, Mesh, bootSeed);
        var gate = Mesh.NewCommitGate?.Invoke();
        Node = new AgentNode(
            Name, Address, devices, disk, bootSeed, this, Now, gate, Driver, Circuits, Mesh.MeterTimeoutMs, Needs, Mesh.NeedSettings);
        if (ClockErrorMs != 0)
        {
            Node.SetClock(ClockErrorMs, Now);
        }

        foreach (var device in disk is null || Driver is not null ? [] : devices)
        {
            Node.AdoptRelayState(device.Id, Relays[device.Id], Now);
        }

        Mesh.Observer?.Started(this);
    }

    /// <summary>An unavailable device draws nothing, whatever its relay does.</summary>
    public void SetAvailable(string deviceId, bool isAvailable)
    {
        _ = isAvailable ? unavailable.Remove(deviceId) : unavailable.Add(deviceId);
        Node!.SetAvailable(deviceId, isAvailable, Now);
    }

    public void SetClock(long errorMs)
    {
        ClockErrorMs = errorMs;
        Node?.SetClock(errorMs, Now);
    }

    /// <summary>Relays go on while their agent is down or paused.</summary>
    public void AdvanceRelays() => Driver?.Advance(IsPaused ? null : Node, Now);

    public override void OnMessage(StreamEnd stream, object message)
    {
        if (stream == control)
        {
            Node!.Receive((Order)message, Now);
        }
        else
        {
            Node!.Receive(stream.Far.Owner.Name, (NeighbourMessage)message, Now);
        }
    }

    public override void OnClosed(StreamEnd stream)
    {
        if (stream == control)
        {
            control = null;
            Node!.Disconnected();
        }
        else
        {
            DropLink(stream.Far.Owner.Name);
        }
    }

    public bool CanCall(Process callee) => callee.IsUp && !callee.IsPaused && Mesh.CanTalk(this, callee);

    public void Send(Report report)
    {
        MayCrash();
        control?.Send(report);
    }

    public int Send(string peer, NeighbourMessage message)
    {
        MayCrash();
        links.GetValueOrDefault(peer)?.Send(message);
        return 0;
    }

    public void SetPeers(IReadOnlyList<Peer> peers)
    {
        this.peers = peers;
        routes?.Assign(peers);
    }

    public void Reconnect()
    {
        control?.Close();
        control = null;
    }

    public void Save()
    {
        if (Mesh.Observer is { } observer)
        {
            MayCrash();
            var memory = Distort?.Invoke(Node!.Memory()) ?? Node!.Memory();
            disk = memory with
            {
                Devices = [.. memory.Devices],
                Needs = memory.Needs is { } needs ? needs with { Progress = [.. needs.Progress] } : null,
                RanSeconds = memory.RanSeconds?.ToArray(),
            };
            observer.Saved(this, disk);
        }
    }

    public void Switch(IReadOnlyList<SwitchAction> actions)
    {
        foreach (var action in actions)
        {
            MayCrash();
            Mesh.Observer?.Switching(this, action);
            Relays[action.Device.Id] = action.IsOn;
            Mesh.Observer?.Switched(this);
        }
    }

    protected override void OnTick()
    {
        Node!.Tick(Now);
        FollowLeader();
        foreach (var unwanted in links.Keys.Where(peer => !Wants(peer) || HasLostCarrier(peer)).Order(StringComparer.Ordinal).ToList())
        {
            DropLink(unwanted);
        }

        if (routes is not null)
        {
            routes.Advance(TryLink);
            return;
        }

        foreach (var peer in peers.Where(peer => PeerRoutes.SortsFirst(Name, peer.Name) && !links.ContainsKey(peer.Name)))
        {
            TryLink(peer, LinkRoute.Forward);
        }
    }

    protected override void Forget()
    {
        Node = null;
        control = null;
        peers = [];
        links.Clear();
    }

    private void FollowLeader()
    {
        var leader = Mesh.DispatcherFor is { } choose ? choose(this) : Mesh.Dispatcher;
        if (control is not null && leader is not null && leader != Dispatcher)
        {
            Reconnect();
            Node!.Disconnected();
        }

        if (control is null && leader?.Coordinator is not null && CanCall(leader))
        {
            control = StreamEnd.Open(Mesh, this, leader);
            Node!.Connected(Now);
            Mesh.Observer?.Opened(control);
        }
    }

    private bool TryLink(Peer peer, LinkRoute route)
    {
        var callee = Mesh.Agent(peer.Name);
        var via = route == LinkRoute.Carried ? Dispatcher : null;
        var isReached = via is null
            ? CanCall(callee) && callee.Address == peer.Address && Mesh.Hidden?.Contains(callee) != true
            : CanCall(via) && callee is { IsUp: true, IsPaused: false } && callee.Dispatcher == via && callee.CanCall(via);
        if (!isReached || !callee.Wants(Name) || callee.routes?.Admits(Name, route) == false)
        {
            return false;
        }

        var stream = StreamEnd.Open(Mesh, this, callee, via);
        callee.Guard(() => callee.AddLink(stream.Far, route));
        AddLink(stream, route);
        Mesh.Observer?.Opened(stream);
        return true;
    }

    private bool HasLostCarrier(string peer) => links[peer].Via is { } via && via != Dispatcher;

    private bool Wants(string peer) => peers.Any(wanted => wanted.Name == peer);

    private void AddLink(StreamEnd stream, LinkRoute route)
    {
        DropLink(stream.Far.Owner.Name);
        links[stream.Far.Owner.Name] = stream;
        routes?.Opened(stream.Far.Owner.Name, route);
        Node!.LinkChanged(stream.Far.Owner.Name, isUp: true, Now, isCarried: route == LinkRoute.Carried);
    }

    private void DropLink(string peer)
    {
        if (links.Remove(peer, out var stream))
        {
            stream.Close();
            routes?.Closed(peer);
            Node!.LinkChanged(peer, isUp: false, Now);
        }
    }
}
