using NNNMesh.Core.Fleets;

namespace NNNMesh.Core.Mesh.Devices;

/// <summary>
/// What is known of one real relay, and what to send it next. It has no socket and no clock; times are monotonic.
/// It is at rest, or awaits a command's confirmation, or is overdue with it.
/// <list type="bullet">
/// <item>A command is repeated until it is confirmed or withdrawn, or the relay goes away. None outlives an absence.</item>
/// <item>A relay that can be asked is not commanded before it has been read.</item>
/// <item>A relay that was overdue is distrusted until it obeys, or for three polls after the last command.</item>
/// <item>A trip or a weld is held until <see cref="ClearFault"/>.</item>
/// </list>
/// </summary>
internal sealed class Relay(RelayTraits traits, RelayTimetable timetable, long startedAtMs)
{
    /// <summary>A relay that has not confirmed by now is asked, since some tell their state only then.</summary>
    private const long FirstQuestionMs = 250;

    /// <summary>
    /// A load that is late counts as nothing, but no dispatch may give up on it before its meter has settled.
    /// </summary>
    private const DeviceFlags NoDrawSoFar = DeviceFlags.RelayNoDraw | DeviceFlags.Locked;

    private readonly RelayTiming timing = traits.Timing;
    private readonly RelayPresence presence = new(traits, startedAtMs);
    private RelayCommand? command;
    private RelayCommand? blindCommand;
    private string? heardAdvice;
    private string? complaint;
    private bool isHandedBack;
    private bool hasReported;
    private bool hasJustSaidOn;
    private bool saidOffWhileLeaking;
    private bool saysTripped;
    private long askAtMs = DeviceSlot.Never;
    private long distrustedUntilMs;
    private long lateCommandUntilMs;

    /// <summary>A command that was sent and never confirmed may take effect until then.</summary>
    private long strayUntilMs;

    /// <summary>So may a repeat of one that was, which matters if the relay then moves by itself.</summary>
    private long repeatUntilMs;

    /// <summary>The last confirmed command was sent more than once.</summary>
    private bool wasRepeated;

    public RelayTraits Traits => traits;

    public RelayMeter Meter { get; } = new(traits);

    public RelayFailsafe Failsafe { get; } = new(traits);

    /// <summary>Null unless it is a charger's connector.</summary>
    public Plug? Plug { get; } = traits.IsCharger ? new Plug() : null;

    public Device Device { get; private set; } = null!;

    /// <summary>Its device's place in the set.</summary>
    public int Index { get; private set; }

    /// <summary>The state that it last reported, or before any report the one assumed.</summary>
    public bool IsOn { get; private set; }

    /// <summary>The agent knew its state before this start.</summary>
    public bool WasKnown { get; private set; }

    /// <summary>A commit has come since this start. It binds even if the relay had not been read by then.</summary>
    public bool IsCommitted { get; set; }

    public ButtonPress? Button { get; set; }

    /// <summary>The fault that only a person clears, if any.</summary>
    public RelayFault HeldFault { get; private set; }

    /// <summary>As of the last <see cref="Refresh"/>.</summary>
    public DeviceFlags Flags { get; private set; } = DeviceFlags.RelayOffline;

    /// <summary>Its own complaint, or which setting to check while it is offline for no known reason.</summary>
    public string? Advice { get; private set; }

    /// <summary>The state that it has been commanded into and has not confirmed.</summary>
    public bool? Awaited => command?.IsOn;

    /// <summary>Only a circuit minds that a command may yet take effect.</summary>
    public bool IsOnCircuit { get; set; }

    /// <summary>Unlike the flag, this counts a command from the moment that it is given.</summary>
    public bool IsMoving => IsOnCircuit && (command is not null || Flags.HasAny(DeviceFlags.Moving));

    public bool IsOverdue(long nowMs) => nowMs >= command?.ConfirmByMs;

    public bool HasHadItsTime(long nowMs) => presence.HasHadItsTime(nowMs);

    public void Attach(int index, Device device, bool assumedOn)
    {
        Index = index;
        Device = device;
        IsOn = hasReported || command is not null ? IsOn : assumedOn;
        Meter.Attach(device);
        Wake();
    }

    public RelayMemory? ToMemory()
    {
        var car = Plug?.Car ?? CarState.Absent;
        return HeldFault == RelayFault.None && Button is null && Meter.DrawKw is null && !IsMoving && car == CarState.Absent
            ? null
            : new RelayMemory(HeldFault, Button, Meter.DrawKw, Device.PowerKw) { IsMoving = IsMoving, Car = car };
    }

