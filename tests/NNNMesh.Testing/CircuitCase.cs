using System.Globalization;
using NNNMesh.Core.Fleets;

namespace NNNMesh.Testing;

/// <summary>A fleet under circuits, with a target. It checks answers with arithmetic of its own.</summary>
internal sealed record CircuitCase(IReadOnlyList<Device> Devices, IReadOnlyList<Circuit> Circuits, double TargetKw, double Gamma)
{
    private const double RoundingKw = 1e-9;

    /// <summary>Each has two targets, and so a row 0 and a row 1.</summary>
    public static IReadOnlyList<string> ReferenceNames { get; } = ["garage", "street", "schutterwald"];

    /// <summary>
    /// A reference case and its known optimum. It is read without the product's reader, so that a fault there cannot hide.
    /// </summary>
    public static (CircuitCase Case, double Optimum) Reference(string name, int row)
    {
        var expected = Rows("expected").Where(cells => cells[0] == name).ElementAt(row);
        var devices = Rows(name).Select(cells => new Device(cells[0], Number(cells[1]), Number(cells[2])) { Circuit = cells[3] });
        var circuits = Rows($"{name}-circuits").Select(cells =>
            new Circuit(cells[0], Number(cells[2])) { Parent = cells[1].Length == 0 ? null : cells[1], BaseKw = Number(cells[3]) });
        return (new CircuitCase([.. devices], [.. circuits], Number(expected[1]), Number(expected[2])), Number(expected[3]));
    }

    public double CostOf(IReadOnlyList<bool> on)
    {
        var mismatchKw = Devices.Select((device, i) => on[i] ? device.PowerKw : 0).Sum() - TargetKw;
        var costs = Devices.Select((device, i) =>
            device.BaseCost + (on[i] ? device.Cost : 0) + (on[i] == device.IsOn ? 0 : device.SwitchCost));
        return costs.Sum() + (0.5 * Gamma * mismatchKw * mismatchKw);
    }

    /// <summary>What flows in each circuit, by its id.</summary>
    public Dictionary<string, double> LoadsKw(IReadOnlyList<bool> on)
    {
        var parents = Circuits.ToDictionary(circuit => circuit.Id, circuit => circuit.Parent);
        var loadsKw = Circuits.ToDictionary(circuit => circuit.Id, _ => 0.0);
        var drawn = Devices.Where((_, i) => on[i]).Select(device => (device.Circuit, device.PowerKw));
        foreach (var (start, powerKw) in drawn.Concat(Circuits.Select(circuit => ((string?)circuit.Id, circuit.BaseKw))))
        {
            for (var id = powerKw == 0 ? null : start; id is not null; id = parents[id])
            {
                loadsKw[id] += powerKw;
            }
        }

        return loadsKw;
    }

    /// <summary>The ids of the circuits that a choice takes outside their limits.</summary>
    public List<string> Broken(IReadOnlyList<bool> on)
    {
        var loadsKw = LoadsKw(on);
        var broken = Circuits.Where(each => loadsKw[each.Id] > each.MaxKw + RoundingKw || loadsKw[each.Id] < each.MinKw - RoundingKw);
        return [.. broken.Select(circuit => circuit.Id)];
    }

    /// <summary>
    /// The least cost of the choices that keep every mode and limit, by trying them all. Null when there is none.
    /// </summary>
    public double? Optimum()
    {
        double? best = null;
        for (var bits = 0; bits < 1 << Devices.Count; bits++)
        {
            bool[] on = [.. Devices.Select((_, i) => ((bits >> i) & 1) == 1)];
            var keepsModes = Devices.Index().All(each => each.Item.Mode != (on[each.Index] ? DeviceMode.Off : DeviceMode.On));
            if (keepsModes && CostOf(on) is var cost && !(cost >= best) && Broken(on).Count == 0)
            {
                best = cost;
            }
        }

        return best;
    }

    public bool[] StatesOf(IEnumerable<string> idsOn)
    {
        var on = idsOn.ToHashSet();
        return [.. Devices.Select(device => on.Contains(device.Id))];
    }

    private static IEnumerable<string[]> Rows(string name) =>
        File.ReadLines(Repository.SharedFile($"cases/circuits/{name}.csv")).Skip(1).Select(line => line.Split(','));

    private static double Number(string cell) => double.Parse(cell, CultureInfo.InvariantCulture);
}
