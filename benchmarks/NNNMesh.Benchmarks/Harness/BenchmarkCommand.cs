using System.CommandLine;
using NNNMesh.Cli.Shell;
using NNNMesh.Core.Input;

namespace NNNMesh.Benchmarks.Harness;

/// <summary>Runs all benchmarks, or the named ones. A wrong answer fails the run; a missed target does so only under --strict.</summary>
internal static class BenchmarkCommand
{
    private static readonly IBenchmark[] All =
    [
        .. typeof(IBenchmark).Assembly.GetTypes()
            .Where(type => type is { IsClass: true, IsAbstract: false } && type.IsAssignableTo(typeof(IBenchmark)))
            .Select(type => (IBenchmark)Activator.CreateInstance(type)!)
            .OrderBy(benchmark => benchmark.Name, StringComparer.Ordinal),
    ];

    public static RootCommand Create()
    {
        var names = new Argument<string[]>("NAME") { Description = $"Benchmarks, or the start of their names: {string.Join(", ", All.Select(benchmark => benchmark.Name))}. Default: all." };
        var folder = new Option<string?>("--out") { HelpName = "DIR", Description = "Where results.md and results.csv go. Default: artifacts/benchmarks." };
        var strict = new Option<bool>("--strict") { Description = "Exit with 1 when a target is missed." };
        var command = new RootCommand("Measures NNNMesh beside its peers, and checks the answers in the same run.") { names, folder, strict };
        command.SetAction(async (parse, cancellation) =>
        {
            var reports = await RunAsync(Select(parse.GetValue(names) ?? []), parse.GetValue(folder) ?? Path.Combine(Checkout.Root, "artifacts", "benchmarks"), cancellation);
            var (faults, missed) = (reports.Sum(report => report.Faults.Count), reports.Sum(report => report.Figures.Count(figure => figure.IsMissed)));
            Terminal.Print($"Targets missed: {missed}. Checks failed: {faults}.");
            return faults > 0 || (missed > 0 && parse.GetValue(strict)) ? ExitCode.Failed : 0;
        });
        return command;
    }

    private static IBenchmark[] Select(string[] names) => names is [] or ["all"] ? All : [.. names.SelectMany(StartingWith).Distinct()];

    private static IBenchmark[] StartingWith(string name) =>
        Array.FindAll(All, benchmark => benchmark.Name.StartsWith(name, StringComparison.Ordinal)) is { Length: > 0 } found
            ? found
            : throw new InputException($"Unknown benchmark '{name}'. They are {string.Join(", ", All.Select(benchmark => benchmark.Name))}.");

    private static async Task<List<BenchmarkReport>> RunAsync(IBenchmark[] benchmarks, string folder, CancellationToken cancellation)
    {
        Directory.CreateDirectory(folder);
        Terminal.Print($"{ResultFiles.Machine}\n");
        var reports = new List<BenchmarkReport>();
        foreach (var benchmark in benchmarks)
        {
            cancellation.ThrowIfCancellationRequested();
            Terminal.Print($"{benchmark.Name}: {benchmark.Summary}");
            var report = new BenchmarkReport(benchmark, folder);
            GC.Collect();
            try
            {
                await benchmark.RunAsync(report, cancellation);
            }
            catch (Exception error) when (!cancellation.IsCancellationRequested)
            {
                report.Check(false, $"{benchmark.Name} did not finish: {error}");
            }

            report.Print();
            reports.Add(report);
            ResultFiles.Write(folder, reports);
        }

        Terminal.Print($"Wrote results.md and results.csv in {folder}.");
        return reports;
    }
}