    public void Restore(in DeviceMemory saved)
    {
        IsOn = saved.IsOn;
        WasKnown = true;
        if (saved.Relay is { } memory)
        {
            HeldFault = memory.HeldFault;
            Button = memory.Button;
            Plug?.Car = memory.Car;
            Meter.Restore(memory);
            strayUntilMs = memory.IsMoving ? startedAtMs + timing.ConfirmMs : 0;
        }
    }

    public void Wake() => timetable.Wake(this);

    /// <summary>Does nothing to a relay that is away. The rules are asked again when it returns.</summary>
    public void Command(bool isOn)
    {
        var isThere = presence.IsExpected && !(presence.IsUnread && Flags.HasAny(DeviceFlags.RelayOffline));
        if (isThere && Awaited != isOn)
        {
            lateCommandUntilMs = Math.Max(lateCommandUntilMs, command?.Sends > 0 ? command.SendAtMs + timing.ConfirmMs : 0);
            Abandon();

            // A move of the relay's own may confirm the new command before the old one's repeat has landed.
            strayUntilMs = wasRepeated && isOn != IsOn ? Math.Max(strayUntilMs, repeatUntilMs) : strayUntilMs;
            command = new RelayCommand(isOn, timing);
            Wake();
        }
    }

    /// <summary>Stops repeating the command for this state, if there is one.</summary>
    public void Withdraw(bool isOn)
    {
        if (Awaited == isOn)
        {
            Abandon();
            Wake();
        }
    }

    /// <summary>A charger is told of a change at once.</summary>
    public void HandBack(bool isFree)
    {
        askAtMs = isFree != isHandedBack && presence.IsExpected ? 0 : askAtMs;
        isHandedBack = isFree;
    }

    public void ClearFault()
    {
        HeldFault = RelayFault.None;
        distrustedUntilMs = 0;
        askAtMs = 0;
        Meter.Forget();
        Meter.EndRest();
        Wake();
    }

    /// <summary>Returns why <see cref="IsOn"/> has changed, if it has.</summary>
    public RelayChange? Hear(in RelayNews news, long nowMs)
    {
        Wake();
        HearPresence(news, nowMs);
        complaint = news.Complaint is { } text ? RelayAdvice.Shortened(text) : news.IsOn is null ? complaint : null;
        if (news.Advice is { } advice)
        {
            heardAdvice = advice;
            presence.HeardNonsense();
        }

        if (!presence.IsBelieved)
        {
            return null;
        }

        if (news.IsTripped is { } isTripped)
        {
            HearTrip(isTripped);
        }

        var change = news.IsOn is { } isOn ? HearState(isOn, news.IsAutomatic, nowMs) : null;
        if (news.PowerKw is { } powerKw)
        {
            HearPower(powerKw, nowMs);
        }
        else if (news.HasLostReading)
        {
            Meter.Forget();
        }

        if (news.Plug is { } plugNews)
        {
            HearPlug(plugNews);
        }

        return change;
    }

    /// <summary>Sends what is due.</summary>
    public void Send(IRelayOutput output, long nowMs)
    {
        if (command is { } due && nowMs >= due.SendAtMs)
        {
            SendCommand(due, output, nowMs);
        }
        else if (blindCommand is { } blind && nowMs >= blind.SendAtMs)
        {
            output.Send(Device, new RelayRequest(blind.IsOn ? RelayAction.SwitchOn : RelayAction.SwitchOff, IsRepeat: true));
            blind.Sent(nowMs);
            blindCommand = nowMs < blind.ConfirmByMs + timing.ExpiryMs ? blind : null;
        }
        else if (IsOn && command is null && nowMs >= Failsafe.DueAtMs && hasJustSaidOn)
        {
            output.Send(Device, new RelayRequest(RelayAction.SetTimer, Failsafe.Wind(nowMs)));
        }

        hasJustSaidOn = false;
        if (nowMs >= askAtMs)
        {
            Ask(output, nowMs);
        }

        if (IsOn && !Flags.HasAny(DeviceFlags.RelayOffline))
        {
            askAtMs = Math.Min(askAtMs, Failsafe.NextQuestionMs(nowMs));
        }
    }

