using System.Diagnostics;
using NNNMesh.Benchmarks.Harness;
using NNNMesh.Core.Fleets;
using NNNMesh.Testing;

namespace NNNMesh.Benchmarks.Dispatching;

internal sealed class ChargerBenchmark : IBenchmark
{
    private const int ChargerCount = 500;
    private const int FewChargers = 4;
    private const int Dispatches = 10;
    private const double ChargerKw = 7.4;
    private const double PeriodSeconds = 2;

    public string Name => "agent-chargers";

    public string Summary =>
        "One agent process serves 500 OCPP chargers that are built on ocpp-rpc, each with a car. Each dispatch switches half of "
        + "them, and is timed from the call until the dispatcher shows every one confirmed. The memory is the agent's peak "
        + "resident memory, less that of the same run with four chargers.";

    public async Task RunAsync(BenchmarkReport report, CancellationToken cancellation)
    {
        if (ScriptedChargers.Locate(Checkout.Root) is not { } script)
        {
            report.Note($"The chargers are not built, so nothing was measured: {ScriptedChargers.HowToBuild}");
            return;
        }

        var few = await MeasureAsync(script, FewChargers, report);
        var (seconds, peakBytes) = await MeasureAsync(script, ChargerCount, report);
        var period = "the signal's period";
        var kilobytesEach = (peakBytes - few.PeakBytes) / 1000.0 / (ChargerCount - FewChargers);
        report.Ratio($"The slowest of {Dispatches}", seconds.Max(), period, PeriodSeconds, Figure.Seconds, Target.AtMost(1));
        report.Ratio("The median", seconds.Order().ElementAt(Dispatches / 2), period, PeriodSeconds, Figure.Seconds);
        report.Value("Memory for each charger", kilobytesEach, "kB", Target.AtMost(100));
    }

    private static async Task<(List<double> Seconds, long PeakBytes)> MeasureAsync(string script, int count, BenchmarkReport report)
    {
        var address = $"127.0.0.1:{ServiceProcess.FreePort()}";
        Device[] devices = [.. Enumerable.Range(1, count).Select(Charger)];
        await using var mesh = await ProcessMesh.StartAsync(devices, 1, [], start => Listen(start, address));
        using var chargers = new ScriptedChargers(script);
        foreach (var device in devices)
        {
            await chargers.AddAsync(device.Id, $"ws://{address}", 1000 * ChargerKw);
            await chargers.DoAsync(device.Id, "plug");
        }

        await mesh.WaitForAsync(status => status.Devices is { RelayFaultCount: 0, UnavailableCount: 0 });
        await ConfirmedDispatch.TimeAsync(mesh, count * ChargerKw, count);
        var seconds = new List<double>();
        while (seconds.Count < Dispatches)
        {
            var targetKw = ChargerKw * (seconds.Count % 2 == 0 ? count / 2 : count);
            seconds.Add(await ConfirmedDispatch.TimeAsync(mesh, targetKw, count));
            var truth = await chargers.TotalAsync();
            report.Check(Math.Abs(truth.Watts - (1000 * targetKw)) < 1, $"{targetKw} kW were confirmed, but {truth.Watts} W flow.");
            report.Check(truth.Violations.Length == 0, "A frame broke OCPP's schema.");
        }

        return (seconds, mesh.Agents.Values.Single().Process.PeakWorkingSet64);
    }

    private static Device Charger(int number) => new($"CP-{number}", ChargerKw, number) { Driver = "ocpp", Topic = $"CP-{number}" };

    /// <summary>The cars open no need, so that the hour of the run forces none of them on.</summary>
    private static void Listen(ProcessStartInfo start, string address)
    {
        if (start.ArgumentList.Contains("--fleet"))
        {
            start.Environment["NNNMESH_OCPP_LISTEN"] = address;
            start.Environment["NNNMESH_OCPP_ENERGY"] = "0";
        }
    }
}
