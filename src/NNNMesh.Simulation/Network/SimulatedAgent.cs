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
    private AgentMemory? disk;
    private Dictionary<string, bool>? relays;
    private ulong boots;

    public AgentNode? Node { get; private set; }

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

    public void SetPeers(IReadOnlyList<Peer> peers) => this.peers = peers;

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
        if (control is null && CanCall(Mesh.Dispatcher))
        {
            control = StreamEnd.Open(Mesh, this, Mesh.Dispatcher);
            Node.Connected(Now);
            Mesh.Observer?.Opened(control);
        }

        foreach (var unwanted in links.Keys.Where(peer => !Wants(peer)).Order(StringComparer.Ordinal).ToList())
        {
            DropLink(unwanted);
        }

        foreach (var peer in peers.Where(peer => string.CompareOrdinal(Name, peer.Name) < 0 && !links.ContainsKey(peer.Name)))
        {
            if (Mesh.Agent(peer.Name) is var callee && CanCall(callee) && callee.Address == peer.Address && callee.Wants(Name))
            {
                var stream = StreamEnd.Open(Mesh, this, callee);
                callee.Guard(() => callee.AddLink(stream.Far));
                AddLink(stream);
                Mesh.Observer?.Opened(stream);
            }
        }
    }

    protected override void Forget()
    {
        Node = null;
        control = null;
        peers = [];
        links.Clear();
    }

    private bool CanCall(Process callee) => callee.IsUp && !callee.IsPaused && Mesh.CanTalk(this, callee);

    private bool Wants(string peer) => peers.Any(wanted => wanted.Name == peer);

    private void AddLink(StreamEnd stream)
    {
        DropLink(stream.Far.Owner.Name);
        links[stream.Far.Owner.Name] = stream;
        Node!.LinkChanged(stream.Far.Owner.Name, isUp: true, Now);
    }

    private void DropLink(string peer)
    {
        if (links.Remove(peer, out var stream))
        {
            stream.Close();
            Node!.LinkChanged(peer, isUp: false, Now);
        }
    }
}
