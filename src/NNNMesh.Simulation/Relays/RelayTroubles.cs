namespace NNNMesh.Simulation.Relays;

/// <summary>How troublesome a relay and its load are. By default they are perfect.</summary>
internal sealed record RelayTroubles
{
    /// <summary>The share of commands that never arrive.</summary>
    public double LostShare { get; init; }

    /// <summary>The share of commands that are held up, each for at most <see cref="MostLateMs"/>.</summary>
    public double LateShare { get; init; }

    public long MostLateMs { get; init; } = 8000;

    /// <summary>How long it takes to close after a command has arrived.</summary>
    public long ClosingMs { get; init; }

    public double RebootsPerHour { get; init; }

    public long RebootMs { get; init; } = 3000;

    /// <summary>For each hour that it is on, as are welds.</summary>
    public double TripsPerHour { get; init; }

    public double WeldsPerHour { get; init; }

    public double PressesPerHour { get; init; }

    /// <summary>The load draws a share of its listed power between this and <see cref="MostDrawShare"/>.</summary>
    public double LeastDrawShare { get; init; } = 1;

    public double MostDrawShare { get; init; } = 1;

    /// <summary>The share of each <see cref="ThermostatCycleMs"/> for which the load's thermostat cuts it out.</summary>
    public double CutOutShare { get; init; }

    public long ThermostatCycleMs { get; init; } = 1_800_000;

    /// <summary>The standard deviation of a reading, as a share of it.</summary>
    public double MeterNoise { get; init; }

    /// <summary>
    /// How often the meter measures and reports. In between it repeats itself. With 0 it measures when asked.
    /// </summary>
    public long MeterPeriodMs { get; init; }
}
