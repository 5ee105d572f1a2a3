namespace NNNMesh.Files.Chargers;

/// <summary>What some makes of charger need done differently.</summary>
[Flags]
internal enum ChargerQuirks
{
    None = 0,

    /// <summary>It begins no transaction unless it is told to.</summary>
    RemoteStart = 1,

    /// <summary>It obeys no profile, so a pause ends its transaction.</summary>
    RemoteStop = 2,

    /// <summary>Its clock is wrong, so its profile is relative to the transaction.</summary>
    Relative = 4,

    /// <summary>It takes only stack level 0, whatever it says.</summary>
    StackZero = 8,

    /// <summary>It takes limits in watts, whatever it says.</summary>
    Watts = 16,

    /// <summary>Its configuration must not be changed.</summary>
    NoConfig = 32,
}

/// <summary>One row of a chargers file. Not a record, so that printing it cannot show the password.</summary>
internal sealed class ChargerEntry
{
    public static ChargerEntry Plain { get; } = new();

    public string? Password { get; init; }

    /// <summary>What a car that plugs in is to get. Null, like the departure, takes the agent's setting.</summary>
    public double? EnergyKwh { get; init; }

    /// <summary>The local time of day.</summary>
    public long? DepartureMs { get; init; }

    /// <summary>The limit on each phase while it is on.</summary>
    public double? Amps { get; init; }

    public ChargerQuirks Quirks { get; init; }
}
