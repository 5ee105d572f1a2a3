using System.Globalization;
using NNNMesh.Core.Circuits;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Needs;
using NNNMesh.Simulation;

namespace NNNMesh.Benchmarks.Needs;

/// <param name="IdleSteps">How often a charger was on although its car was away or full.</param>
internal sealed record GarageResult(double EnergyPercent, double StartsPerSession, double PeakKw, int IdleSteps);

/// <summary>Charging sessions, and what a way of sharing a fuse gives them. It keeps its own count of each car's energy.</summary>
internal sealed class Garage(IReadOnlyList<Garage.Session> sessions)
{
    private const double ChargerKw = 6.6;
    private const long StepMs = 300_000;
    private const double StepKwh = ChargerKw * StepMs / Need.HourMs;
    private const double FullWithinKwh = 1e-6;

    private readonly string[] stations = [.. sessions.Select(session => session.Station).Distinct().Order(StringComparer.Ordinal)];

    public int StationCount => stations.Length;

    public static Garage Read(string path) => new(
    [
        .. from line in File.ReadLines(path).Skip(1)
           let cells = line.Split(',')
           select new Session(Whole(cells[0]), Whole(cells[1]), cells[2], double.Parse(cells[3], CultureInfo.InvariantCulture)),
    ]);

    public GarageResult ByLeastLaxity(double limitKw) => Play((step, waiting) =>
    [
        .. waiting
            .OrderBy(car => car.Session.DepartureStep - step - (car.LeftKwh / StepKwh))
            .Take((int)(limitKw / ChargerKw))
            .Select(car => car.Session.Station),
    ]);

    public GarageResult OnMesh(double limitKw, int agentCount, CancellationToken cancellation)
    {
        Device[] chargers = [.. stations.Select(id => new Device(id, ChargerKw, Cost: 1) { Circuit = "garage" })];
        Need[] needs = [.. sessions.Select(each => new Need(each.Station, each.ArrivalStep * StepMs, each.DepartureStep * StepMs, each.EnergyKwh))];
        var mesh = new InMemoryMesh(
            chargers,
            agentCount,
            circuits: CircuitTree.Of([new Circuit("garage", limitKw)]),
            needs: NeedTable.Of(needs, [], UtcZone.Instance),
            clockStepMs: StepMs);
        return Play((step, _) =>
        {
            cancellation.ThrowIfCancellationRequested();
            mesh.Step(step * StepMs, limitKw);
            return [.. mesh.Network.Agents.SelectMany(agent => agent.Relays).Where(relay => relay.Value).Select(relay => relay.Key)];
        });
    }

    private static int Whole(string text) => int.Parse(text, CultureInfo.InvariantCulture);

    /// <param name="decide">Takes a step and the cars that are there and not full, and gives the stations that are on.</param>
    private GarageResult Play(Func<int, List<Car>, HashSet<string>> decide)
    {
        List<Car> cars = [.. sessions.Select(session => new Car(session))];
        var lastStep = sessions.Max(session => session.DepartureStep);
        var starts = 0;
        var peakKw = 0.0;
        var idleSteps = 0;
        for (var step = 0; step < lastStep; step++)
        {
            var waiting = cars.FindAll(car => car.IsThere(step) && car.LeftKwh > FullWithinKwh);
            var on = decide(step, waiting);
            peakKw = Math.Max(peakKw, on.Count * ChargerKw);
            foreach (var car in waiting)
            {
                var isOn = on.Remove(car.Session.Station);
                starts += isOn && !car.WasOn ? 1 : 0;
                car.WasOn = isOn;
                car.LeftKwh = Math.Max(0, car.LeftKwh - (isOn ? StepKwh : 0));
            }

            idleSteps += on.Count;
        }

        var unmetShare = cars.Sum(car => car.LeftKwh) / sessions.Sum(session => session.EnergyKwh);
        return new GarageResult(100 * (1 - unmetShare), (double)starts / cars.Count, peakKw, idleSteps);
    }

    internal sealed record Session(int ArrivalStep, int DepartureStep, string Station, double EnergyKwh);

    private sealed class Car(Session session)
    {
        public Session Session => session;

        public double LeftKwh { get; set; } = session.EnergyKwh;

        public bool WasOn { get; set; }

        public bool IsThere(int step) => step >= session.ArrivalStep && step < session.DepartureStep;
    }
}
