using NNNMesh.Core.Fleets;
using NNNMesh.Core.Input;

namespace NNNMesh.Core.Circuits;

/// <summary>What is wrong with one circuit of a list.</summary>
/// <param name="Field">The column or field at fault, as files and protos spell it.</param>
/// <param name="Cause">A sentence that names the circuit.</param>
internal sealed record CircuitFault(int Index, string Field, string Cause);

/// <summary>What a circuit's meter last gave as its base load.</summary>
internal readonly record struct BaseReading(int Circuit, double BaseKw);

/// <summary>
/// Circuits that have been checked, numbered depth first: each comes before those below it, which follow in one run.
/// </summary>
internal sealed class CircuitTree
{
    /// <summary>The number of the circuit above a top one, and of the circuit of a device that is on none.</summary>
    public const int None = -1;

    /// <summary>Sums of powers are rounded, so a limit counts as kept to this share of its size, and this many kW.</summary>
    private const double RelativeTolerance = 1e-11;
    private const double LeastToleranceKw = 1e-10;

    private readonly Circuit[] circuits;
    private readonly int[] parents;
    private readonly Dictionary<string, int> numbers;
    private KwRange[]? statedBases;

    private CircuitTree(Circuit[] circuits)
    {
        this.circuits = circuits;
        numbers = new Dictionary<string, int>(circuits.Length, StringComparer.Ordinal);
        parents = new int[circuits.Length];
        for (var k = 0; k < circuits.Length; k++)
        {
            numbers[circuits[k].Id] = k;
            parents[k] = circuits[k].Parent is { } parent ? numbers[parent] : None;
        }

    }

    public static CircuitTree Empty { get; } = new([]);

    public int Count => circuits.Length;

    public IReadOnlyList<Circuit> Circuits => circuits;

    /// <summary>The numbers of those that have a meter.</summary>
    public IReadOnlyList<int> Metered => field ??= [.. Enumerable.Range(0, Count).Where(k => circuits[k].Meter is not null)];

    public Circuit this[int number] => circuits[number];

    /// <summary>A list that is already in the tree's order keeps it.</summary>
    /// <exception cref="InputException">The circuits do not make a tree.</exception>
    public static CircuitTree Of(IReadOnlyList<Circuit> circuits)
    {
        if (TryOf(circuits, out var fault) is { } tree)
        {
            return tree;
        }

        var place = $"circuits[{fault!.Index}]";
        throw new InputException($"{fault.Cause} That is {place}.", $"{place}.{fault.Field}");
    }

    /// <summary>Returns null, and the first fault, when the circuits do not make a tree.</summary>
    public static CircuitTree? TryOf(IReadOnlyList<Circuit> circuits, out CircuitFault? fault)
    {
        var check = new CircuitCheck(circuits);
        fault = check.Run();
        return fault is not null ? null : circuits.Count == 0 ? Empty : new CircuitTree(check.DepthFirst);
    }

    public int ParentOf(int number) => parents[number];

    public int? Find(string id) => numbers.TryGetValue(id, out var number) ? number : null;

    /// <summary>Each device's circuit. Without circuits a device's own word is not read.</summary>
    /// <exception cref="InputException">A device names an unknown circuit.</exception>
    public int[] NumbersOf(IReadOnlyList<Device> devices)
    {
        var found = new int[devices.Count];
        for (var i = 0; i < found.Length; i++)
        {
            var device = devices[i];
            found[i] = Count == 0 || device.Circuit is null ? None : Find(device.Circuit) ?? throw new InputException(
                $"Device '{device.Id}' is on the circuit '{device.Circuit}', which is not among the circuits.",
                $"devices[{i}].circuit");
        }

        return found;
    }

    /// <summary>Turns each circuit's own figure into the total of it and all below it.</summary>
    public void SumUp(Span<KwRange> figures)
    {
        for (var k = Count - 1; k >= 0; k--)
        {
            if (parents[k] != None)
            {
                figures[parents[k]] += figures[k];
            }
        }
    }

    /// <summary>What the base loads leave of each circuit's limits for the devices.</summary>
    /// <param name="bases">As <see cref="Bases"/> gives them.</param>
    public KwRange[] Rooms(KwRange[] bases)
    {
        var rooms = new KwRange[Count];
        for (var k = 0; k < Count; k++)
        {
            rooms[k] = LimitsOf(k) - bases[k];
        }

        return rooms;
    }

    /// <summary>The base load in and below each circuit. Do not change it.</summary>
    /// <param name="readings">They take the place of the stated loads.</param>
    public KwRange[] Bases(IReadOnlyList<BaseReading> readings) =>
        readings.Count == 0 ? statedBases ??= AddUpBases([]) : AddUpBases(readings);

    public KwRange LimitsOf(int number) => new(circuits[number].MinKw ?? -KwRange.NoLimitKw, circuits[number].MaxKw);

    /// <summary>
    /// The room that switching must keep to at every instant. Drawing less than a positive lower limit overloads nothing,
    /// and a swap could not avoid it.
    /// </summary>
    public KwRange SafeRoom(int number, KwRange baseKw)
    {
        var limits = LimitsOf(number);
        return limits with { LowKw = Math.Min(limits.LowKw, 0) } - baseKw;
    }

    /// <summary>How far past a limit the rounding of a sum may seem to take a load that just meets it.</summary>
    /// <param name="room">What the base loads leave, from which their size is known.</param>
    public double ToleranceKw(int number, KwRange room)
    {
        var circuit = circuits[number];
        var baseKw = circuit.MaxKw - room.HighKw;
        var sizeKw = Math.Abs(baseKw) + SizeOfLimits(circuit);
        return LeastToleranceKw + (RelativeTolerance * sizeKw);
    }

    /// <summary>The same for checking an answer, which must pass although its powers were added in another order.</summary>
    public double SafeToleranceKw(int number, KwRange room) => 8 * ToleranceKw(number, room);

    private KwRange[] AddUpBases(IReadOnlyList<BaseReading> readings)
    {
        var bases = Array.ConvertAll(circuits, circuit => KwRange.At(circuit.BaseKw));
        foreach (var reading in readings)
        {
            bases[reading.Circuit] = KwRange.At(reading.BaseKw);
        }

        SumUp(bases);
        return bases;
    }

    /// <summary>A huge limit on one side, written for none at all, must not blur the other.</summary>
    private static double SizeOfLimits(Circuit circuit) => circuit.MinKw is { } minKw and not 0
        ? Math.Min(Math.Abs(minKw), Math.Abs(circuit.MaxKw))
        : Math.Min(Math.Abs(circuit.MaxKw), 1e6);
}
