using System.Globalization;
using NNNMesh.Core.Input;
using NNNMesh.Files.Tests.Fleets;

namespace NNNMesh.Files.Tests;

/// <summary>What is written in any unit or layout reads back equal, or is refused with the flag that settles it.</summary>
public sealed class RoundTripTests
{
    private const int Seeds = 1500;

    private static readonly (string Text, double Size)[] Moneys =
        [("€", 1), ("USD", 1), ("A$", 1), ("ct", 0.01), ("öre", 0.01), ("pence", 0.01), ("mills", 0.001), ("k€", 1000),
            ("groats", 4)];

    private static readonly (string Text, double Kw)[] Bases =
        [("Wh", 0.001), ("kWh", 1), ("MWh", 1000), ("MWhe", 1000), ("therm", 29.3)];
    private static readonly string[] Frames = ["{0} ({1}/{2})", "{0} [{1} per {2}]", "{0} in {1}/{2}", "{0}_{1}_per_{2}"];
    private static readonly int[] Steps = [2, 15, 300, 900, 1800, 3600];

    /// <summary>Each with the least step that it can show. The second argument is the seconds since the start.</summary>
    private static readonly (string Header, int LeastStep, Func<DateTime, int, int, FormattableString> Write)[] Layouts =
    [
        ("time_s", 1, (_, seconds, _) => $"{seconds}"),
        ("Time (minutes)", 15, (_, seconds, _) => $"{seconds / 60.0}"),
        ("Time (mm:ss)", 1, (_, seconds, _) => $"{seconds / 60:00}:{seconds % 60:00}"),
        ("Elapsed", 60, (_, seconds, _) => $"{seconds / 3600:00}:{seconds / 60 % 60:00}"),
        ("Time (ticks)", 1, (_, seconds, _) => $"{seconds * 64}"),
        ("time", 1, (time, _, _) => $"{time:yyyyMMddHHmmss}"),
        ("time", 60, (time, _, _) => $"{time:yyyyMMdd'T'HHmm}Z"),
        ("Date;Time (hhmm)", 60, (time, _, _) => $"{time:yyyy-MM-dd};{time:HHmm}"),
        ("MTU", 60, (time, _, step) => $"{time:dd.MM.yyyy HH:mm} - {time.AddSeconds(step):dd.MM.yyyy HH:mm}"),
        ("Date;Slot", 60, (time, _, step) => $"{time:yyyy-MM-dd};{time:HH:mm}-{time.AddSeconds(step):HH:mm}"),
        ("Date;Hour Ending", 3600, (time, _, _) => $"{time:MM/dd/yyyy};{time.Hour + 1}"),
        ("Date;Period", 300, (time, _, step) => $"{time:yyyy-MM-dd};{((int)time.TimeOfDay.TotalSeconds / step) + 1}"),
        ("Date;Hour;Interval", 300, (time, _, step) => $"{time:yyyy-MM-dd};{time.Hour};{(60 * time.Minute / step) + 1}"),
        ("Time;Time Zone", 1, (time, seconds, step) => seconds < 3 * step
            ? (FormattableString)$"{time:yyyy-MM-dd HH:mm:ss};PDT"
            : $"{time.AddHours(-1):yyyy-MM-dd HH:mm:ss};PST"),
    ];

    [Fact]
    public void A_fleet_in_random_units()
    {
        var powers = UnitTests.Powers.Select(row => row.Data).ToList();
        var readCount = 0;
        for (var seed = 0; seed < Seeds; seed++)
        {
            var random = new Random(seed);
            var (header, unitKw) = powers[random.Next(powers.Count)];
            var (money, basis) = (Moneys[random.Next(Moneys.Length)], Bases[random.Next(Bases.Length)]);
            var (powerKw, pricePerKwh) = (1 + (500 * random.NextDouble()), random.NextDouble());
            var price =
                string.Format(CultureInfo.InvariantCulture, Frames[random.Next(Frames.Length)], "Price", money.Text, basis.Text);
            var text = FormattableString.Invariant($"id,{header},{price}\na,{powerKw / unitKw},{pricePerKwh * basis.Kw / money.Size}");
            var flags = random.Next(2) == 0 ? "" : "power-column=2;cost-column=3";
            if (money.Text == "groats" || basis.Text == "therm")
            {
                Reading.Refused(
                    () => Reading.Fleet(text, flags), flags.Length == 0 ? "--" : basis.Text == "therm" ? "therm" : "groats");
                continue;
            }

            var device = Reading.Fleet(text, flags).Devices[0];
            Assert.True(Math.Abs((device.PowerKw / powerKw) - 1) < 1e-9, text);
            Assert.True(Math.Abs((device.Cost / (pricePerKwh * powerKw)) - 1) < 1e-9, text);
            readCount++;
        }

        Assert.InRange(readCount, Seeds / 2, Seeds - 1);
    }

    [Fact]
    public void A_signal_in_a_random_layout()
    {
        var askedCount = 0;
        for (var seed = 0; seed < Seeds; seed++)
        {
            var random = new Random(seed);
            var (header, leastStep, write) = Layouts[random.Next(Layouts.Length)];
            var step = random.GetItems(Array.FindAll(Steps, step => step >= leastStep), 1)[0];
            var start = new DateTime(2025, 1, 1).AddDays(random.Next(365)).AddSeconds(step * random.Next(86_400 / step));
            var times = Enumerable.Range(0, random.Next(5, 130)).Select(i => i * step).ToList();
            var lost = times[random.Next(2, times.Count - 1)];
            var rows = times.Select(seconds =>
                $"{FormattableString.Invariant(write(start.AddSeconds(seconds), seconds, step))};{(seconds == lost ? "n/a" : "0.5")}");
            var text = $"{header};Signal\n{string.Join('\n', rows)}";
            double[] read;
            try
            {
                read = Reading.Signal(text).TimesSeconds;
            }
            catch (InputException error) when (error.Message.Contains("--step", StringComparison.Ordinal))
            {
                askedCount++;
                read = Reading.Signal(text, new(StepSeconds: step)).TimesSeconds;
            }

            Assert.True(
                times.Where(seconds => seconds != lost).Select(seconds => (double)seconds).SequenceEqual(read), $"{seed}: {text}");
        }

        Assert.InRange(askedCount, 1, Seeds / 3);
    }
}
