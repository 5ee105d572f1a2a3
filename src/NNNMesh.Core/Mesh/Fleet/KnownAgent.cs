using System.Runtime.CompilerServices;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.History;
using NNNMesh.Core.Mesh.Messages;
using NNNMesh.Core.Mesh.Needs;

namespace NNNMesh.Core.Mesh.Fleet;

/// <summary>What the dispatcher knows of one agent, connected or not.</summary>
internal sealed class KnownAgent(string name, DeviceEntry[] devices, DeviceStatus status)
{
    private string[]? deviceIds;

    public string Name => name;

    public string Address { get; private set; } = "";

    public DeviceEntry[] Devices { get; private set; } = devices;

    public string[] DeviceIds => deviceIds ??= [.. Devices.Select(device => device.Id)];

    /// <summary>As last reported.</summary>
    public DeviceStatus Status { get; set; } = status;

    public Wiring Wiring { get; set; } = Wiring.None;

    /// <summary>False for an agent of version 1.0.</summary>
    public bool KnowsCircuits { get; private set; } = true;

    /// <summary>False for an agent of version 1.0.</summary>
    public bool KnowsNeeds { get; private set; }

    /// <summary>False for an agent of version 1.0.</summary>
    public bool KnowsHolds { get; private set; }

    /// <summary>Until then it may keep a held target without the dispatcher, and its lease does not end.</summary>
    public long HoldEndsAtMs { get; set; } = long.MinValue;

    /// <summary>As last reported. Null for an agent that has had no needs.</summary>
    public NeedSummary? NeedSummary { get; set; }

    public AllowanceLedger Ledger { get; init; } = new([]);

    public Uncertainty Uncertainty { get; private set; } = new();

    /// <summary>Null while the agent is not connected.</summary>
    public Session? Session { get; set; }

    /// <summary>It has answered an assignment of this life of the dispatcher.</summary>
    public bool HasServed { get; set; }

    /// <summary>When the agent's lease was last renewed, as far as the dispatcher can tell.</summary>
    public long HeardAtMs { get; set; }

    /// <summary>The sequence number of the last dispatch that it applied or was told to.</summary>
    public long CommandSequence { get; set; }

    /// <summary>How the dispatch in force counted it, until it is commanded again.</summary>
    public CountedFallback? CountedFallback { get; set; }

    /// <summary>How the decision that is being stored counts it. That goes to the disk with the decision, and holds only from the commit.</summary>
    public CountedFallback? DecidedFallback { get; set; }

    /// <summary>When a dispatch first went ahead without it although it was connected, since the last that it took part in.</summary>
    public long? LeftOutSinceMs { get; set; }

    /// <summary>The fleet has circuits and it knows none, so it could not pass on a run's sums.</summary>
    public bool IsTooOld { get; set; }

    public string AbsenceReason { get; set; } = "has not registered since the dispatcher started";

    public Penalty Penalty { get; } = new();

    public string PenaltyReason { get; set; } = "";

    /// <summary>The neighbour on whose word it is isolated, if any.</summary>
    public string? Accuser { get; set; }

    public static bool IsFallbackDue(DeviceEntry device, long elapsedMs, MeshTiming timing) =>
        device.Fallback != Fallback.Hold && elapsedMs >= Lease.DelayMs(device.Id, timing);

    public void TakeHello(Hello hello)
    {
        Address = hello.Address;
        Devices = hello.Devices;
        deviceIds = null;
        Status = hello.Status;
        KnowsCircuits = hello.Wiring is not null;
        KnowsNeeds = hello.KnowsNeeds;
        KnowsHolds = hello.KnowsHolds;
        NeedSummary = null;
        Wiring = hello.Wiring is not { } wiring ? Wiring.None : wiring.IsSameAs(Wiring) ? Wiring : wiring;
        Ledger.Restart();
        Uncertainty = new Uncertainty();
        CommandSequence = DispatchEntry.SequenceOf(hello.LastDispatchId);
    }

    /// <summary>Takes the hold's end from a status that has just come. A commit that is on its way may bring a later one.</summary>
    public void NoteHold(long nowMs)
    {
        var endsAtMs = Status.HoldLeftMs > 0 ? nowMs + Status.HoldLeftMs : long.MinValue;
        HoldEndsAtMs = Uncertainty.Commit is null ? endsAtMs : Math.Max(HoldEndsAtMs, endsAtMs);
    }

    /// <summary>The power with which a device enters a dispatch.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double PowerKwOf(int device) => Status.PowerKwOf(device, Devices[device].PowerKw);

    /// <summary>What a device counts for on its circuits.</summary>
    public CircuitDraw DrawOf(int device) => CircuitDraw.Of(Status.Flags[device], Devices[device].PowerKw, PowerKwOf(device));

    public bool Fits(DeviceStatus reported) => reported.Fits(Devices.Length, Wiring.Circuits.Count);

    public PowerRange Range(MeshTiming timing, long nowMs) => Uncertainty.Range(this, timing, nowMs);

    /// <summary>How far a missing agent is taken to have come through its staggered fallbacks, or null before the lease ends.</summary>
    public long? FallbackElapsedMs(MeshTiming timing, long nowMs)
    {
        var elapsedMs = Math.Max(nowMs - Math.Max(HeardAtMs + timing.LeaseMs, HoldEndsAtMs), CountedFallback?.ElapsedMs ?? -1);
        return Session is null && elapsedMs >= 0 ? Math.Min(elapsedMs, timing.StaggerMs) : null;
    }

    /// <summary>The last status, with the fallbacks that a cut-off agent would have applied by now.</summary>
    public DeviceStatus AssumedStatus(MeshTiming timing, long nowMs)
    {
        if (!Status.UnderCommand || FallbackElapsedMs(timing, nowMs) is not { } elapsedMs)
        {
            return Status;
        }

        DeviceFlags[] flags = [.. Status.Flags];
        for (var i = 0; i < flags.Length; i++)
        {
            if (AwaitsFallback(i) && IsFallbackDue(Devices[i], elapsedMs, timing))
            {
                flags[i] ^= DeviceFlags.On;
            }
        }

        return Status with { Flags = flags };
    }

    /// <summary>Whether a device is not in its fallback, and nothing but time keeps it from taking it.</summary>
    public bool AwaitsFallback(int device)
    {
        var flags = Status.Flags[device];
        var opposite = flags.HasAny(DeviceFlags.On) ? Fallback.Off : Fallback.On;
        var obstacles = flags & ~(DeviceFlags.Locked | DeviceFlags.RelayNoDraw);
        return Devices[device].Fallback == opposite && obstacles.FixedState() is null;
    }

    /// <summary>Why it is in no run.</summary>
    public string ReasonLeftOut(long nowMs)
    {
        if (Penalty.Holds(nowMs))
        {
            return PenaltyReason;
        }

        return Session is null ? AbsenceReason
            : IsTooOld ? "is of a version that knows no circuits, so it takes no part"
            : "has no working link to the largest part of the mesh";
    }

    public StoredAgent ToStored() => new(Name, Devices, Status)
    {
        CountedFallback = DecidedFallback ?? CountedFallback,
        Wiring = Wiring,
        Holdings = Ledger.ToStored(),
    };
}
