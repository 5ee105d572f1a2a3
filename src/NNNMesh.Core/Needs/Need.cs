using NNNMesh.Core.Input;

namespace NNNMesh.Core.Needs;

/// <summary>When a device with needs may run. The names are stored data.</summary>
internal enum NeedKind : byte
{
    /// <summary>Only inside a window, and until it has its amount, as a car does.</summary>
    Session,

    /// <summary>At other times too, as a pump does.</summary>
    Minimum,
}

/// <summary>What a need's amount measures. The names are stored data.</summary>
internal enum NeedUnit : byte
{
    Kwh,
    Seconds,
}

/// <summary>Energy or running time that a device must get inside a window.</summary>
/// <param name="FromMs">Unix time, like <paramref name="ByMs"/>. For a daily need both are the local time of day.</param>
internal readonly record struct Need(string DeviceId, long FromMs, long ByMs, double Amount)
{
    public const long DayMs = 86_400_000;
    public const double HourMs = 3_600_000;

    /// <summary>The end of the year 9999.</summary>
    public const long LatestMs = 253_402_300_800_000;

    public NeedUnit Unit { get; init; }

    public NeedKind Kind { get; init; }

    public bool IsDaily { get; init; }

    /// <summary>A daily window that ends no later in the day than it starts runs through midnight.</summary>
    public long LengthMs => ByMs - FromMs + (IsDaily && ByMs <= FromMs ? DayMs : 0);

    /// <summary>What is wrong with it, as a sentence, or null when nothing is.</summary>
    public string? Fault =>
        Amount < 0 ? $"The {AmountName} must not be negative."
        : Limits.FigureFault(Amount) is { } fault ? $"The {AmountName} {fault}."
        : !IsTime(FromMs) || !IsTime(ByMs) ? $"A time must lie {(IsDaily ? "within a day" : "in the years 1970 to 9999")}."
        : LengthMs <= 0 ? "The window must end after it starts."
        : !Enum.IsDefined(Unit) || !Enum.IsDefined(Kind) ? "The need is of an unknown kind."
        : null;

    private string AmountName => Unit == NeedUnit.Kwh ? "energy" : "running time";

    /// <summary>How much of the amount a device of this power gets in a millisecond.</summary>
    public double RateAt(double powerKw) => Unit == NeedUnit.Kwh ? Math.Abs(powerKw) / HourMs : 0.001;

    /// <summary>The energy that some of the amount is to a device of this power.</summary>
    public double KwhOf(double amount, double powerKw) => Unit == NeedUnit.Kwh ? amount : amount * Math.Abs(powerKw) / 3600;

    private bool IsTime(long timeMs) => timeMs >= 0 && timeMs < (IsDaily ? DayMs : LatestMs);
}
