using System.Diagnostics;
using NNNMesh.Benchmarks.Harness;
using NNNMesh.Testing;

namespace NNNMesh.Benchmarks.Dispatching;

internal sealed class RelayBenchmark : IBenchmark
{
    private const int RelayCount = 2000;
    private const int Dispatches = 10;
    private const double PeriodSeconds = 2;

    public string Name => "agent-relays";

    public string Summary =>
        "One agent process serves 2,000 emulated Tasmota relays on Mosquitto, under default settings. Each dispatch switches "
        + "half of them, and is timed from the call until the dispatcher's status shows every one confirmed.";

    public async Task RunAsync(BenchmarkReport report, CancellationToken cancellation)
    {
        if (Mosquitto.Locate("mosquitto") is not { } program)
        {
            report.Note("Mosquitto is not installed, so nothing was measured.");
            return;
        }

        using var broker = new Mosquitto(program);
        using var relays = new PromptRelays(RelayCount);
        await broker.StartAsync(isPersistent: false);
        await relays.ConnectAsync(broker, cancellation);
        await using var mesh = await ProcessMesh.StartAsync(relays.Devices, 1, [], start => GiveBroker(start, broker));
        await mesh.WaitForAsync(status => status.Devices.RelayFaultCount == 0);

        var seconds = new List<double>();
        while (seconds.Count < Dispatches)
        {
            var onCount = seconds.Count % 2 == 0 ? RelayCount / 2 : 0;
            seconds.Add(await ConfirmedDispatch.TimeAsync(mesh, onCount, RelayCount));
            report.Check(relays.OnCount == onCount, $"{onCount} relays were confirmed on, but {relays.OnCount} are.");
        }

        var period = "the signal's period";
        report.Ratio($"The slowest of {Dispatches} dispatches", seconds.Max(), period, PeriodSeconds, Figure.Seconds, Target.AtMost(1));
        report.Ratio("The median", seconds.Order().ElementAt(Dispatches / 2), period, PeriodSeconds, Figure.Seconds);
    }

    private static void GiveBroker(ProcessStartInfo start, Mosquitto broker)
    {
        if (start.ArgumentList.Contains("--fleet"))
        {
            start.Environment["NNNMESH_MQTT_URL"] = broker.Url.ToString();
        }
    }
}
