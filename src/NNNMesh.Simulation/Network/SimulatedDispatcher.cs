using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.Dispatching;
using NNNMesh.Core.Mesh.Messages;

namespace NNNMesh.Simulation.Network;

/// <summary>A decision on the dispatcher's disk.</summary>
internal sealed class HistoryEntry(DispatchResult decision)
{
    public DispatchResult Result { get; set; } = decision;

    /// <summary>False after a crash means interrupted.</summary>
    public bool IsFinished { get; set; }

    /// <summary>The agents whose hello later showed that they had applied it.</summary>
    public HashSet<string> Reconciled { get; } = [];
}

/// <summary>Hosts the production <see cref="Core.Mesh.Dispatching.Coordinator"/> as the dispatcher service does, with its history and roster.</summary>
internal sealed class SimulatedDispatcher(CoordinatorOptions options, SimulatedMesh mesh) : Process("dispatcher", mesh), ICoordinatorOutput
{
    private readonly Dictionary<string, StreamEnd> controls = [];
    private readonly SortedDictionary<string, KnownAgent> roster = new(StringComparer.Ordinal);
    private long boots;

    public event Action<StageProgress>? Progress;

    /// <summary>The client has its answer.</summary>
    public event Action<DispatchResult>? Answered;

    public event Action<DispatchFailure>? Refused;

    public Coordinator? Coordinator { get; private set; }

    public Dictionary<string, HistoryEntry> History { get; } = [];

    public override bool IsUp => Coordinator is not null;

    public override void Start() =>
        Coordinator = new Coordinator(options with { FirstEpoch = options.FirstEpoch + (boots++ << 32), KnownAgents = [.. roster.Values] }, this, Mesh.Scheduler.NowMs);

    public override void OnMessage(StreamEnd stream, object message)
    {
        var agent = stream.Far.Owner.Name;
        if (message is Hello && controls.GetValueOrDefault(agent) != stream)
        {
            Disconnect(agent);
            controls[agent] = stream;
        }

        if (controls.GetValueOrDefault(agent) == stream)
        {
            Coordinator!.Receive(agent, (Report)message, Mesh.Scheduler.NowMs);
        }
    }

    public override void OnClosed(StreamEnd stream)
    {
        var agent = stream.Far.Owner.Name;
        if (controls.GetValueOrDefault(agent) == stream)
        {
            controls.Remove(agent);
            Coordinator!.Disconnected(agent, Mesh.Scheduler.NowMs);
        }
    }

    public void Send(string agent, Order order)
    {
        MayCrash();
        controls.GetValueOrDefault(agent)?.Send(order);
    }

    public void Disconnect(string agent)
    {
        if (controls.Remove(agent, out var stream))
        {
            stream.Close();
        }
    }

    public void Registered(Hello hello)
    {
        MayCrash();
        roster[hello.Name] = new KnownAgent(hello.Name, hello.Devices, hello.Status);
        History.GetValueOrDefault(hello.LastDispatchId)?.Reconciled.Add(hello.Name);
    }

    public void Excluded(string agent, string reason)
    {
    }

    public void Progressed(DispatchRequest request, StageProgress progress) => Progress?.Invoke(progress);

    public string? Record(DispatchResult decision)
    {
        MayCrash();
        History.Add(decision.Request.Id, new HistoryEntry(decision));
        return null;
    }

    public void Finished(DispatchResult result)
    {
        MayCrash();
        if (History.TryGetValue(result.Request.Id, out var entry))
        {
            (entry.Result, entry.IsFinished) = (result, true);
            foreach (var host in result.Hosts.Where(host => host.Outcome == HostOutcome.Acknowledged))
            {
                DeviceFlags[] flags = Array.ConvertAll(host.On, on => on ? DeviceFlags.On : DeviceFlags.None);
                roster[host.Name] = new KnownAgent(host.Name, host.Devices, new DeviceStatus(flags, [], [], UnderCommand: true));
            }
        }

        MayCrash();
        Answered?.Invoke(result);
    }

    public void Failed(DispatchFailure failure) => Refused?.Invoke(failure);

    protected override void OnTick() => Coordinator!.Tick(Mesh.Scheduler.NowMs);

    protected override void Forget()
    {
        Coordinator = null;
        controls.Clear();
    }
}
