using System.Numerics;
using System.Runtime.InteropServices;
using NNNMesh.Files.Output;

namespace NNNMesh.Benchmarks.Harness;

/// <summary>A run's figures as results.md, to read, and results.csv, to plot.</summary>
internal static class ResultFiles
{
    public static string Machine =>
        $"{ProcessorName()}, {Environment.ProcessorCount} cores, {8 * Vector<byte>.Count}-bit vectors; {RuntimeInformation.OSDescription}; {RuntimeInformation.FrameworkDescription}";

    public static void Write(string folder, IReadOnlyList<BenchmarkReport> reports)
    {
        File.WriteAllLines(Path.Combine(folder, "results.md"), ["# Benchmarks", "", Machine, .. reports.SelectMany(Section)]);
        CsvWriter.Write(Path.Combine(folder, "results.csv"), ["benchmark", "what", "ours", "unit", "peer", "peer_value", "figure", "target", "verdict"], csv =>
        {
            foreach (var figure in reports.SelectMany(report => report.Figures))
            {
                csv.Text(figure.Benchmark).Text(figure.What).Number(figure.Ours).Text(figure.Unit).Text(figure.Peer);
                (figure.Peer is null ? csv.Text("") : csv.Number(figure.PeerValue)).Number(figure.Value).Text(figure.TargetText).Text(figure.Verdict).EndRow();
            }
        });
    }

    private static IEnumerable<string> Section(BenchmarkReport report) =>
    [
        "",
        $"## {report.Benchmark.Name}",
        "",
        report.Benchmark.Summary,
        "",
        Row(Figure.Headings),
        Row(Figure.Headings.Select(_ => "---")),
        .. report.Figures.Select(figure => Row(figure.Cells)),
        .. report.Notes.Concat(report.Faults.Select(fault => $"**Failed:** {fault}")).SelectMany(line => new[] { "", line }),
    ];

    private static string Row(IEnumerable<string> cells) => $"| {string.Join(" | ", cells)} |";

    private static string ProcessorName() =>
        (OperatingSystem.IsLinux()
            ? File.ReadLines("/proc/cpuinfo").FirstOrDefault(line => line.StartsWith("model name", StringComparison.Ordinal))?.Split(':', 2)[1].Trim()
            : Environment.GetEnvironmentVariable("PROCESSOR_IDENTIFIER"))
        ?? RuntimeInformation.ProcessArchitecture.ToString();
}
