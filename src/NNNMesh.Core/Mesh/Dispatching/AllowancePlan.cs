using NNNMesh.Core.Circuits;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.Fleet;

namespace NNNMesh.Core.Mesh.Dispatching;

/// <summary>An agent that has circuits, as one plan sees it.</summary>
/// <param name="Listens">It is connected and confirmed, so its allowances can be changed.</param>
internal sealed record Sharer(KnownAgent Agent, Demand Demand, bool Listens)
{
    /// <summary>The numbers of its shared circuits among all the shared ones.</summary>
    public int[] Numbers => Demand.Mapped.SharedNumbers;

    public KwRange HeldKw(int shared) => Agent.Ledger.HeldKw(Demand, shared);
}

/// <summary>Works out what each agent should be allowed on the circuits that it shares.</summary>
/// <remarks>
/// An agent is to get what its devices stay at, then room for owners' switches, for needs, for the other switches, and for its
/// fallbacks, as far as each fits. Of that it gets now only what no other agent holds. The rest follows as their relays confirm.
/// </remarks>
internal sealed class AllowancePlan
{
    private readonly CircuitMap map;
    private readonly IReadOnlyList<Sharer> sharers;
    private readonly KwRange[] bases;
    private readonly KwRange[] rooms;
    private readonly KwRange[] planned;
    private readonly KwRange[] held;
    private readonly KwRange[] full;

    /// <summary>How far the load may rise, and fall, before the next agent in turn must shed.</summary>
    private readonly KwRange[] cushions;
    private readonly bool[] isOverloaded;
    private readonly Dictionary<Sharer, KwRange[]> targets = [];

    /// <summary>What some agents must shed for a need, on each of their shared circuits.</summary>
    private readonly Dictionary<Sharer, KwRange[]> evictedKw = [];

    /// <param name="bases">The base load in and below each shared circuit.</param>
    /// <param name="mayEvict">A forced need may take its room from a running load.</param>
    public AllowancePlan(CircuitMap map, IReadOnlyList<Sharer> sharers, KwRange[] bases, bool mayEvict = false)
    {
        this.map = map;
        this.sharers = sharers;
        this.bases = bases;
        var circuits = map.Shared;
        rooms = [.. WithHeldBases(bases, map, sharers).Select((baseKw, k) => circuits.SafeRoom(k, baseKw))];
        planned = Sum((sharer, shared) => sharer.Listens ? sharer.Demand.StayingKw[shared] : sharer.HeldKw(shared));
        held = Sum((sharer, shared) => sharer.HeldKw(shared));
        full = Sum((sharer, shared) => sharer.Demand.FullKw[shared]);
        var running = Sum((sharer, shared) => sharer.Demand.RunningKw[shared]);
        cushions = [.. bases.Select((baseKw, k) => circuits.SafeRoom(k, baseKw) - running[k])];
        isOverloaded = [.. cushions.Select((cushion, k) => !cushion.Widened(ToleranceKw(k)).Contains(0))];

        // Those that listen will soon go by the present base loads, so only the others' older ones stay in the way.
        var lastingBases = WithHeldBases(bases, map, sharers.Where(sharer => !sharer.Listens));
        KwRange[] limits = [.. lastingBases.Select((baseKw, k) => circuits.SafeRoom(k, baseKw).Widened(ToleranceKw(k)))];

        // What is held can only widen the reach: a generator that must run now may be the very one that is to stop.
        var loads = new CircuitLoads(circuits, limits, planned, [.. full.Zip(held, (one, other) => one + other.Join(default))]);
        HasMovesToMake = Admit(demand => demand.Overrides, loads)
            | AdmitNeeds(loads, mayEvict ? new Evictions(sharers, loads) : null)
            | Admit(demand => demand.Moves, loads);
        Admit(demand => demand.Fallbacks, loads);
    }

    /// <summary>Some device that waits on a shared circuit has room coming.</summary>
    public bool HasMovesToMake { get; }

    /// <summary>Some forced need has found no room.</summary>
    public bool HasNeedsWaiting { get; private set; }

    /// <summary>A metered base load may come back to what it was when an allowance was given.</summary>
    public static KwRange[] WithHeldBases(KwRange[] bases, CircuitMap map, IEnumerable<Sharer> holders)
    {
        KwRange[] widest = [.. bases];
        foreach (var sharer in holders)
        {
            foreach (var (shared, k) in sharer.Numbers.Index())
            {
                if (map.HasMeter[k] && sharer.Agent.Ledger.HeldBaseKw(sharer.Demand, shared) is { } baseKw)
                {
                    widest[k] = widest[k].Join(baseKw);
                }
            }
        }

        return widest;
    }

