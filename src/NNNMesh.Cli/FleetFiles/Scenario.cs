using System.Globalization;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Needs;
using NNNMesh.Core.Randomness;
using NNNMesh.Files.Signals;

namespace NNNMesh.Cli.FleetFiles;

/// <summary>A generated fleet with daily needs, and a signal for it to follow.</summary>
internal sealed record Scenario(Device[] Devices, Need[] Needs, double[] Signal, double BaseKw, double RangeKw)
{
    public const string Garage = "garage";
    public const string Heaters = "heaters";

    private const long MinuteMs = 60_000;
    private const long HourMs = 60 * MinuteMs;

    public Circuit[] Circuits { get; private init; } = [];

    /// <summary>The time of day of the signal's first value.</summary>
    public long StartMs { get; private init; }

    public long StepMs { get; private init; }

    public double LeadInSeconds { get; private init; }

    public static Scenario Of(string name, int? deviceCount, ulong seed) =>
        name == Garage ? OfGarage(deviceCount ?? 20, seed) : OfHeaters(deviceCount ?? 200, seed);

    public string ClockTextOf(int step) =>
        TimeSpan.FromMilliseconds(StartMs + (step * StepMs)).ToString(@"hh\:mm\:ss", CultureInfo.InvariantCulture);

    /// <summary>
    /// Cars stay overnight behind a fuse for three chargers in ten. The signal asks for little in the evening peak, and then for
    /// all that the fuse allows, until it has offered the energy that the cars need.
    /// </summary>
    private static Scenario OfGarage(int count, ulong seed)
    {
        const double ChargerKw = 7.4;
        const long StepMs = 5 * MinuteMs;
        const long StartMs = 17 * HourMs;
        const long NightMs = 22 * HourMs;
        const int Steps = 15 * 12;
        var random = new SeededRandom(seed);
        long TimeBetween(double earliestHour, double latestHour) =>
            (long)(random.Uniform(earliestHour, latestHour) * HourMs / StepMs) * StepMs;

        Device[] chargers = [.. Ids("car", count).Select(id => new Device(id, ChargerKw, Cost: 2.22) { Circuit = Garage })];
        var needs = Array.ConvertAll(chargers, charger =>
            new Need(charger.Id, TimeBetween(17, 20), TimeBetween(5.5, 8), Math.Round(random.Uniform(8, 32))) { IsDaily = true });
        var mostKw = ChargerKw * Math.Ceiling(count * 3 / 10.0);
        var eveningKw = ChargerKw * Math.Floor(count / 10.0);
        var leftKwh = needs.Sum(need => need.Amount);
        var signal = new double[Steps];
        for (var step = 0; step < Steps; step++)
        {
            var targetKw = leftKwh <= 0 ? 0 : StartMs + (step * StepMs) < NightMs ? eveningKw : mostKw;
            leftKwh -= targetKw * StepMs / HourMs;
            signal[step] = Math.Round(targetKw / mostKw, 6);
        }

        return new Scenario(chargers, needs, signal, BaseKw: 0, Math.Round(mostKw, 1))
        {
            Circuits = [new Circuit(Garage, Math.Floor(mostKw) + 1)],
            StartMs = StartMs,
            StepMs = StepMs,
        };
    }

    /// <summary>Each heater must run for 20 to 40 minutes before morning, while the fleet sells regulation.</summary>
    private static Scenario OfHeaters(int count, ulong seed)
    {
        const double MinimumSeconds = 120;
        const double MileagePerHour = 10;
        const long StepMs = 20_000;
        const long StartMs = 4 * HourMs;
        const long EndMs = 6 * HourMs;
        double[] sizesKw = [2, 3, 4.5];
        var random = new SeededRandom(seed);
        Device HeaterOf(string id)
        {
            var powerKw = sizesKw[random.Next(sizesKw.Length)];
            var cost = Math.Round(powerKw * random.Uniform(0.2, 0.3), 3);
            return new Device(id, powerKw, cost) { MinOnSeconds = MinimumSeconds, MinOffSeconds = MinimumSeconds };
        }

        Device[] heaters = [.. Ids("heater", count).Select(HeaterOf)];
        var needs = Array.ConvertAll(heaters, heater => new Need(heater.Id, StartMs, EndMs, 60 * (20 + random.Next(21)))
        {
            Unit = NeedUnit.Seconds,
            Kind = NeedKind.Minimum,
            IsDaily = true,
        });
        var signal = FastSignal.Generate((int)((EndMs - StartMs) / StepMs), StepMs / 1000.0, MileagePerHour, seed);
        var sizeKw = heaters.Sum(heater => heater.PowerKw);
        return new Scenario(heaters, needs, signal, Math.Round(0.4 * sizeKw), Math.Ceiling(0.15 * sizeKw))
        {
            StartMs = StartMs,
            StepMs = StepMs,
            LeadInSeconds = MinimumSeconds,
        };
    }

    private static IEnumerable<string> Ids(string stem, int count) =>
        Enumerable.Range(1, count).Select(number => $"{stem}-{$"{number}".PadLeft($"{count}".Length, '0')}");
}
