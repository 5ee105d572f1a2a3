using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Files.Chargers;

namespace NNNMesh.Agent.Relays.Ocpp;

/// <summary>The names are OCPP's.</summary>
internal enum ConnectorStatus
{
    Available,
    Preparing,
    Charging,
    SuspendedEVSE,
    SuspendedEV,
    Finishing,
    Reserved,
    Unavailable,
    Faulted,
}

/// <summary>What a charger has last accepted from us on this connection.</summary>
internal enum Permit
{
    Unknown,

    /// <summary>Our profile has the limit 0.</summary>
    Paused,

    /// <summary>Our profile has the device's power as its limit.</summary>
    Open,

    /// <summary>It has no profile of ours.</summary>
    Cleared,
}

/// <summary>
/// One connector as a relay, for the length of one connection. The relay is on while a car could draw. It has no socket and
/// no clock; times are monotonic.
/// <list type="bullet">
/// <item>Unless it is handed back, it is reported off only under a pause that the charger has accepted. So an empty
/// connector is paused before the next car comes, and a circuit's room is never given away on a status alone.</item>
/// <item>It is reported off only once its status or its meter says that nothing flows.</item>
/// <item>Nothing but a command, or a hand-back of one that is on or empty, lifts a pause.</item>
/// </list>
/// </summary>
internal sealed class Connector(int number, RelayTiming timing)
{
    /// <summary>A charger's electronics and a car's standby take less than this.</summary>
    private const double IdleKw = 0.1;

    /// <summary>How long to wait before asking again for something that was refused, when no command repeats it.</summary>
    private const long RetryMs = 30_000;

    /// <summary>A transaction that ends this soon after a pause was ended by it.</summary>
    private const long EndedByPauseMs = 30_000;

    private (bool IsOn, long ExpiresAtMs)? command;
    private bool? isHandedBack;
    private long permitAtMs;

    /// <summary>When a pause was last sent, or a transaction began under one. Null once it is lifted.</summary>
    private long? pausedAtMs;

    private long? refusedAtMs;
    private long startDueAtMs;
    private bool wasEndedByPause;
    private bool meterSaysPaused;
    private bool hasLostReading;
    private double? newReadingKw;
    private MeterSample lastEnergy;
    private string? refusal;
    private string? fault;

    public int Number => number;

    public ChargerQuirks Quirks { get; set; }

    public ConnectorStatus? Status { get; private set; }

    public Permit Permit { get; private set; }

    public int? TransactionId { get; set; }

    /// <summary>What the whole station says, while it is out of use.</summary>
    public string? StationFault { get; set; }

    public bool WantsStatus { get; set; }

    public bool WantsReading { get; set; }

    private bool IsOutOfUse => StationFault is not null || Status >= ConnectorStatus.Reserved;

    private bool MustBeStarted => wasEndedByPause || (Quirks & (ChargerQuirks.RemoteStart | ChargerQuirks.RemoteStop)) != 0;

    private bool IsVacant =>
        IsOutOfUse || Status == ConnectorStatus.Available || (Status == ConnectorStatus.Finishing && !MustBeStarted);

    private Permit Allowing => isHandedBack == true ? Permit.Cleared : Permit.Open;

    public void Take(RelayRequest request, long nowMs)
    {
        isHandedBack = request.IsHandedBack;
        if (request.Action != RelayAction.Ask)
        {
            command = (request.Action == RelayAction.SwitchOn, nowMs + (timing.ConfirmMs / 2));
            return;
        }

        WantsStatus = true;
        WantsReading = Status is null or ConnectorStatus.Charging;
    }

    /// <summary>The charger has restarted, and may have lost its profiles.</summary>
    public void Rebooted()
    {
        Permit = Permit.Unknown;
        Status = null;
        refusedAtMs = null;
        WantsStatus = true;
    }

    /// <summary>Statuses count in the order of their arrival, since chargers' clocks cannot be trusted.</summary>
    public void HearStatus(ConnectorStatus status, string? errorCode, long nowMs)
    {
        if (status != Status)
        {
            hasLostReading = status == ConnectorStatus.Charging;
            newReadingKw = null;
            meterSaysPaused = false;
            lastEnergy = default;
        }

        if (status == ConnectorStatus.Finishing && Status != status)
        {
            HearEnd(nowMs);
        }

        Status = status;
        fault = status >= ConnectorStatus.Reserved ? $"the charger says {status}{errorCode}" : null;
        if (status == ConnectorStatus.Available)
        {
            TransactionId = null;
            wasEndedByPause = false;
            startDueAtMs = 0;
        }
    }

    public void HearStart(int transactionId, long nowMs)
    {
        TransactionId = transactionId;
        Status = Status == ConnectorStatus.Finishing ? ConnectorStatus.Preparing : Status;
        pausedAtMs = Permit == Permit.Paused ? nowMs : null;
        wasEndedByPause = false;
    }

    /// <summary>Some chargers take a limit of 0 as the transaction's end. The car is then still there.</summary>
    public void HearEnd(long nowMs)
    {
        TransactionId = null;
        wasEndedByPause |= nowMs - pausedAtMs < EndedByPauseMs;
    }

