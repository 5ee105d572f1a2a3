using NNNMesh.Benchmarks.Harness;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Needs;
using NNNMesh.Simulation;

namespace NNNMesh.Benchmarks.Needs;

internal sealed class TankBenchmark : IBenchmark
{
    private const double PricePerKwh = 0.2;
    private const double WidestDeadbandKw = 64;
    private const int Bisections = 10;

    public string Name => "needs-tanks";

    public string Summary =>
        "1,000 modelled water heaters, kept from 50 to 60 °C, follow a day of the generated signal in steps of 2 s. In each hour the "
        + "base is their mean power on their own thermostats, and the range a third of it. The priority stack switches the tanks "
        + "nearest their marks first, and is given the widest dead band at which it is as precise as the mesh.";

    public Task RunAsync(BenchmarkReport report, CancellationToken cancellation)
    {
        if (Checkout.SharedFile("data/hot-water-hpwhsim") is not { } folder)
        {
            report.Note("Skipped: the reference data is not beside the checkout.");
            return Task.CompletedTask;
        }

        var day = new TankDay(folder, seed: 1);
        var mesh = day.Follow(OnMesh(cancellation));
        var stack = StackAsPreciseAs(day, mesh.Precision);
        report.Value("Precision", mesh.Precision, "", Target.AtLeast(0.95));
        report.Ratio("Cold water", mesh.ColdLitres, "their own thermostats", day.OnThermostats.ColdLitres, "l", Target.AtMost(1));
        report.Ratio("Switches", mesh.Switches, "the priority stack", stack.Switches, "", Target.AtMost(1));
        report.Value("The priority stack's precision", stack.Precision, "");
        report.Value("The priority stack's cold water", stack.ColdLitres, "l");
        report.Value("Switches on their own thermostats", day.OnThermostats.Switches, "");
        return Task.CompletedTask;
    }

    private static TankDay.Control OnMesh(CancellationToken cancellation)
    {
        var stepMs = 1000L * TankDay.StepSeconds;
        InMemoryMesh? mesh = null;
        return (tanks, step, targetKw) =>
        {
            cancellation.ThrowIfCancellationRequested();
            mesh ??= MeshOf(tanks, stepMs);
            mesh.Network.DeviceClockMs = step * stepMs;
            var devices = mesh.Network.Agents.SelectMany(agent => agent.Devices.Select(device => (Agent: agent, device.Id)));
            foreach (var ((agent, id), tank) in devices.Zip(tanks))
            {
                agent.Node!.HearSensor(id, tank.Celsius, agent.Now);
            }

            mesh.Step(step * stepMs, targetKw);
            foreach (var ((agent, id), tank) in devices.Zip(tanks))
            {
                tank.Set(agent.Relays[id]);
            }
        };
    }

    /// <summary>Four agents hold the tanks in their order.</summary>
    private static InMemoryMesh MeshOf(Tank[] tanks, long stepMs)
    {
        Device[] heaters = [.. tanks.Select((tank, i) => new Device($"tank-{i}", tank.PowerKw, PricePerKwh * tank.PowerKw) { IsOn = tank.IsOn })];
        Store[] stores = [.. heaters.Select(heater => new Store(heater.Id, Tank.LowCelsius, Tank.HighCelsius))];
        return new InMemoryMesh(heaters, agentCount: 4, needs: NeedTable.Of([], stores, UtcZone.Instance), clockStepMs: stepMs);
    }

    /// <summary>If even no dead band is less precise, that is the stack.</summary>
    private static TankResult StackAsPreciseAs(TankDay day, double precision)
    {
        var best = day.Follow(PriorityStack(deadbandKw: 0));
        var lowKw = 0.0;
        var highKw = best.Precision > precision ? WidestDeadbandKw : 0;
        for (var i = 0; i < Bisections && highKw > 0; i++)
        {
            var middleKw = (lowKw + highKw) / 2;
            var result = day.Follow(PriorityStack(middleKw));
            if (result.Precision >= precision)
            {
                lowKw = middleKw;
                best = result;
            }
            else
            {
                highKw = middleKw;
            }
        }

        return best;
    }

    /// <summary>The controller of Hao, Sanandaji, Poolla and Vincent (2015). It leaves a mismatch within the dead band alone.</summary>
    private static TankDay.Control PriorityStack(double deadbandKw) => (tanks, _, targetKw) =>
    {
        Array.ForEach(tanks, tank => tank.FollowThermostat());
        var shortKw = targetKw - tanks.Sum(tank => tank.IsOn ? tank.PowerKw : 0);
        var raises = shortKw > 0;
        var leftKw = Math.Abs(shortKw);
        var stack = tanks.Where(tank => tank.IsInsideBand && tank.IsOn != raises);
        while (leftKw > deadbandKw && stack.MinBy(tank => raises ? tank.Celsius : -tank.Celsius) is { } next && next.PowerKw < 2 * leftKw)
        {
            next.Set(raises);
            leftKw -= next.PowerKw;
        }
    };
}
