using NNNMesh.Core.Mesh;
using NNNMesh.Core.Mesh.Messages;
using Kind = NNNMesh.Protos.Mesh.V1.JoinResponse.OrderOneofCase;
using Wire = NNNMesh.Protos.Mesh.V1;

namespace NNNMesh.Protos.Mapping;

/// <summary>Messages from the dispatcher to an agent.</summary>
internal static class MeshOrderMapping
{
    public static Wire.JoinResponse ToWire(this Order order) => order switch
    {
        Assignment assignment => new() { Epoch = assignment.Epoch, Assignment = ToWire(assignment) },
        Refusal refusal => new() { Refusal = new() { Reason = refusal.Reason } },
        Heartbeat heartbeat => new() { Epoch = heartbeat.Epoch, Heartbeat = new() { SentAtMs = heartbeat.SentAtMs } },
        BeginRun begin => new() { Epoch = begin.Epoch, BeginRun = ToWire(begin) },
        StepOrder step => new() { Epoch = step.Epoch, Step = MeshStepMapping.ToWire(step) },
        Commit commit => new() { Epoch = commit.Epoch, Commit = ToWire(commit) },
        OverrideOrder forced => new() { Epoch = forced.Epoch, Override = ToWire(forced) },
        ClearFaultOrder clear => new() { Epoch = clear.Epoch, ClearFault = new() { Sequence = clear.Sequence, DeviceId = clear.DeviceId } },
        AllowanceOrder allowance => new() { Epoch = allowance.Epoch, Allowance = MeshWiringMapping.ToWire(allowance) },
        NeedOrder need => new() { Epoch = need.Epoch, Need = MeshNeedMapping.ToWire(need) },
        NeedQuestion question => new() { Epoch = question.Epoch, NeedQuestion = MeshNeedMapping.ToWire(question) },
        ReleaseOrder release => new() { Epoch = release.Epoch, Release = ToWire(release) },
        SpellsStored stored => new() { Epoch = stored.Epoch, SpellsStored = new() { Number = (ulong)stored.Number } },
        _ => throw new ArgumentOutOfRangeException(nameof(order)),
    };

    /// <summary>Null for a kind that only a newer dispatcher knows.</summary>
    public static Order? ToCore(this Wire.JoinResponse wire) => wire.OrderCase switch
    {
        Kind.Assignment => ToCore(wire.Assignment, wire.Epoch),
        Kind.Refusal => new Refusal(wire.Refusal.Reason),
        Kind.Heartbeat => new Heartbeat(wire.Epoch, wire.Heartbeat.SentAtMs),
        Kind.BeginRun => ToCore(wire.BeginRun, wire.Epoch),
        Kind.Step => MeshStepMapping.ToCore(wire.Step, wire.Epoch),
        Kind.Commit => ToCore(wire.Commit, wire.Epoch),
        Kind.Override => ToCore(wire.Override, wire.Epoch),
        Kind.ClearFault => new ClearFaultOrder(wire.Epoch, wire.ClearFault.Sequence, wire.ClearFault.DeviceId),
        Kind.Allowance => MeshWiringMapping.ToCore(wire.Allowance, wire.Epoch),
        Kind.Need => MeshNeedMapping.ToCore(wire.Need, wire.Epoch),
        Kind.NeedQuestion => MeshNeedMapping.ToCore(wire.NeedQuestion, wire.Epoch),
        Kind.Release => ToCore(wire.Release, wire.Epoch),
        Kind.SpellsStored => new SpellsStored(wire.Epoch, (long)wire.SpellsStored.Number),
        _ => null,
    };

    public static Wire.Term ToWire(this Term term) => new() { HistoryId = term.HistoryId, Number = term.Number };

    public static Term ToCore(this Wire.Term? term) => term is null ? default : new(term.HistoryId, term.Number);

    private static Wire.Peer ToWire(Peer peer) => new()
    {
        Name = peer.Name,
        Address = peer.Address,
        Detours = peer.Detours is { } waits ? new() { ReverseAfterMs = waits.ReverseAfterMs, CarryAfterMs = waits.CarryAfterMs } : null,
    };

    private static Peer ToCore(Wire.Peer peer) =>
        new(peer.Name, peer.Address) { Detours = peer.Detours is { } waits ? new(waits.ReverseAfterMs, waits.CarryAfterMs) : null };

