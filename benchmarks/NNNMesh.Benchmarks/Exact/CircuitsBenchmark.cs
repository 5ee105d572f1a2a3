using System.Globalization;
using NNNMesh.Benchmarks.Harness;
using NNNMesh.Core.Problems;
using NNNMesh.Files.Circuits;
using NNNMesh.Files.Fleets;
using NNNMesh.Solvers;

namespace NNNMesh.Benchmarks.Exact;

internal sealed class CircuitsBenchmark : IBenchmark
{
    private const double LimitSeconds = 20;
    private const int Turns = 5;

    /// <summary>A CP-SAT solve that takes longer is timed only once.</summary>
    private const double QuickSeconds = 1;

    public string Name => "exact-circuits";

    public string Summary =>
        "solve under circuits, with its set-up, beside OR-Tools CP-SAT on two workers. Building its model is not timed.";

    public Task RunAsync(BenchmarkReport report, CancellationToken cancellation)
    {
        if (Checkout.SharedFile("cases/circuits/expected.csv") is not { } list)
        {
            report.Note("The reference cases are not beside the checkout, so nothing ran.");
            return Task.CompletedTask;
        }

        foreach (var cells in File.ReadLines(list).Skip(1).Select(line => line.Split(',')))
        {
            cancellation.ThrowIfCancellationRequested();
            var stem = Path.Combine(Path.GetDirectoryName(list)!, cells[0]);
            var tree = CircuitsFile.Read($"{stem}-circuits.csv").Tree;
            var fleet = FleetFile.Read($"{stem}.csv", FleetReadOptions.None.WithCircuits(tree));
            var options = new SolveOptions
            {
                TargetKw = Number(cells[1]),
                Gamma = Number(cells[2]),
                Circuits = tree.Circuits,
            };
            Compare(report, $"{cells[0]}, {cells[1]} kW", fleet, options, optimum: Number(cells[3]), cancellation);
        }

        report.Note("Each case takes the faster of two of CP-SAT's searches.");
        report.Note($"CP-SAT is stopped after {LimitSeconds} s, so the ratio of an unproved case is a lower bound.");
        return Task.CompletedTask;
    }

    private static void Compare(
        BenchmarkReport report,
        string name,
        FleetFile fleet,
        SolveOptions options,
        double optimum,
        CancellationToken cancellation)
    {
        var stepped = new SteppedFleet(fleet.Devices, fleet.Circuits, options.TargetKw, options.Gamma!.Value);
        var model = new CircuitModel(stepped);

        // The runtime optimises in the background, so solve is warmed up here and timed only after CP-SAT.
        Timing.SideBySide(Turns, () => Solve());
        var theirs = CircuitModel.Searches.Select(search => Time(model, search)).MinBy(run => run.Seconds)!;
        var ours = Solve().Outcome;
        var ourSeconds = Timing.SideBySide(Turns, () => Solve())[0];

        report.Faster(name, ourSeconds, theirs.IsProved ? "CP-SAT" : "CP-SAT, unproved", theirs.Seconds, Target.AtLeast(10));
        report.Check(ours.Optimal && IsOptimum(ours.Cost), $"On {name} exact reached {ours.Cost}, not a proved {optimum}.");
        report.Check(
            IsOptimum(theirs.Cost) || (!theirs.IsProved && theirs.Cost > optimum),
            $"On {name} CP-SAT reached {theirs.Cost}, but the optimum is {optimum}.");

        SolveResult Solve() => FleetSolver.Solve(fleet.Devices, options, null, cancellation);

        bool IsOptimum(double cost) => Math.Abs(cost - optimum) <= Certificate.OptimalGap * optimum;
    }

    private static PeerRun Time(CircuitModel model, string search)
    {
        var found = (Cost: 0.0, IsProved: false);
        var firstSeconds = Timing.Seconds(() => found = model.Solve(search, LimitSeconds));
        var seconds = firstSeconds < QuickSeconds
            ? Timing.SideBySide(Turns, () => model.Solve(search, LimitSeconds))[0]
            : firstSeconds;
        return new PeerRun(found.Cost, found.IsProved, seconds);
    }

    private static double Number(string cell) => double.Parse(cell, CultureInfo.InvariantCulture);

    private sealed record PeerRun(double Cost, bool IsProved, double Seconds);
}
