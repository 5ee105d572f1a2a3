using NNNMesh.Core.Needs;

namespace NNNMesh.Core.Mesh.Devices;

/// <summary>What a charger says of the car at one of its connectors.</summary>
internal enum PlugNews
{
    Empty,

    /// <summary>A car is there, and may not charge or has yet to begin.</summary>
    Waiting,

    Charging,

    /// <summary>A car is there and may charge, but takes nothing.</summary>
    Declining,

    /// <summary>The connector is faulted, reserved or out of service. Nothing is known of a car.</summary>
    OutOfUse,
}

/// <summary>The names are stored data.</summary>
internal enum CarState
{
    Absent,
    Present,
    Full,
}

/// <summary>What a car that plugs in is to get, unless its owner has asked for something.</summary>
/// <param name="DepartureMs">The local time of day.</param>
internal sealed record CarDefaults(double EnergyKwh, long DepartureMs, ITimeZone Zone)
{
    /// <summary>From now until the next departure.</summary>
    public Need NeedAt(string deviceId, long unixMs)
    {
        var wholeDay = new Need(deviceId, DepartureMs, DepartureMs, EnergyKwh) { IsDaily = true };
        var byMs = NeedWindow.After(wholeDay, Zone, unixMs)?.ByMs ?? (unixMs + Need.DayMs);
        return new Need(deviceId, unixMs, byMs, EnergyKwh);
    }
}

/// <summary>
/// The car at a charger's connector. It is absent, present or full.
/// <list type="bullet">
/// <item>It is full once it declines after the meter has settled, and until it charges again or leaves.</item>
/// <item>A connector that is out of use keeps the car that it had.</item>
/// </list>
/// </summary>
internal sealed class Plug
{
    public CarState Car { get; set; }

    /// <summary>There is nothing to switch.</summary>
    public bool IsVacant { get; private set; }

    public void Hear(PlugNews news, bool isSettled)
    {
        IsVacant = news is PlugNews.Empty or PlugNews.OutOfUse;
        Car = news switch
        {
            PlugNews.Empty => CarState.Absent,
            PlugNews.OutOfUse => Car,
            PlugNews.Charging => CarState.Present,
            PlugNews.Declining when isSettled => CarState.Full,
            _ => Car == CarState.Full ? CarState.Full : CarState.Present,
        };
    }
}
