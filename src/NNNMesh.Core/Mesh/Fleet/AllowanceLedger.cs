using NNNMesh.Core.Circuits;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.History;

namespace NNNMesh.Core.Mesh.Fleet;

/// <summary>An allowance, and the base load that was counted on in giving it.</summary>
internal readonly record struct GivenAllowance(Allowance Allowance, KwRange BaseKw);

/// <summary>The most that one agent may be putting on each circuit that it shares, whatever it has and has not heard.</summary>
/// <remarks>
/// A holding grows before the allowance that needs it is sent, and shrinks only when the agent has answered the last one.
/// With no holding for a circuit, the agent may be putting all its devices on it.
/// </remarks>
internal sealed class AllowanceLedger(IReadOnlyList<Holding> stored)
{
    private Dictionary<string, Holding> holdings = stored.ToDictionary(holding => holding.Circuit, StringComparer.Ordinal);
    private MappedAgent? mapped;
    private Demand? demand;
    private long lastSent;

    /// <summary>The last allowances that were decided in this session.</summary>
    public GivenAllowance[]? Decided { get; private set; }

    /// <summary>The write that must be stored before those may be sent. Null once they are.</summary>
    public long? AwaitedWrite { get; private set; }

    /// <summary>The number of the order that carried them, until the agent has answered it.</summary>
    public long? Unanswered { get; private set; }

    public Holding[] ToStored() => [.. holdings.Values];

    public Demand DemandOf(KnownAgent agent, MappedAgent place)
    {
        if (!ReferenceEquals(place, mapped))
        {
            Follow(place);
        }

        return demand = demand?.IsOf(agent, place) == true ? demand : new Demand(agent, place);
    }

    /// <summary>A new session has begun, in which the agent has been told nothing.</summary>
    public void Restart()
    {
        Decided = null;
        Unanswered = null;
    }

    /// <summary>What the others must leave free for the agent on one of its shared circuits.</summary>
    public KwRange HeldKw(Demand of, int shared) =>
        holdings.TryGetValue(of.Mapped.Shared[shared].Id, out var held) ? held.PowerKw.Join(of.NowKw[shared]) : of.FullKw[shared];

    /// <summary>The base load that its allowance counts on. The others must leave that free too, should it come back.</summary>
    public KwRange? HeldBaseKw(Demand of, int shared) => holdings.GetValueOrDefault(of.Mapped.Shared[shared].Id)?.BaseKw;

    /// <summary>Returns whether the agent may now hold more than the disk says.</summary>
    public bool Decide(Demand of, GivenAllowance[] allowances)
    {
        var grows = Decided is null;
        foreach (var (shared, (allowance, baseKw)) in allowances.Index())
        {
            var id = allowance.Circuit;
            var before = holdings.GetValueOrDefault(id) ?? new Holding(id, of.FullKw[shared], baseKw);
            var after = new Holding(id, before.PowerKw.Join(allowance.HeldKw(of.FullKw[shared])), before.BaseKw.Join(baseKw));
            holdings[id] = after;
            grows |= after != before;
        }

        Decided = allowances;
        Unanswered = null;
        AwaitedWrite ??= 0;
        return grows;
    }

    public void AwaitWrite(long write) => AwaitedWrite = write;

    public void Sent(long sequence)
    {
        AwaitedWrite = null;
        Unanswered = sequence;
        lastSent = sequence;
    }

    /// <summary>Takes the agent's word that it keeps to the last allowances, if its status gives that.</summary>
    public void Confirm(Demand of)
    {
        if (Decided is null || AwaitedWrite is not null || of.Status.AllowanceSequence != lastSent)
        {
            return;
        }

        Unanswered = null;
        foreach (var (shared, (allowance, baseKw)) in Decided.Index())
        {
            var heldKw = allowance.HeldKw(of.FullKw[shared]).Join(of.NowKw[shared]);
            holdings[allowance.Circuit] = new Holding(allowance.Circuit, heldKw, baseKw);
        }
    }

    /// <summary>A circuit that has become the agent's own has no holding, since it may then take all of it.</summary>
    private void Follow(MappedAgent place)
    {
        var ids = place.Shared.Circuits.Select(circuit => circuit.Id);
        if (mapped is not null && !ids.SequenceEqual(mapped.Shared.Circuits.Select(circuit => circuit.Id)))
        {
            Restart();
        }

        mapped = place;
        holdings = ids.Where(holdings.ContainsKey).ToDictionary(id => id, id => holdings[id], StringComparer.Ordinal);
    }
}
