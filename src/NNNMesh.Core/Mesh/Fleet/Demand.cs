using NNNMesh.Core.Circuits;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.History;

namespace NNNMesh.Core.Mesh.Fleet;

/// <summary>Room that one device would take.</summary>
/// <param name="Shared">The place of its lowest shared circuit among its agent's.</param>
/// <param name="Precedence">That of a forced need.</param>
internal readonly record struct Claim(int Shared, KwRange ChangeKw, int Precedence = 0);

/// <summary>
/// What one agent's devices take and ask of each circuit that it shares, by its last status and any commit on its way.
/// </summary>
internal sealed class Demand
{
    public Demand(KnownAgent agent, MappedAgent mapped)
    {
        Status = agent.Status;
        Commit = agent.Uncertainty.Commit;
        Mapped = mapped;
        var count = mapped.Shared.Count;
        NowKw = new KwRange[count];
        FullKw = new KwRange[count];
        StayingKw = new KwRange[count];
        RunningKw = new KwRange[count];
        SheddableKw = new KwRange[count];
        for (var i = 0; i < Status.Flags.Length; i++)
        {
            var flags = Status.Flags[i];
            var isQueued = flags.HasAny(DeviceFlags.Queued) && !flags.HasAny(DeviceFlags.Unheeding);
            var shared = count == 0 ? CircuitTree.None : mapped.SharedOfDevice[i];
            if (shared == CircuitTree.None)
            {
                WaitsOnOwn |= isQueued;
                continue;
            }

            var draw = agent.DrawOf(i);
            var isWantedOn = Commit?.Choices[i].HasFlag(Choice.On) ?? draw.IsOn != isQueued;
            Add(shared, draw, isWantedOn, agent.Devices[i].Fallback);
        }

        OwnFullKw = [.. FullKw];
        foreach (var sums in (KwRange[][])[NowKw, FullKw, StayingKw, RunningKw, SheddableKw])
        {
            mapped.Shared.SumUp(sums);
        }
    }

    public DeviceStatus Status { get; }

    public PendingCommit? Commit { get; }

    public MappedAgent Mapped { get; }

    /// <summary>What they may draw at any instant, unless one is switched.</summary>
    public KwRange[] NowKw { get; }

    /// <summary>What they may draw in any state.</summary>
    public KwRange[] FullKw { get; }

    /// <summary>The same without the shared circuits below each.</summary>
    public KwRange[] OwnFullKw { get; }

    /// <summary>What they may draw once those that make room have done so, and before any takes room.</summary>
    public KwRange[] StayingKw { get; }

    /// <summary>The same if every relay is taken at its last word, as the agent does when it sheds.</summary>
    public KwRange[] RunningKw { get; }

    /// <summary>The part of that which the agent could shed now.</summary>
    public KwRange[] SheddableKw { get; }

    /// <summary>The base load in and below each of the agent's own circuits, as it sees them.</summary>
    public KwRange[] SeenBases => field ??= Mapped.Wiring.Circuits.Bases(Status.Readings);

    /// <summary>The switches that owners ask for, then those that needs force, and then the others.</summary>
    public List<Claim> Overrides { get; } = [];

    public List<Claim> Needs { get; } = [];

    public List<Claim> Moves { get; } = [];

    /// <summary>What the fallbacks and the needs would take beyond that, should the agent be cut off.</summary>
    public List<Claim> Fallbacks { get; } = [];

    /// <summary>A device that is on no shared circuit waits for another to make room.</summary>
    public bool WaitsOnOwn { get; }

    public bool IsOf(KnownAgent agent, MappedAgent mapped) =>
        ReferenceEquals(Status, agent.Status)
        && ReferenceEquals(Commit, agent.Uncertainty.Commit)
        && ReferenceEquals(Mapped, mapped);

    private void Add(int shared, CircuitDraw draw, bool isWantedOn, Fallback fallback)
    {
        var wantedKw = draw.Settled(isWantedOn);
        var stayingKw = wantedKw.Meet(draw.Settled(draw.IsOn));
        var runningKw = draw.Believed(isWantedOn).Meet(draw.Believed(draw.IsOn));
        NowKw[shared] += draw.Now;
        FullKw[shared] += draw.Either;
        StayingKw[shared] += stayingKw;
        RunningKw[shared] += runningKw;
        SheddableKw[shared] += draw.IsOn && isWantedOn && !draw.Flags.HasAny(DeviceFlags.Stuck) ? draw.Either : default;
        if (wantedKw != stayingKw)
        {
            var claims = draw.Flags.HasAny(DeviceFlags.Forced) ? Overrides : draw.Flags.HasAny(DeviceFlags.NeedOn) ? Needs : Moves;
            claims.Add(new Claim(shared, wantedKw - stayingKw, draw.Flags.Precedence()));
        }

        var mayStart = !isWantedOn && draw.Flags.HasAny(DeviceFlags.NeedPending);
        var mayStop = isWantedOn && draw.Flags.HasAny(DeviceFlags.HasNeed);
        var mayMove = mayStart || mayStop || fallback == (isWantedOn ? Fallback.Off : Fallback.On);
        if (mayMove && !draw.Flags.HasAny(DeviceFlags.Forced))
        {
            Fallbacks.Add(new Claim(shared, draw.Either - wantedKw));
        }
    }
}
