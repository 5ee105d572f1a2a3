using NNNMesh.Core.Mesh.Dispatching;
using NNNMesh.Core.Mesh.History;
using NNNMesh.Core.Mesh.Messages;

namespace NNNMesh.Simulation.Network;

/// <summary>Hosts the production <see cref="Core.Mesh.Dispatching.Coordinator"/> as the service does: it carries out effects, and decides nothing.</summary>
internal sealed class SimulatedDispatcher(string name, CoordinatorOptions options, SimulatedMesh mesh, SimulatedDisk disk)
    : Process(name, mesh)
{
    private static readonly Ticked TickEvent = new();

    private readonly Dictionary<string, StreamEnd> controls = [];
    private CoordinatorEvent? diskAnswer;
    private bool isUp;

    public event Action<Effect>? CarriedOut;

    public Coordinator? Coordinator { get; private set; }

    public SimulatedDisk Disk => disk;

    /// <summary>The term in which it thinks that it leads, of an election. Null for a standby.</summary>
    public long? Term { get; private set; }

    public Func<HeldTarget, DispatchRequest, object?> OriginOfHeld { get; set; } = (_, _) => null;

    /// <summary>Lets a test put a fault between the coordinator and the world: another effect in place of each, or none.</summary>
    public Func<Effect, Effect?>? Distort { get; set; }

    /// <summary>Lets a test give the coordinator a wrong time, or null for the right one.</summary>
    public Func<CoordinatorEvent, long?>? Clock { get; set; }

    public override bool IsUp => isUp;

    public override void Start()
    {
        isUp = true;
        if (Mesh.Election is null)
        {
            Lead(term: null);
        }
    }

    public void Lead(long? term)
    {
        var own = options with { BootSeed = ++Mesh.DispatcherBoots, OriginOfHeld = OriginOfHeld };
        Term = term;
        Coordinator = new Coordinator(own, Disk.Read(), Mesh.Scheduler.NowMs);
        Mesh.Observer?.Started(this);
    }

    /// <summary>To its agents this is a crash.</summary>
    public void StepDown()
    {
        Forget();
        isUp = true;
        Streams.ToList().ForEach(stream => stream.Close());
    }

    /// <summary>A planned crash may strike between any two of the effects.</summary>
    public void Handle(CoordinatorEvent happened) => Guard(() =>
    {
        foreach (var asked in Coordinator!.Handle(happened, Clock?.Invoke(happened) ?? Mesh.Scheduler.NowMs))
        {
            MayCrash();
            if ((Distort is null ? asked : Distort(asked)) is { } effect)
            {
                CarryOut(effect);
                CarriedOut?.Invoke(effect);
            }
        }
    });

    public override void OnMessage(StreamEnd stream, object message)
    {
        var agent = stream.Far.Owner.Name;
        if (message is Hello && controls.GetValueOrDefault(agent) != stream)
        {
            Close(agent);
            controls[agent] = stream;
        }

        if (controls.GetValueOrDefault(agent) == stream)
        {
            Handle(new ReportArrived(agent, (Report)message));
        }
    }

    public override void OnClosed(StreamEnd stream)
    {
        var agent = stream.Far.Owner.Name;
        if (controls.GetValueOrDefault(agent) == stream)
        {
            controls.Remove(agent);
            Handle(new StreamClosed(agent));
        }
    }

    protected override void OnTick()
    {
        TakeDiskAnswer();
        if (Coordinator is not null)
        {
            Handle(TickEvent);
        }

        if (IsUp && Disk.IsReachable)
        {
            Mesh.Election?.Visit(this);
        }
    }

    protected override void Forget()
    {
        isUp = false;
        Term = null;
        Coordinator = null;
        diskAnswer = null;
        controls.Clear();
        Disk.Crash();
    }

    private void CarryOut(Effect effect)
    {
        switch (effect)
        {
            case SendOrder send:
                controls.GetValueOrDefault(send.Agent)?.Send(send.Order);
                break;
            case CloseStream close:
                Close(close.Agent);
                break;
            case WriteHistory write:
                Disk.Write(write.Write, OnDiskAnswer);
                break;
        }
    }

    private void OnDiskAnswer(CoordinatorEvent answer)
    {
        diskAnswer = answer;
        if (!IsPaused)
        {
            TakeDiskAnswer();
        }
    }

    private void TakeDiskAnswer()
    {
        if (diskAnswer is { } answer)
        {
            diskAnswer = null;
            Handle(answer);
        }
    }

    private void Close(string agent)
    {
        if (controls.Remove(agent, out var stream))
        {
            stream.Close();
        }
    }
}