    /// <summary>Lets time pass, and brings <see cref="Flags"/> up to date.</summary>
    public void Refresh(long nowMs)
    {
        var isOffline = presence.IsOffline(nowMs);
        Meter.Expire(nowMs);
        if (isOffline)
        {
            Meter.Forget();
        }

        if (IsOverdue(nowMs))
        {
            distrustedUntilMs = Math.Max(nowMs, command!.SendAtMs) + timing.ExpiryMs;
        }

        var isWelded = HeldFault == RelayFault.Welded || Meter.IsLeaking;
        var drawsNothing = (Awaited ?? IsOn) || isWelded ? Meter.ReadsNothing : Meter.IsResting(nowMs);
        var isVacant = Plug is { IsVacant: true } && !isOffline;
        var isConfirmed = traits.Confirms && !isOffline && !presence.IsUnread && command is null;
        Flags = (isConfirmed ? (IsOn ? DeviceFlags.ConfirmedOn : DeviceFlags.ConfirmedOff) : 0)
            | (isOffline ? DeviceFlags.RelayOffline : 0)
            | (nowMs < distrustedUntilMs ? DeviceFlags.RelayUnconfirmed : 0)
            | (isVacant ? DeviceFlags.Unavailable : 0)
            | (drawsNothing && !isVacant ? DeviceFlags.RelayNoDraw : 0)
            | (Meter.IsLate && !isVacant ? NoDrawSoFar : 0)
            | (HeldFault == RelayFault.Tripped ? DeviceFlags.RelayTripped : 0)
            | (isWelded ? DeviceFlags.RelayWelded | DeviceFlags.On : 0)
            | (IsOnCircuit && (command is not null || nowMs < strayUntilMs) ? DeviceFlags.Moving : 0)
            | (command?.Sends > 1 ? DeviceFlags.PowerUnknown : 0);
        var isSilent = isOffline && presence.IsExpected && HasHadItsTime(nowMs);
        Advice = complaint ?? (isSilent ? heardAdvice ?? traits.SilenceAdvice : null);
    }

    public long NextTimerMs(long nowMs)
    {
        var sendAtMs = Math.Min(askAtMs, (command ?? blindCommand)?.SendAtMs ?? DeviceSlot.Never);
        var faultAtMs = Math.Min(Timers.After(nowMs, command?.ConfirmByMs ?? 0), Timers.After(nowMs, distrustedUntilMs));
        var expiryMs = Math.Min(presence.NextChangeMs(nowMs), Meter.NextChangeMs(nowMs));
        var restsAtMs = IsOnCircuit ? Timers.After(nowMs, strayUntilMs) : DeviceSlot.Never;
        return Math.Min(Math.Min(sendAtMs, restsAtMs), Math.Min(faultAtMs, expiryMs));
    }

    /// <summary>Gives up on the command, if there is one, although it may be on its way.</summary>
    private void Abandon()
    {
        strayUntilMs = Math.Max(strayUntilMs, command?.MayLandUntilMs ?? 0);
        command = null;
    }

    private void HearPresence(in RelayNews news, long nowMs)
    {
        if (news.IsReachable is { } isReachable)
        {
            presence.SetReachable(isReachable, nowMs);
            askAtMs = isReachable ? nowMs : DeviceSlot.Never;
        }

        if (news.IsOnline is { } isOnline)
        {
            presence.SetOnline(isOnline, nowMs);
            askAtMs = presence.IsExpected ? nowMs : askAtMs;
        }

        if (news.IsReachable == false || news.IsOnline == false || (news.IsOnline == true && traits.Answers))
        {
            lateCommandUntilMs = command is null ? lateCommandUntilMs : nowMs + timing.ExpiryMs;
            Abandon();
        }
    }

    private void HearPlug(PlugNews news)
    {
        Plug!.Hear(news, isSettled: Meter.ReadingKw is not null);
        if (Plug.IsVacant)
        {
            Withdraw(isOn: true);
            Meter.ForgetLoad();
        }
    }

    private void HearTrip(bool isTripped)
    {
        // Some relays go on naming a trip until they are next closed. That must not undo a person's clearing it.
        if (isTripped && !saysTripped)
        {
            Trip();
        }

        saysTripped = isTripped;
    }

    private void Trip()
    {
        HeldFault = HeldFault == RelayFault.Welded ? HeldFault : RelayFault.Tripped;
        Withdraw(isOn: true);
    }

