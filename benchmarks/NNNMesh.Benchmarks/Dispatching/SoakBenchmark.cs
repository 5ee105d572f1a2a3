using NNNMesh.Benchmarks.Harness;
using NNNMesh.Core.Fleets;
using NNNMesh.Testing;

namespace NNNMesh.Benchmarks.Dispatching;

internal sealed class SoakBenchmark : IBenchmark
{
    private const int Blocks = 20;
    private const int BlockSize = 500;

    public string Name => "mesh-soak";

    public string Summary =>
        "10,000 dispatches in a row, half of them cold calls and half tracked steps, on a dispatcher and 3 agent processes with data folders. "
        + "The last 2,000 stand beside the second 2,000, by which time the runtime has warmed up.";

    public async Task RunAsync(BenchmarkReport report, CancellationToken cancellation)
    {
        var fleet = FleetFamily.Homes.Generate(60, 1);
        await using var mesh = await ProcessMesh.StartAsync(fleet.Devices, 3, ProcessMesh.Patient);
        var load = new MeshLoad(mesh, fleet);
        var samples = new List<(double Megabytes, double Handles)[]>();
        for (var block = 0; block < Blocks; block++)
        {
            cancellation.ThrowIfCancellationRequested();
            var done = (await load.ColdAsync(BlockSize / 2)).Concat(await load.WarmAsync(BlockSize / 2));
            report.Check(done.All(one => one.Record is { Outcome.Gap: <= 1e-6, Delivery.MissingCount: 0 }), $"A dispatch of block {block} was not optimal, or missed devices.");
            samples.Add([.. load.Processes.Select(process => (process.WorkingSet64 / 1e6, (double)process.HandleCount))]);
        }

        report.Check((await mesh.Client.ListAllAsync()).Count == Blocks * BlockSize, "The history does not hold every dispatch.");
        Compare("The dispatcher's memory", "MB", sample => sample[0].Megabytes);
        Compare("The dispatcher's open handles", "handles", sample => sample[0].Handles);
        Compare("An agent's memory", "MB", sample => sample.Skip(1).Average(agent => agent.Megabytes));
        Compare("An agent's open handles", "handles", sample => sample.Skip(1).Average(agent => agent.Handles));

        void Compare(string what, string unit, Func<(double Megabytes, double Handles)[], double> measure) =>
            report.Ratio(what, samples[^4..].Average(measure), "early", samples[4..8].Average(measure), unit, Target.AtMost(1.05));
    }
}