    public void HearMeter(MeterSample sample)
    {
        var powerKw = sample.PowerKw ?? sample.MeanKwSince(lastEnergy);
        lastEnergy = sample.EnergyKwh is null || sample.IsTooSoonAfter(lastEnergy) ? lastEnergy : sample;
        if (powerKw > IdleKw && Status != ConnectorStatus.Charging)
        {
            // It may be an old sample. It stands in only for a status that is missing, or that has yet to follow a resume.
            var isOverdue = Status is null || (Status == ConnectorStatus.SuspendedEVSE && Permit >= Permit.Open);
            Status = isOverdue ? ConnectorStatus.Charging : Status;
            WantsStatus = true;
        }

        if (powerKw is not null)
        {
            newReadingKw = powerKw;
            meterSaysPaused = Permit == Permit.Paused && powerKw <= IdleKw;
        }
    }

    /// <summary>The permit to write now, if any. A command is used up by this.</summary>
    public Permit? TakeDuePermit(long nowMs)
    {
        var commandsOn = nowMs <= command?.ExpiresAtMs ? command?.IsOn : null;
        command = null;
        if (isHandedBack is null || Status is null)
        {
            return null;
        }

        if (commandsOn is { } isOn && !(isOn && IsVacant))
        {
            // The first repeats come before a car has had its time, and each write wears the charger's flash.
            var wanted = isOn ? Allowing : Permit.Paused;
            var isFresh = wanted == Permit && nowMs - permitAtMs < timing.ConfirmMs / 2;
            WantsStatus |= isFresh;
            pausedAtMs = isOn ? null : nowMs;
            return isFresh ? null : wanted;
        }

        return nowMs - refusedAtMs < RetryMs || PermitAtRest() == Permit ? null : PermitAtRest();
    }

    /// <summary>Whether to start a transaction now, for a car that may charge and has none.</summary>
    public bool TakeDueStart(long nowMs)
    {
        var isWaiting = Status is ConnectorStatus.Preparing or ConnectorStatus.Finishing && TransactionId is null && !IsOutOfUse;
        var isDue = isWaiting && MustBeStarted && Permit >= Permit.Open && nowMs >= startDueAtMs;
        startDueAtMs = isDue ? nowMs + RetryMs : startDueAtMs;
        return isDue;
    }

    public void Accepted(Permit permit, long nowMs)
    {
        Permit = permit;
        permitAtMs = nowMs;
        pausedAtMs = permit == Permit.Paused ? nowMs : null;
        startDueAtMs = 0;
        meterSaysPaused = false;
        refusedAtMs = null;
        refusal = null;
    }

    /// <param name="mayHaveLanded">No answer came, so the charger may have taken it all the same.</param>
    public void Refused(string why, bool mayHaveLanded, long nowMs)
    {
        Permit = mayHaveLanded ? Permit.Unknown : Permit;
        refusedAtMs = nowMs;
        refusal = why;
    }

    public void Complain(string why) => refusal = why;

    /// <summary>Each reading is told once. The state is left unsaid while it is about to be settled.</summary>
    public RelayNews TakeNews(long nowMs)
    {
        if (Status is null || isHandedBack is null)
        {
            return default;
        }

        var isOn = IsOn(nowMs);
        var flows = Status == ConnectorStatus.Charging && !IsOutOfUse;
        var news = new RelayNews(isOn, flows ? newReadingKw : 0)
        {
            IsAutomatic = true,
            HasLostReading = hasLostReading,
            Complaint = StationFault ?? fault ?? refusal,
            Plug = IsOutOfUse ? PlugNews.OutOfUse
                : IsVacant ? PlugNews.Empty
                : flows ? PlugNews.Charging
                : Status == ConnectorStatus.SuspendedEV && isOn == true ? PlugNews.Declining
                : PlugNews.Waiting,
        };
        newReadingKw = null;
        hasLostReading = false;
        return news;
    }

    /// <summary>What makes the reported state true, and keeps it so.</summary>
    private Permit PermitAtRest() => (isHandedBack == true, Permit, Status) switch
    {
        (true, _, _) when IsVacant => Permit.Cleared,
        (true, Permit.Paused, _) or (true, Permit.Unknown, ConnectorStatus.SuspendedEVSE) => Permit,
        (true, _, _) => Permit.Cleared,
        _ when IsVacant => Permit.Paused,
        (_, Permit.Unknown, not (ConnectorStatus.Charging or ConnectorStatus.SuspendedEV)) => Permit.Paused,
        _ => Permit,
    };

    private bool? IsOn(long nowMs)
    {
        if (Status == ConnectorStatus.Charging)
        {
            return !meterSaysPaused;
        }

        if (Permit == Permit.Paused || (IsVacant && isHandedBack == true))
        {
            return false;
        }

        if (PermitAtRest() == Permit.Paused)
        {
            return refusedAtMs is null ? null : true;
        }

        // A charger that holds a car back for reasons of its own may let it go at any time.
        return Status != ConnectorStatus.SuspendedEVSE ? true
            : Permit == Permit.Unknown ? false
            : nowMs - permitAtMs < timing.ConfirmMs / 2 ? null
            : true;
    }
}