    private RelayChange? HearState(bool isOn, bool isAutomatic, long nowMs)
    {
        var change = isOn == IsOn ? null : (RelayChange?)Explain(isOn, isAutomatic, nowMs);
        if (!hasReported && WasKnown && change is not null)
        {
            // The agent's last life may have died with its command for the saved state still on the way.
            lateCommandUntilMs = Math.Max(lateCommandUntilMs, startedAtMs + timing.ConfirmMs);
        }

        presence.HeardState(nowMs, isFirst: !hasReported);
        hasReported = true;
        hasJustSaidOn = isOn;
        saidOffWhileLeaking = !isOn && Meter.IsLeaking;
        heardAdvice = null;
        IsOn = isOn;

        if (Awaited == isOn)
        {
            repeatUntilMs = command!.MayLandUntilMs;
            wasRepeated = command.Sends > 1;
            command = null;
        }
        else if (change is not null && nowMs < distrustedUntilMs)
        {
            // A distrusted relay that moves the other way starts a minimum time, which a repeat would cut short.
            Abandon();
        }

        if (change is not null)
        {
            Meter.Switched(isOn, nowMs);
            strayUntilMs = change == RelayChange.Commanded ? strayUntilMs : Math.Max(strayUntilMs, repeatUntilMs);
            distrustedUntilMs = change == RelayChange.Commanded ? 0 : distrustedUntilMs;
            var lookAtMs = timing.SettleMs == 0 ? nowMs : Meter.NextLookMs(nowMs);
            askAtMs = Math.Min(lookAtMs, command is null ? nowMs + timing.PollMs : askAtMs);
        }

        return change;
    }

    private RelayChange Explain(bool isOn, bool isAutomatic, long nowMs)
    {
        if (Awaited == isOn)
        {
            return RelayChange.Commanded;
        }

        if (!hasReported)
        {
            return IsCommitted ? RelayChange.Drifted : RelayChange.Found;
        }

        var wasAway = presence.IsUnread || presence.IsOffline(nowMs);
        var mayBeLate = command is not null || nowMs < Math.Max(lateCommandUntilMs, distrustedUntilMs);
        var isOwnDoing = isAutomatic || HeldFault != RelayFault.None || (!isOn && Failsafe.MayHaveRunOut(nowMs));
        return wasAway || mayBeLate || isOwnDoing ? RelayChange.Drifted : RelayChange.Button;
    }

    private void HearPower(double powerKw, long nowMs)
    {
        var isStateKnown = command is null && (hasReported ? !presence.IsUnread : !traits.Answers && IsOn);
        Meter.Hear(powerKw, isStateKnown ? IsOn : null, nowMs);
        saidOffWhileLeaking &= Meter.IsLeaking;

        // The report that it went on may have been lost, so a relay that can be asked must say again that it is off.
        if (Meter.ProvesWeld && (saidOffWhileLeaking || !traits.Answers))
        {
            HeldFault = RelayFault.Welded;
        }
        else if (Meter.IsLeaking)
        {
            askAtMs = Math.Min(askAtMs, nowMs + timing.ConfirmMs);
        }
    }

    private void SendCommand(RelayCommand due, IRelayOutput output, long nowMs)
    {
        var isRepeat = due.Sends > 0;
        if (isRepeat && due.IsOn && saysTripped)
        {
            // It was closed once after its trip was cleared, and still names the trip.
            Trip();
            return;
        }

        var action = due.IsOn ? RelayAction.SwitchOn : RelayAction.SwitchOff;
        var timerSeconds = due.IsOn ? Failsafe.Wind(nowMs) : null;
        output.Send(Device, new RelayRequest(action, timerSeconds, isRepeat) { IsHandedBack = isHandedBack });
        due.Sent(nowMs);
        askAtMs = nowMs + Math.Min(FirstQuestionMs, timing.ConfirmMs / 4);
        if (!isRepeat)
        {
            Meter.Switched(due.IsOn, nowMs);
        }

        if (!traits.Confirms)
        {
            // Nothing will say whether it arrived, so it counts as done and is repeated for three polls.
            IsOn = due.IsOn;
            blindCommand = due;
            Abandon();
        }
    }

    private void Ask(IRelayOutput output, long nowMs)
    {
        if (!traits.Answers)
        {
            askAtMs = DeviceSlot.Never;
            return;
        }

        output.Send(Device, new RelayRequest(RelayAction.Ask) { IsHandedBack = isHandedBack });
        var isSilent = presence.IsExpected && presence.IsOffline(nowMs);
        var nextMs = nowMs + (isSilent ? Math.Min(timing.PollMs, timing.ConfirmMs / 2) : timing.PollMs);
        askAtMs = Math.Min(nextMs, Meter.NextLookMs(nowMs));
    }
}
