using NNNMesh.Core.Randomness;

namespace NNNMesh.Benchmarks.Needs;

/// <summary>A well-mixed water heater behind a mixing valve. Its size and power are drawn by its seed.</summary>
internal sealed class Tank
{
    public const double LowCelsius = 50;
    public const double HighCelsius = 60;

    /// <summary>What the taps ask for. Water that comes cooler than this is cold.</summary>
    private const double TapCelsius = 40.6;
    private const double RoomCelsius = 20;
    private const double LossKwPerKelvin = 0.002;
    private const double KjPerLitreKelvin = 4.186;

    private static readonly double[] SizesLitres = [150, 190, 250, 300];
    private static readonly double[] PowersKw = [3, 3.8, 4.5];

    private readonly double litres;

    public Tank(ulong seed)
    {
        var random = new SeededRandom(seed);
        litres = SizesLitres[random.Next(SizesLitres.Length)];
        PowerKw = PowersKw[random.Next(PowersKw.Length)];
        Celsius = random.Uniform(LowCelsius, HighCelsius);
    }

    public double PowerKw { get; }

    public double Celsius { get; private set; }

    public bool IsOn { get; private set; }

    public double ColdLitres { get; private set; }

    public int Switches { get; private set; }

    public bool IsInsideBand => Celsius is > LowCelsius and < HighCelsius;

    public void Set(bool isOn)
    {
        Switches += isOn != IsOn ? 1 : 0;
        IsOn = isOn;
    }

    public void FollowThermostat() => Set(IsInsideBand ? IsOn : Celsius <= LowCelsius);

    public void ResetCounts()
    {
        ColdLitres = 0;
        Switches = 0;
    }

    public void Advance(double seconds, double tapLitres, double inletCelsius)
    {
        var drawnKj = tapLitres * KjPerLitreKelvin * (Math.Min(Celsius, TapCelsius) - inletCelsius);
        var gainedKj = seconds * ((IsOn ? PowerKw : 0) - (LossKwPerKelvin * (Celsius - RoomCelsius)));
        ColdLitres += Celsius < TapCelsius ? tapLitres : 0;
        Celsius += (gainedKj - drawnKj) / (litres * KjPerLitreKelvin);
    }
}
