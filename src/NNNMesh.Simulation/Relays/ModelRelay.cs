using NNNMesh.Core.Randomness;

namespace NNNMesh.Simulation.Relays;

/// <summary>What a modelled relay has to tell since it was last advanced.</summary>
[Flags]
internal enum ModelEvents
{
    None = 0,

    /// <summary>It has changed its state, or carried out a command.</summary>
    State = 1,

    Measured = 2,
    WentDown = 4,
    Booted = 8,
}

/// <summary>
/// A relay with a meter and a load, and all that goes wrong with them. It has no socket and no clock.
/// Troubles strike by its seed, and a test may also cause each one at will. Commands are carried out in their order.
/// </summary>
internal sealed class ModelRelay
{
    /// <summary>Commands beyond this many are lost.</summary>
    private const int MaxQueued = 64;

    private const double HourMs = 3_600_000;
    private const long Never = long.MaxValue;

    private readonly SeededRandom random;
    private readonly double thermostatPhase;
    private readonly Queue<(bool IsOn, int? TimerSeconds, long AtMs)> commands = [];
    private ModelEvents events;
    private long nowMs;
    private long bootsAtMs = Never;
    private long timerEndsAtMs = Never;
    private long measuresAtMs;
    private bool bootsOn;
    private double heldReadingKw;

    public ModelRelay(double listedKw, RelayTroubles troubles, ulong seed, bool isOn = false)
    {
        random = new SeededRandom(seed);
        Troubles = troubles;
        IsOn = isOn;
        LoadKw = listedKw * random.Uniform(troubles.LeastDrawShare, troubles.MostDrawShare);
        thermostatPhase = random.NextDouble();
        measuresAtMs = (long)(random.NextDouble() * troubles.MeterPeriodMs);
    }

    /// <summary>Replace them to make the troubles stop. The load keeps the power that it has.</summary>
    public RelayTroubles Troubles { get; set; }

    /// <summary>What the relay believes. A welded one conducts regardless.</summary>
    public bool IsOn { get; private set; }

    public bool HasMains { get; private set; } = true;

    /// <summary>It hears nothing and says nothing, and nobody is told.</summary>
    public bool IsDeaf { get; set; }

    /// <summary>It answers questions, but ignores commands.</summary>
    public bool IsJammed { get; set; }

    public bool IsWelded { get; set; }

    /// <summary>It trips as soon as it is closed.</summary>
    public bool IsOverloaded { get; set; }

    /// <summary>Its protection opened it, and it has not been closed since.</summary>
    public bool IsTripped { get; private set; }

    /// <summary>It has tripped at some time.</summary>
    public bool HasTripped { get; private set; }

    /// <summary>During <see cref="OnSwitch"/>: the change is a command's doing.</summary>
    public bool IsObeying { get; private set; }

    /// <summary>What the load draws when it runs. Zero is a charger with no car.</summary>
    public double LoadKw { get; set; }

    public bool CanTalk => HasMains && !IsDeaf;

    public bool IsCutOut => ((double)nowMs / Troubles.ThermostatCycleMs + thermostatPhase) % 1 < Troubles.CutOutShare;

    /// <summary>The power that really flows.</summary>
    public double DrawKw => HasMains && (IsOn || IsWelded) && !IsCutOut ? LoadKw : 0;

    /// <summary>Hears of each change of <see cref="IsOn"/>, and its time.</summary>
    public Action<bool, long>? OnSwitch { get; set; }

    public double ReadMeterKw() => Troubles.MeterPeriodMs > 0 ? heldReadingKw : Measure();

    /// <param name="timerSeconds">Switch off again after this long. Null or 0 for never.</param>
    public void Command(bool isOn, int? timerSeconds = null)
    {
        if (!CanTalk || IsJammed || Chance(Troubles.LostShare) || commands.Count >= MaxQueued)
        {
            return;
        }

        var lateMs = Chance(Troubles.LateShare) ? (long)random.Uniform(0, Troubles.MostLateMs) : 0;
        commands.Enqueue((isOn, timerSeconds, nowMs + lateMs + (isOn && !IsOn ? Troubles.ClosingMs : 0)));
    }

    /// <summary>Starts the timer afresh, or stops it for 0.</summary>
    public void SetTimer(int seconds)
    {
        if (CanTalk)
        {
            timerEndsAtMs = seconds > 0 ? nowMs + (1000L * seconds) : Never;
        }
    }

    public void PressButton()
    {
        if (HasMains)
        {
            Set(!IsOn);
        }
    }

    public void Trip()
    {
        Set(false);
        IsTripped = true;
        HasTripped = true;
    }

    /// <param name="forMs">Null for good.</param>
    public void LoseMains(long? forMs, bool comesUpOn)
    {
        Set(false);
        HasMains = false;
        IsTripped = false;
        commands.Clear();
        bootsAtMs = nowMs + forMs ?? Never;
        bootsOn = comesUpOn;
        events = ModelEvents.WentDown;
    }

    /// <summary>Lets time pass. Whatever is done to it next happens at this time.</summary>
    public ModelEvents AdvanceTo(long timeMs)
    {
        var hours = (timeMs - nowMs) / HourMs;
        nowMs = timeMs;
        if (nowMs >= bootsAtMs)
        {
            bootsAtMs = Never;
            HasMains = true;
            events |= ModelEvents.Booted;
            Set(bootsOn);
        }

        if (HasMains)
        {
            Work();
            Strike(hours);
        }

        var happened = events;
        events = ModelEvents.None;
        return happened;
    }

    private bool Chance(double share) => share > 0 && random.NextDouble() < share;

    private double Measure() => Troubles.MeterNoise == 0 ? DrawKw : DrawKw * random.Normal(1, Troubles.MeterNoise);

    private void Work()
    {
        while (commands.TryPeek(out var command) && command.AtMs <= nowMs)
        {
            commands.Dequeue();
            IsObeying = true;
            Set(command.IsOn);
            IsObeying = false;
            SetTimer(command.TimerSeconds ?? 0);
        }

        if (nowMs >= timerEndsAtMs)
        {
            Set(false);
        }

        if (IsOn && IsOverloaded)
        {
            Trip();
        }

        if (Troubles.MeterPeriodMs > 0 && nowMs >= measuresAtMs)
        {
            heldReadingKw = Measure();
            measuresAtMs += Troubles.MeterPeriodMs * (1 + ((nowMs - measuresAtMs) / Troubles.MeterPeriodMs));
            events |= ModelEvents.Measured;
        }
    }

    private void Strike(double hours)
    {
        IsWelded |= IsOn && Chance(Troubles.WeldsPerHour * hours);
        if (IsOn && Chance(Troubles.TripsPerHour * hours))
        {
            Trip();
        }

        if (Chance(Troubles.PressesPerHour * hours))
        {
            PressButton();
        }

        if (Chance(Troubles.RebootsPerHour * hours))
        {
            LoseMains(Troubles.RebootMs, comesUpOn: Chance(0.5));
        }
    }

    private void Set(bool isOn)
    {
        events |= ModelEvents.State;
        IsTripped &= !isOn;
        timerEndsAtMs = isOn ? timerEndsAtMs : Never;
        if (IsOn != isOn)
        {
            IsOn = isOn;
            OnSwitch?.Invoke(isOn, nowMs);
        }
    }
}
