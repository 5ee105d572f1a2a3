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
        var strict = new Option<bool>("--strict") { Description = "Exit with 1 when a target is missed, or a time is slower." };
        var against = new Option<string?>("--against")
        {
            HelpName = "COMMIT",
            Description = "Build that commit, run its benchmarks and today's by turns, and compare their times.",
        };
        var repeats = new Option<int>("--repeats")
        {
            HelpName = "N",
            Description = "With --against, how often each build runs each benchmark. The best time counts.",
            DefaultValueFactory = _ => 2,
        };
        var command = new RootCommand("Measures NNNMesh beside its peers, and checks the answers in the same run.")
        {
            names, folder, strict, against, repeats,
        };
        command.SetAction(async (parse, cancellation) =>
        {
            var benchmarks = Select(parse.GetValue(names) ?? []);
            var outFolder = parse.GetValue(folder) ?? Path.Combine(Checkout.Root, "artifacts", "benchmarks");
            if (parse.GetValue(against) is { } commit)
            {
                var compared = await CompareAsync(benchmarks, commit, parse.GetValue(repeats), outFolder, cancellation);
                return compared.FaultCount > 0 || (compared.SlowerCount > 0 && parse.GetValue(strict)) ? ExitCode.Failed : 0;
            }

            var reports = await RunAsync(benchmarks, outFolder, cancellation);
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

    private static async Task<Comparison> CompareAsync(
        IBenchmark[] benchmarks, string commit, int repeats, string folder, CancellationToken cancellation)
    {
        if (repeats < 1)
        {
            throw new InputException("The number of repeats must be at least 1.", "repeats");
        }

        var comparison = new Comparison(await BenchmarkBuild.OfAsync(commit, cancellation), repeats, folder);
        Terminal.Print($"{ResultFiles.Machine}\n");
        foreach (var benchmark in benchmarks)
        {
            await comparison.RunAsync(benchmark.Name, cancellation);
        }

        Terminal.Print($"Ratios above {Comparison.MaxRatio:0.00}: {comparison.SlowerCount}. Faults: {comparison.FaultCount}.");
        return comparison;
    }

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
