using System.Globalization;
using NNNMesh.Benchmarks.Harness;
using NNNMesh.Cli.Reproducing;
using NNNMesh.Core.Fleets;
using NNNMesh.Solvers;
using NNNMesh.Testing;

namespace NNNMesh.Benchmarks.Dispatching;

internal sealed class MillionBenchmark : IBenchmark
{
    private const int Agents = 4;
    private const int DeviceCount = 1_000_000;
    private const int SettlingSteps = 20;
    private const int Steps = 100;
    private const double PeriodSeconds = 2;

    public string Name => "mesh-million";

    public string Summary =>
        "A million homes devices on 4 agent processes with data folders. Times run from the call to the answer, and include the "
        + "history's and the agents' writes. Agents are given a minute to answer, since five busy processes share the machine.";

    public async Task RunAsync(BenchmarkReport report, CancellationToken cancellation)
    {
        var emptyBytes = await EmptyMemoryBytesAsync();
        var fleet = FleetFamily.Homes.Generate(DeviceCount, 1);
        await using var mesh = await ProcessMesh.StartAsync(fleet.Devices, Agents, ProcessMesh.Patient);
        var load = new MeshLoad(mesh, fleet);
        await load.WarmAsync(SettlingSteps);
        var before = WrittenBytes(load);
        var steps = await load.WarmAsync(Steps);
        var written = WrittenBytes(load).Zip(before, (now, then) => now - then).ToList();

        var seconds = Median.Of(steps.Select(step => step.Seconds));
        var switchCount = steps.Sum(step => (double)step.Record.Delivery.SwitchCount);
        report.Ratio("A warm step, median", seconds, "the signal's period", PeriodSeconds, Figure.Seconds, Target.AtMost(0.1));
        report.Value("The largest proven gap", steps.Max(step => step.Record.Outcome.Gap), "", Target.AtMost(1e-6));
        report.Value("Memory beyond that of 4 devices", (load.PeakMemoryBytes - emptyBytes) / (double)DeviceCount, "bytes a device",
            Target.AtMost(400));
        report.Value("Switches in a step", switchCount / Steps, "");
        report.Value("The agents write", written.Skip(1).Sum() / switchCount, "bytes a switch");
        report.Value("The dispatcher writes", written[0] / 1000.0 / Steps, "kB a step");

        var last = steps[^1].Record.Outcome;
        var options = new SolveOptions { TargetKw = last.TargetKw, Gamma = fleet.Gamma };
        var optimum = FleetSolver.Solve(fleet.Devices, options, null, cancellation).Outcome.Cost;
        report.Check(Math.Abs(last.Cost - optimum) <= 1e-6 * optimum, $"The mesh gave {last.Cost}, and exact {optimum}.");
        report.Check(steps.TrueForAll(step => step.Record.Delivery is { MissingCount: 0, UnacknowledgedCount: 0 }),
            "Some devices took no part.");
    }

    private static async Task<long> EmptyMemoryBytesAsync()
    {
        var fleet = FleetFamily.Homes.Generate(Agents, 1);
        await using var mesh = await ProcessMesh.StartAsync(fleet.Devices, Agents, ProcessMesh.Patient);
        var load = new MeshLoad(mesh, fleet);
        await load.WarmAsync(SettlingSteps + Steps);
        return load.PeakMemoryBytes;
    }

    /// <summary>What each process has sent to the disk, the dispatcher's first. Only Linux tells, and elsewhere it is NaN.</summary>
    private static List<double> WrittenBytes(MeshLoad load) =>
    [
        .. load.Processes.Select(process => !OperatingSystem.IsLinux() ? double.NaN : double.Parse(
            File.ReadLines($"/proc/{process.Id}/io").First(line => line.StartsWith("write_bytes", StringComparison.Ordinal))
                .Split(' ')[1],
            CultureInfo.InvariantCulture)),
    ];
}