    /// <summary>
    /// Call it once for each agent that listens, in the order in which they are to shed. What one is given is no longer
    /// there for the next.
    /// </summary>
    public GivenAllowance[] Give(Sharer sharer)
    {
        var mapped = sharer.Demand.Mapped;
        var own = mapped.Wiring.Circuits;
        var target = TargetOf(sharer);
        mapped.Shared.SumUp(target);
        var evicted = evictedKw.GetValueOrDefault(sharer);
        if (evicted is not null)
        {
            mapped.Shared.SumUp(evicted);
        }

        var allowances = new GivenAllowance[target.Length];
        foreach (var (shared, k) in sharer.Numbers.Index())
        {
            var heldKw = sharer.HeldKw(shared);
            var wantedKw = Wanted(k, sharer.Demand.StayingKw[shared] + target[shared], sharer.Demand.FullKw[shared]);
            var allowedKw = Unbounded(k, wantedKw.Meet(rooms[k].Widened(ToleranceKw(k)) - (held[k] - heldKw)));
            var keptKw = (sharer.Demand.RunningKw[shared] + cushions[k]).Join(allowedKw);
            var mustShed = evicted?[shared].HighKw > 0;
            if (mustShed)
            {
                // It starts nothing until it has, or it would have to shed for that too.
                keptKw = keptKw with { HighKw = sharer.Demand.RunningKw[shared].HighKw - evicted![shared].HighKw };
                allowedKw = allowedKw with { HighKw = Math.Min(allowedKw.HighKw, keptKw.HighKw) };
            }

            cushions[k] += sharer.Demand.SheddableKw[shared];
            var id = map.Shared[k].Id;
            var number = own.Find(id)!.Value;
            var isWatched = map.HasMeter[k] || isOverloaded[k] || mustShed;
            var seenRoomKw = own.SafeRoom(number, sharer.Demand.SeenBases[number]);
            var allowance = new Allowance(id, allowedKw, isWatched ? Unbounded(k, keptKw) : KwRange.Unlimited, seenRoomKw);
            held[k] += heldKw.Join(allowance.HeldKw(sharer.Demand.FullKw[shared])) - heldKw;
            allowances[shared] = new GivenAllowance(allowance, bases[k]);
        }

        return allowances;
    }

    /// <summary>It is half of the agent's own, so that all that is admitted here passes there.</summary>
    private double ToleranceKw(int circuit) => 0.5 * map.Shared.SafeToleranceKw(circuit, rooms[circuit]);

    private KwRange[] Sum(Func<Sharer, int, KwRange> figureOf)
    {
        var sums = new KwRange[map.Shared.Count];
        foreach (var sharer in sharers)
        {
            foreach (var (shared, k) in sharer.Numbers.Index())
            {
                sums[k] += figureOf(sharer, shared);
            }
        }

        return sums;
    }

    private KwRange[] TargetOf(Sharer sharer) =>
        targets.TryGetValue(sharer, out var target) ? target : targets[sharer] = new KwRange[sharer.Numbers.Length];

    /// <summary>Returns whether any claim fits.</summary>
    private bool Admit(Func<Demand, List<Claim>> claimsOf, CircuitLoads loads)
    {
        var isAnyAdmitted = false;
        foreach (var sharer in sharers.Where(sharer => sharer.Listens))
        {
            var target = TargetOf(sharer);
            foreach (var claim in claimsOf(sharer.Demand))
            {
                if (loads.TryAdd(sharer.Numbers[claim.Shared], claim.ChangeKw))
                {
                    target[claim.Shared] += claim.ChangeKw;
                    isAnyAdmitted = true;
                }
            }
        }

        return isAnyAdmitted;
    }

    /// <summary>Returns whether any need fits. They go by precedence, whichever agents they are on.</summary>
    private bool AdmitNeeds(CircuitLoads loads, Evictions? evictions)
    {
        var needs = sharers
            .Where(sharer => sharer.Listens)
            .SelectMany(sharer => sharer.Demand.Needs.Select(claim => new Taking(sharer, claim)))
            .OrderByDescending(need => need.Claim.Precedence);
        var isAnyAdmitted = false;
        foreach (var need in needs)
        {
            var yielding = loads.TryAdd(need.Circuit, need.Claim.ChangeKw) ? [] : evictions?.MakeRoom(need);
            HasNeedsWaiting |= yielding is null;
            isAnyAdmitted |= yielding is not null;
            TargetOf(need.Sharer)[need.Claim.Shared] += yielding is null ? default : need.Claim.ChangeKw;
            foreach (var (sharer, claim) in yielding ?? [])
            {
                TargetOf(sharer)[claim.Shared] -= claim.ChangeKw;
                evictedKw.TryAdd(sharer, new KwRange[sharer.Numbers.Length]);
                evictedKw[sharer][claim.Shared] += claim.ChangeKw;
            }
        }

        return isAnyAdmitted;
    }

    /// <summary>
    /// Where everybody's every device fits, each gets all, and nothing need ever be handed over. Under a meter each gets some
    /// of the spare room too, or every flicker of the base load would hold a switch up.
    /// </summary>
    private KwRange Wanted(int circuit, KwRange targetKw, KwRange fullKw)
    {
        var spareKw = (rooms[circuit] - planned[circuit]).Join(default);
        var share = map.HasMeter[circuit] ? 0.5 / map.AgentCounts[map.WholeOfShared[circuit]] : 0;
        var allExportFits = share == 0 && full[circuit].LowKw >= rooms[circuit].LowKw;
        var allLoadFits = share == 0 && full[circuit].HighKw <= rooms[circuit].HighKw;
        return new KwRange(
            allExportFits ? fullKw.LowKw : targetKw.LowKw + (share * spareKw.LowKw),
            allLoadFits ? fullKw.HighKw : targetKw.HighKw + (share * spareKw.HighKw));
    }

    private KwRange Unbounded(int circuit, KwRange range) =>
        map.Shared[circuit].MinKw is null ? range with { LowKw = -KwRange.NoLimitKw } : range;
}
