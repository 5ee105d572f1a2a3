using NNNMesh.Cli.Shell;

namespace NNNMesh.Benchmarks.Harness;

/// <summary>Runs benchmarks in today's build and an earlier one by turns, and sets their best times side by side.</summary>
internal sealed class Comparison(BenchmarkBuild earlier, int repeats, string folder)
{
    public const double MaxRatio = 1.10;

    public int SlowerCount { get; private set; }

    /// <summary>Runs that failed, and times that only one of the builds gave.</summary>
    public int FaultCount { get; private set; }

    public async Task RunAsync(string benchmark, CancellationToken cancellation)
    {
        var today = BenchmarkBuild.Today;
        var times = new Dictionary<BenchmarkBuild, List<MeasuredTime>> { [earlier] = [], [today] = [] };
        for (var repeat = 1; repeat <= repeats; repeat++)
        {
            // They take turns to go first, so that a drift in the machine's speed favours neither.
            BenchmarkBuild[] order = repeat % 2 == 1 ? [earlier, today] : [today, earlier];
            foreach (var build in order)
            {
                var outFolder = Path.GetFullPath(Path.Combine(folder, build.Name, $"{benchmark}-{repeat}"));
                var measured = await build.MeasureAsync(benchmark, outFolder, cancellation);
                FaultCount += measured is null ? 1 : 0;
                times[build].AddRange(measured ?? []);
            }
        }

        Judge(benchmark, Best(times[today]), Best(times[earlier]));
    }

    /// <summary>Other work on the machine only ever adds time, so the least is the nearest to the truth.</summary>
    private static Dictionary<string, double> Best(List<MeasuredTime> times) =>
        times.GroupBy(time => time.What).ToDictionary(same => same.Key, same => same.Min(time => time.Seconds));

    private void Judge(string benchmark, Dictionary<string, double> todaySeconds, Dictionary<string, double> earlierSeconds)
    {
        var rows = new List<string[]>();
        foreach (var what in earlierSeconds.Keys.Union(todaySeconds.Keys))
        {
            if (!todaySeconds.TryGetValue(what, out var now) || !earlierSeconds.TryGetValue(what, out var before))
            {
                FaultCount++;
                rows.Add([what, "", "", "", "IN ONE BUILD ONLY"]);
                continue;
            }

            var isSlower = now > MaxRatio * before;
            SlowerCount += isSlower ? 1 : 0;
            rows.Add([what, Time(now), Time(before), $"{now / before:0.00}", isSlower ? "SLOWER" : ""]);
        }

        if (rows.Count == 0)
        {
            Terminal.Print($"{benchmark} gave no times to compare.");
        }
        else
        {
            Terminal.PrintTable([[benchmark, BenchmarkBuild.Today.Name, earlier.Name, "Ratio", ""], .. rows]);
        }

        Terminal.Print();

        static string Time(double seconds) => Figure.Format(seconds, Figure.Seconds);
    }
}
