using System.Globalization;
using NNNMesh.Core.Fleets;
using NNNMesh.Files.Fleets;

namespace NNNMesh.Benchmarks.Harness;

internal static class ReferenceFleets
{
    /// <summary>The reference cases by name, or none if they are not beside the checkout.</summary>
    public static IEnumerable<(string Name, GeneratedFleet Fleet)> Read(BenchmarkReport report)
    {
        if (Checkout.SharedFile("cases/expected.csv") is not { } list)
        {
            report.Note("The reference cases are not beside the checkout, so they did not run.");
            yield break;
        }

        foreach (var cells in File.ReadLines(list).Skip(1).Select(line => line.Split(',')))
        {
            var devices = FleetFile.Read(Path.Combine(Path.GetDirectoryName(list)!, cells[0])).Devices;
            var figures = Array.ConvertAll(cells[1..3], cell => double.Parse(cell, CultureInfo.InvariantCulture));
            yield return (Path.GetFileNameWithoutExtension(cells[0]), new GeneratedFleet(devices, figures[0], figures[1]));
        }
    }
}
