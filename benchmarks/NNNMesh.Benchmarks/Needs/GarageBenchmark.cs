using NNNMesh.Benchmarks.Harness;

namespace NNNMesh.Benchmarks.Needs;

internal sealed class GarageBenchmark : IBenchmark
{
    private static readonly (double LimitKw, double LeastShare)[] Cases = [(20, 87.4), (30, 97.4)];

    public string Name => "needs-garage";

    public string Summary =>
        "A month of Caltech's measured charging sessions, on on/off chargers of 6.6 kW behind one fuse, in steps of 5 minutes. "
        + "The target is the fuse's limit, and every charger costs the same. Energy and starts are counted at the relays.";

    public Task RunAsync(BenchmarkReport report, CancellationToken cancellation)
    {
        if (Checkout.SharedFile("data/acn-caltech/sessions.csv") is not { } path)
        {
            report.Note("Skipped: the reference data is not beside the checkout.");
            return Task.CompletedTask;
        }

        var garage = Garage.Read(path);
        foreach (var (limitKw, leastShare) in Cases)
        {
            var baseline = garage.ByLeastLaxity(limitKw);
            report.Value($"{limitKw} kW, least laxity first: energy", baseline.EnergyPercent, "%");
            report.Value($"{limitKw} kW, least laxity first: starts a session", baseline.StartsPerSession, "");
            foreach (var agentCount in (int[])[1, 4, garage.StationCount])
            {
                var result = garage.OnMesh(limitKw, agentCount, cancellation);
                var what = $"{limitKw} kW, {agentCount} agent(s)";
                report.Value($"{what}: energy", result.EnergyPercent, "%", Target.AtLeast(leastShare));
                report.Value($"{what}: starts a session", result.StartsPerSession, "", Target.AtMost(1.6));
                report.Check(result.PeakKw <= limitKw, $"{what} drew {result.PeakKw} kW.");
                report.Check(result.IdleSteps == 0, $"{what} had a charger on with no car to charge in {result.IdleSteps} steps.");
            }
        }

        return Task.CompletedTask;
    }
}
