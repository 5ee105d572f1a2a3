using System.Globalization;
using NNNMesh.Core.Tracking;
using NNNMesh.Files.Signals;

namespace NNNMesh.Benchmarks.Needs;

internal sealed record TankResult(double Precision, double ColdLitres, int Switches, double[] HourlyKw);

/// <summary>
/// A day of a thousand tanks, each of which draws its water as on another day of one home's year. Each has had the day
/// before on its own thermostat. There are more tanks than days, so the second and third round come 20 minutes early and late.
/// </summary>
internal sealed class TankDay
{
    public const int TankCount = 1000;
    public const int StepSeconds = 2;

    private const int DayMinutes = 1440;
    private const int YearDays = 365;
    private const int YearMinutes = YearDays * DayMinutes;
    private const double LitresPerGallon = 3.785411784;

    private static readonly int[] ShiftsMinutes = [0, 20, -20];

    private readonly double[] litresByMinute = new double[YearMinutes];
    private readonly double[] inletByHour;
    private readonly double[] signal;
    private readonly ulong seed;

    public TankDay(string folder, ulong seed)
    {
        this.seed = seed;
        foreach (var row in Rows(Path.Combine(folder, "draws.csv")).Where(row => row[0] < YearMinutes))
        {
            litresByMinute[(int)row[0]] = LitresPerGallon * row[1];
        }

        inletByHour = [.. Rows(Path.Combine(folder, "inlet.csv")).Select(row => row[1])];
        signal = FastSignal.Generate(Steps, StepSeconds, FastSignal.UsualMileage, seed);
        OnThermostats = Play(baseKw: new double[24], (tanks, _, _) => Array.ForEach(tanks, tank => tank.FollowThermostat()));
    }

    /// <summary>Switches the tanks for one step.</summary>
    public delegate void Control(Tank[] tanks, int step, double targetKw);

    public TankResult OnThermostats { get; }

    private static int Steps => DayMinutes * 60 / StepSeconds;

    /// <summary>In each hour the base is the tanks' mean power on their own thermostats, and the range a third of that.</summary>
    public TankResult Follow(Control control) => Play(OnThermostats.HourlyKw, control);

    private static IEnumerable<double[]> Rows(string path) => File.ReadLines(path)
        .Skip(1)
        .Select(line => Array.ConvertAll(line.Split(','), cell => double.Parse(cell, CultureInfo.InvariantCulture)));

    private TankResult Play(double[] baseKw, Control control)
    {
        var tanks = AfterDayBefore();
        var score = new RegulationScore(baseKw: 0, rangeKw: baseKw.Average() / 3);
        var hourlyKw = new double[24];
        for (var step = 0; step < Steps; step++)
        {
            var seconds = step * StepSeconds;
            var hour = seconds / 3600;
            var askedKw = signal[step] * baseKw[hour] / 3;
            control(tanks, step, baseKw[hour] + askedKw);
            var powerKw = tanks.Sum(tank => tank.IsOn ? tank.PowerKw : 0);
            score.Add(seconds, askedKw, powerKw - baseKw[hour]);
            hourlyKw[hour] += powerKw * StepSeconds / 3600;
            Advance(tanks, seconds / 60, StepSeconds);
        }

        return new TankResult(score.Precision, tanks.Sum(tank => tank.ColdLitres), tanks.Sum(tank => tank.Switches), hourlyKw);
    }

    private Tank[] AfterDayBefore()
    {
        Tank[] tanks = [.. Enumerable.Range(0, TankCount).Select(i => new Tank((seed * TankCount) + (ulong)i))];
        for (var minute = -DayMinutes; minute < 0; minute++)
        {
            Array.ForEach(tanks, tank => tank.FollowThermostat());
            Advance(tanks, minute, seconds: 60);
        }

        Array.ForEach(tanks, tank => tank.ResetCounts());
        return tanks;
    }

    private void Advance(Tank[] tanks, int minuteOfDay, int seconds)
    {
        for (var i = 0; i < tanks.Length; i++)
        {
            var minute = (YearMinutes + (i % YearDays * DayMinutes) + ShiftsMinutes[i / YearDays] + minuteOfDay) % YearMinutes;
            tanks[i].Advance(seconds, litresByMinute[minute] * seconds / 60, inletByHour[minute / 60]);
        }
    }
}
