using NNNMesh.Core.Circuits;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Input;
using NNNMesh.Core.Randomness;

namespace NNNMesh.Core.Mesh.Devices;

/// <summary>
/// How much an agent may put on each of its circuits: their limits, less the base loads, within its allowances.
/// </summary>
/// <remarks>
/// Until a grant covers its circuits the agent cannot know who else is on them, so it moves no load towards any limit.
/// A meter's reading holds for a set time, and then the stated base load applies again. Times are monotonic.
/// </remarks>
internal sealed class CircuitRooms(Grant? grant, long meterTimeoutMs)
{
    public const long DefaultMeterTimeoutMs = 60_000;

    private readonly SortedDictionary<int, (double BaseKw, long StaleAtMs)> readings = [];
    private long firstStaleAtMs = DeviceSlot.Never;
    private bool[] carries = [];
    private ulong covers;
    private Derived? derived;

    public Wiring Wiring { get; private set; } = Wiring.None;

    public Grant? Grant { get; private set; } = grant;

    public IReadOnlyList<BaseReading> Readings => Figures.Readings;

    /// <summary>What the base loads leave of each circuit's own limits.</summary>
    public KwRange[] Rooms => Figures.Rooms;

    /// <summary>No switch may take what the agent's devices may draw outside these.</summary>
    public KwRange[] Allowed => Figures.Allowed;

    /// <summary>Outside these it sheds: on the circuits that it has to itself, and on those that it shares.</summary>
    public KwRange[] KeptOnOwn => Figures.KeptOnOwn;

    public KwRange[] KeptOnShared => Figures.KeptOnShared;

    private CircuitTree Circuits => Wiring.Circuits;

    private Derived Figures => derived ??= Derive();

    /// <summary>A circuit that keeps its meter keeps its reading.</summary>
    public void Rewire(Wiring wiring)
    {
        var before = readings.Select(pair => (Circuit: Circuits[pair.Key], Reading: pair.Value)).ToList();
        Wiring = wiring;
        derived = null;
        readings.Clear();
        foreach (var (circuit, reading) in before)
        {
            if (Circuits.Find(circuit.Id) is { } number && Circuits[number].Meter == circuit.Meter)
            {
                readings[number] = reading;
            }
        }

        carries = wiring.Carrying();
        var carried = carries.Zip(Circuits.Circuits).Where(pair => pair.First).Select(pair => pair.Second);
        var hashes = carried.Select(circuit => SeededRandom.Hash(SeededRandom.Hash(0, circuit.Id), circuit.Parent ?? ""));
        covers = hashes.Aggregate(0UL, (sum, hash) => sum + hash);
    }

    public void Allow(IReadOnlyList<Allowance> shared)
    {
        Grant = new Grant(covers, shared);
        derived = null;
    }

    /// <summary>
    /// Returns whether any room has changed. A reading for a circuit with no meter, or of no sane size, is ignored.
    /// </summary>
    public bool Hear(string circuitId, double baseKw, long nowMs)
    {
        var isSane = Limits.FigureFault(baseKw) is null;
        if (!isSane || Circuits.Find(circuitId) is not { } number || Circuits[number].Meter is null)
        {
            return false;
        }

        var isNews = !readings.TryGetValue(number, out var last) || last.BaseKw != baseKw;
        readings[number] = (baseKw, nowMs + meterTimeoutMs);
        firstStaleAtMs = Math.Min(firstStaleAtMs, nowMs + meterTimeoutMs);
        derived = isNews ? null : derived;
        return isNews;
    }

    /// <summary>Forgets the readings that have gone stale. Returns whether there were any.</summary>
    public bool Expire(long nowMs)
    {
        if (nowMs < firstStaleAtMs)
        {
            return false;
        }

        var stale = readings.Where(pair => nowMs >= pair.Value.StaleAtMs).ToList();
        stale.ForEach(pair => readings.Remove(pair.Key));
        firstStaleAtMs = readings.Values.Select(reading => reading.StaleAtMs).Append(DeviceSlot.Never).Min();
        derived = stale.Count > 0 ? null : derived;
        return stale.Count > 0;
    }

    /// <summary>Limits that every load is already beyond, on each side on which the circuit has one.</summary>
    private static KwRange NoRoomOn(Circuit circuit) =>
        new(circuit.MinKw is null ? -KwRange.NoLimitKw : KwRange.NoLimitKw, -KwRange.NoLimitKw);

    private Derived Derive()
    {
        BaseReading[] live = [.. readings.Select(pair => new BaseReading(pair.Key, pair.Value.BaseKw))];
        var bases = Circuits.Bases(live);
        var rooms = Circuits.Rooms(bases);
        KwRange[] allowed = [.. bases.Select((baseKw, k) => Circuits.SafeRoom(k, baseKw))];
        KwRange[] keptOnOwn = [.. allowed.Select((room, k) => carries[k] ? room : KwRange.Unlimited)];
        var keptOnShared = Array.ConvertAll(allowed, _ => KwRange.Unlimited);
        foreach (var allowance in Grant?.Shared.DistinctBy(each => each.Circuit) ?? [])
        {
            if (Circuits.Find(allowance.Circuit) is { } k && carries[k])
            {
                // Room that is gained is not this agent's to use, and room that is lost may all be its to give up.
                var lost = allowance.SeenRoomKw - allowance.SeenRoomKw.Meet(allowed[k]);
                allowed[k] = allowance.AllowedKw - lost;
                keptOnShared[k] = allowance.KeptKw - lost;
                keptOnOwn[k] = KwRange.Unlimited;
            }
        }

        for (var k = 0; k < Circuits.Count; k++)
        {
            var toleranceKw = Circuits.SafeToleranceKw(k, rooms[k]);
            allowed[k] = Grant?.Covers == covers ? allowed[k].Widened(toleranceKw) : NoRoomOn(Circuits[k]);
            keptOnOwn[k] = keptOnOwn[k].Widened(toleranceKw);
            keptOnShared[k] = keptOnShared[k].Widened(toleranceKw);
        }

        return new Derived(live, rooms, allowed, keptOnOwn, keptOnShared);
    }

    private sealed record Derived(
        BaseReading[] Readings, KwRange[] Rooms, KwRange[] Allowed, KwRange[] KeptOnOwn, KwRange[] KeptOnShared);
}
