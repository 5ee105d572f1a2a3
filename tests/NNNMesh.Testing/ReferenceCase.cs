using System.Globalization;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Problems;

namespace NNNMesh.Testing;

/// <summary>A fleet with a known optimum. It is read without the product's reader, so that a fault there cannot hide.</summary>
internal sealed record ReferenceCase(string Path, double TargetKw, double Gamma, double Optimum, double PriceBound, double? SdpBound, double Greedy)
{
    public static IReadOnlyList<string> RealFleets { get; } = ["rts-73", "ca-610", "ferc-934", "scigrid-1423"];

    public static IReadOnlyList<string> Names { get; } =
        ["two-devices", "paper-50", "tight-50", "homes-50", "signed-50", "tight-1000", "homes-1000", "signed-1000", .. RealFleets];

    public static ReferenceCase Load(string name)
    {
        var cells = Rows(Repository.SharedFile("cases/expected.csv")).Single(row => row[0] == $"{name}.csv");
        return new ReferenceCase(
            Repository.SharedFile($"cases/{name}.csv"),
            Number(cells[1]),
            Number(cells[2]),
            Number(cells[3]),
            Number(cells[4]),
            cells[5].Length == 0 ? null : Number(cells[5]),
            Number(cells[6]));
    }

    public IReadOnlyList<Device> ReadDevices() => [.. Rows(Path).Select(cells => new Device(cells[0], Number(cells[1]), Number(cells[2])))];

    public Problem ReadProblem() => new FleetProblem(ReadDevices(), TargetKw, Gamma).Free;

    private static IEnumerable<string[]> Rows(string path) => File.ReadLines(path).Skip(1).Select(line => line.Split(','));

    private static double Number(string cell) => double.Parse(cell, CultureInfo.InvariantCulture);
}