    private static Wire.Assignment ToWire(Assignment assignment) => new()
    {
        Session = assignment.Session,
        Peers = { assignment.Peers.Select(ToWire) },
        AgentTimeoutMs = assignment.Timing.AgentTimeoutMs,
        LeaseMs = assignment.Timing.LeaseMs,
        StaggerMs = assignment.Timing.StaggerMs,
        Term = assignment.Term.ToWire(),
        HoldsEndedThrough = assignment.HoldsEndedThrough,
    };

    private static Assignment ToCore(Wire.Assignment wire, long epoch)
    {
        Peer[] peers = [.. wire.Peers.Select(ToCore)];
        var timing = new MeshTiming(wire.AgentTimeoutMs, wire.LeaseMs, wire.StaggerMs);
        return new Assignment(wire.Session, epoch, peers, timing) { Term = wire.Term.ToCore(), HoldsEndedThrough = wire.HoldsEndedThrough };
    }

    private static Wire.Commit ToWire(Commit commit)
    {
        var wire = new Wire.Commit { Run = commit.Run, DispatchId = commit.DispatchId, Hold = commit.Hold?.ToWire() };
        if (commit.WindowMs is { } windowMs)
        {
            wire.WindowMs = windowMs;
        }

        return wire;
    }

    private static Commit ToCore(Wire.Commit wire, long epoch) =>
        new(epoch, wire.Run, wire.DispatchId) { WindowMs = wire.HasWindowMs ? wire.WindowMs : null, Hold = wire.Hold?.ToCore() };

    private static Wire.ReleaseOrder ToWire(ReleaseOrder release) =>
        new() { Sequence = release.Sequence, ElapsedMs = release.ElapsedMs, FleetThrough = release.FleetThrough };

    private static ReleaseOrder ToCore(Wire.ReleaseOrder wire, long epoch) =>
        new(epoch, wire.Sequence) { ElapsedMs = wire.ElapsedMs, FleetThrough = wire.FleetThrough };

    private static Wire.BeginRun ToWire(BeginRun begin)
    {
        var wire = new Wire.BeginRun
        {
            Run = begin.Run,
            Attempt = begin.Attempt,
            Neighbours = { begin.Place.Neighbours.Select(neighbour => new Wire.Neighbour { Name = neighbour.Name, Weight = neighbour.Weight }) },
            Children = { begin.Place.Children },
            FleetDeviceCount = begin.FleetDeviceCount,
            TargetKw = begin.TargetKw,
            Seed = begin.Seed,
            WarmFromRun = begin.WarmFromRun,
            Probe = begin.Probe.ToWire(),
            Circuits = begin.Circuits?.ToWire(),
            MeanPrice = begin.MeanPrice,
            HidesPrices = begin.HidesPrices,
        };
        if (begin.Place.Parent is { } parent)
        {
            wire.Parent = parent;
        }

        if (begin.Gamma is { } gamma)
        {
            wire.Gamma = gamma;
        }

        return wire;
    }

    private static BeginRun ToCore(Wire.BeginRun wire, long epoch)
    {
        var place = new Place([.. wire.Neighbours.Select(neighbour => new Neighbour(neighbour.Name, neighbour.Weight))], wire.HasParent ? wire.Parent : null, [.. wire.Children]);
        return new BeginRun(
            epoch,
            wire.Run,
            wire.Attempt,
            place,
            wire.FleetDeviceCount,
            wire.TargetKw,
            wire.HasGamma ? wire.Gamma : null,
            wire.Seed,
            wire.WarmFromRun,
            wire.Probe.ToCore())
        {
            Circuits = wire.Circuits?.ToCore(isRoot: !wire.HasParent),
            MeanPrice = wire.MeanPrice,
            HidesPrices = wire.HidesPrices,
        };
    }

    private static Wire.OverrideOrder ToWire(OverrideOrder order)
    {
        var wire = new Wire.OverrideOrder { Sequence = order.Sequence, DeviceId = order.DeviceId, Mode = order.Mode.ToWire() };
        if (order.DurationMs is { } durationMs)
        {
            wire.DurationMs = durationMs;
        }

        return wire;
    }

    private static OverrideOrder ToCore(Wire.OverrideOrder wire, long epoch) =>
        new(epoch, wire.Sequence, wire.DeviceId, wire.Mode.ToCore(), wire.HasDurationMs ? wire.DurationMs : null);
}
