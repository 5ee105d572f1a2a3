using System.Collections.Concurrent;
using System.CommandLine;
using NNNMesh.Cli.Shell;
using NNNMesh.Simulation.Faults;

namespace NNNMesh.Cli.Simulating;

internal sealed class SimulateCommand : Command
{
    private const int DefaultRuns = 1000;
    private const int MaxRuns = 100_000_000;
    private const int MaxBrokenShown = 20;

    private readonly Option<ulong> firstSeed = CommonOptions.Seed("--first-seed", "The first run's seed; each run takes the next.");
    private readonly Option<int?> runs = CommonOptions.Count("--runs", $"How many runs. Default: {DefaultRuns}.", 1, MaxRuns);
    private readonly Option<bool> trace = new("--trace") { Description = "Print every message, switch and crash on standard error." };
    private readonly Option<bool> json = CommonOptions.Json();

    public SimulateCommand()
        : base("simulate", "Runs the mesh's logic under seeded faults, and checks its promises at every step.")
    {
        Array.ForEach<Option>([firstSeed, runs, trace, json], Options.Add);
        this.WithExample("nnnmesh simulate --first-seed 1 --runs 1000", "nnnmesh simulate --first-seed 42 --runs 1 --trace");
        SetAction((parse, cancellation) => Task.Run(() => Run(parse, cancellation), cancellation));
    }

    private int Run(ParseResult parse, CancellationToken cancellation)
    {
        var first = parse.GetValue(firstSeed);
        var count = parse.GetValue(runs) ?? DefaultRuns;
        var isTraced = parse.GetValue(trace);
        var tally = new FaultTally(MaxBrokenShown);
        using (var progress = new ProgressLine())
        {
            var options = new ParallelOptions { MaxDegreeOfParallelism = isTraced ? 1 : Environment.ProcessorCount, CancellationToken = cancellation };
            Parallel.ForEach(Partitioner.Create(0, count, 16), options, range =>
            {
                for (var run = range.Item1; run < range.Item2; run++)
                {
                    tally.Add(new FaultRun(unchecked(first + (ulong)run), isTraced ? Terminal.Note : null).Run());
                }

                progress.Report($"{tally.Runs:N0} of {count:N0} runs, {tally.BrokenRuns:N0} broken");
            });
        }

        if (parse.GetValue(json))
        {
            PrintJson(tally, first);
        }
        else
        {
            Terminal.Print($"{tally.Runs:N0} runs from seed {first}: {tally.Faults:N0} faults, {tally.Results:N0} results "
                + $"({tally.OpenRanges:N0} with a range of power), {tally.Failures:N0} clear failures, {tally.Switches:N0} switches.");
            Terminal.Print($"{(tally.BrokenRuns == 0 ? "Every promise held" : $"{tally.BrokenRuns:N0} runs broke a promise")}. Fingerprint {tally.Fingerprint:x16}.");
        }

        foreach (var broken in tally.FirstBroken)
        {
            Terminal.Error($"Seed {broken.Seed}: {broken.Fault}. Replay it with: nnnmesh simulate --first-seed {broken.Seed} --runs 1 --trace");
        }

        return tally.BrokenRuns == 0 ? ExitCode.Done : ExitCode.Failed;
    }

    private static void PrintJson(FaultTally tally, ulong first) => Terminal.PrintJson(writer =>
    {
        writer.WriteNumber("firstSeed", first);
        writer.WriteNumber("runs", tally.Runs);
        writer.WriteNumber("brokenRuns", tally.BrokenRuns);
        writer.WriteNumber("faults", tally.Faults);
        writer.WriteNumber("results", tally.Results);
        writer.WriteNumber("openRanges", tally.OpenRanges);
        writer.WriteNumber("failures", tally.Failures);
        writer.WriteNumber("switches", tally.Switches);
        writer.WriteString("fingerprint", $"{tally.Fingerprint:x16}");
        writer.WriteStartArray("brokenSeeds");
        foreach (var broken in tally.FirstBroken)
        {
            writer.WriteNumberValue(broken.Seed);
        }

        writer.WriteEndArray();
    });
}
