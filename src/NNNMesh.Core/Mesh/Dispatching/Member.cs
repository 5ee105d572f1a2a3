using NNNMesh.Core.Fleets;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.Messages;

namespace NNNMesh.Core.Mesh.Dispatching;

/// <summary>What the dispatcher knows of one agent.</summary>
internal sealed class Member(string name, IReadOnlyList<DeviceEntry> devices, DeviceStatus status)
{
    public string Name => name;

    public string Address { get; set; } = "";

    public IReadOnlyList<DeviceEntry> Devices { get; set; } = devices;

    public DeviceStatus Status { get; set; } = status;

    /// <summary>Null while the agent is not connected.</summary>
    public Session? Session { get; set; }

    /// <summary>When the agent's lease was last renewed, as far as the dispatcher can tell.</summary>
    public long HeardAtMs { get; set; }

    public string AbsenceReason { get; set; } = "has not registered since the dispatcher started";

    public Penalty Penalty { get; } = new();

    public string PenaltyReason { get; set; } = "";

    /// <summary>The neighbour on whose word it is isolated, if any.</summary>
    public string? Accuser { get; set; }

    /// <summary>The last status, with the fallbacks that a lost agent must have applied by now.</summary>
    public DeviceStatus AssumedStatus(MeshTiming timing, long nowMs)
    {
        var overdueMs = nowMs - HeardAtMs - timing.LeaseMs;
        if (Session is not null || !Status.UnderCommand || overdueMs < 0)
        {
            return Status;
        }

        DeviceFlags Assume(DeviceFlags flags, int i) =>
            Devices[i].Fallback == Fallback.Hold || (flags & ~DeviceFlags.Locked).FixedState() is not null || overdueMs < Lease.DelayMs(Devices[i].Id, timing) ? flags
            : Devices[i].Fallback == Fallback.On ? flags | DeviceFlags.On
            : flags & ~DeviceFlags.On;
        return Status with { Flags = [.. Status.Flags.Select(Assume)] };
    }
}

/// <summary>What holds from an agent's hello until it is lost.</summary>
internal sealed class Session(ulong id, long firstEpoch)
{
    public ulong Id => id;

    /// <summary>Reports of earlier epochs are replays from another session.</summary>
    public long FirstEpoch { get; } = firstEpoch;

    public long Epoch { get; set; } = firstEpoch;

    public IReadOnlyList<Peer> Peers { get; set; } = [];

    public IReadOnlyList<string> LinksUp { get; set; } = [];

    /// <summary>When it last got a new peer or lost a link. Its links have a grace from then to come up.</summary>
    public long LinksChangedAtMs { get; set; }

    public RunPosition? Position { get; set; }

    public long RoundTripMs { get; set; }

    /// <summary>Pulses in a row with a long round trip.</summary>
    public int SlowPulses { get; set; }

    /// <summary>Reports that nothing asked for, since the last heartbeat.</summary>
    public int UnaskedReports { get; set; }
}
