using NNNMesh.Core.Mesh.Devices;

namespace NNNMesh.Agent.Relays.Mqtt;

/// <summary>What is known of one relay, and what to send it next. It has no socket and no clock.</summary>
internal sealed class RelayWatch(RelayProtocol protocol, RelayTiming timing, Action<Publication> publish)
{
    /// <summary>A load that draws less than this share of its listed power draws nothing.</summary>
    private const double NoDrawShare = 0.05;
    private const long Never = long.MaxValue;

    /// <summary>A relay that has not confirmed by now is asked, since some tell their state only then.</summary>
    private const long FirstQuestionMs = 250;

    private bool isConnected;
    private bool? lastState;
    private long stateExpiresAtMs;
    private double? powerKw;
    private long powerExpiresAtMs;
    private long settledAtMs;
    private bool hasMeter;
    private bool? awaited;
    private long confirmByMs;
    private long repeatAtMs = Never;
    private long restsUntilMs;
    private long askAtMs = Never;

    public RelayProtocol Protocol => protocol;

    public bool AwaitsConfirmation => awaited is not null;

    /// <summary>The relay's own word for its state, unless a command is on its way.</summary>
    public bool? TrueState => AwaitsConfirmation ? null : lastState;

    /// <summary>The relay's last will, or its bridge's, says that it is gone.</summary>
    public bool SaidGone { get; private set; }

    /// <summary>When the connection is lost, what the relay said no longer counts, and no command is repeated.</summary>
    public void SetConnected(bool connected, long nowMs)
    {
        (isConnected, askAtMs) = (connected, connected ? nowMs : Never);
        if (!connected)
        {
            (SaidGone, stateExpiresAtMs, powerKw, repeatAtMs) = (false, 0, null, Never);
        }
    }

    public void Command(bool isOn, long nowMs)
    {
        // Only a relay that has been read is commanded. Otherwise the command lapses, and the agent goes by the relay.
        var isRead = !IsOffline(nowMs);
        if (isRead)
        {
            publish(protocol.Command(isOn));
        }

        (powerKw, settledAtMs) = (null, nowMs + timing.SettleMs);
        if (isRead && protocol.Confirms)
        {
            confirmByMs = AwaitsConfirmation ? confirmByMs : nowMs + timing.ConfirmMs;
            (awaited, repeatAtMs, askAtMs) = (isOn, nowMs + (timing.ConfirmMs / 2), nowMs + Math.Min(FirstQuestionMs, timing.ConfirmMs / 4));
        }
    }

    /// <param name="retained">The broker stored the message, so it may be of any age.</param>
    public void Hear(RelayNews news, bool retained, long nowMs)
    {
        if (news.IsOnline is { } isOnline)
        {
            // A relay that comes back may have rebooted into another state.
            (SaidGone, askAtMs) = (!isOnline, isOnline ? nowMs : askAtMs);
            (stateExpiresAtMs, powerKw) = retained && isOnline ? (stateExpiresAtMs, powerKw) : (0, null);
        }

        if (news.IsOn is { } isOn && !(retained && protocol.Answers))
        {
            HearState(isOn, nowMs);
        }

        if (news.Watts is { } watts && !retained)
        {
            hasMeter = true;
            (powerKw, powerExpiresAtMs) = (nowMs >= settledAtMs && !AwaitsConfirmation ? watts / 1000 : null, nowMs + timing.ExpiryMs);
        }
    }

    /// <summary>Sends what is due, and gives up on a command whose time has run out.</summary>
    public void Tick(long nowMs)
    {
        if (AwaitsConfirmation && nowMs >= confirmByMs)
        {
            (awaited, restsUntilMs) = (null, nowMs + timing.ExpiryMs);
        }

        if (awaited is { } isOn && nowMs >= repeatAtMs)
        {
            publish(protocol.Command(isOn));
            (repeatAtMs, askAtMs) = (Never, nowMs);
        }

        if (nowMs >= askAtMs)
        {
            // A relay that has not answered is asked again sooner.
            var nextMs = nowMs + (IsOffline(nowMs) && !SaidGone ? Math.Min(timing.PollMs, timing.ConfirmMs / 2) : timing.PollMs);
            askAtMs = settledAtMs > nowMs ? Math.Min(settledAtMs, nextMs) : nextMs;
            foreach (var query in protocol.Queries(hasMeter))
            {
                publish(query);
            }
        }
    }

    /// <param name="listedKw">The device's power in the fleet file. Only a load can be found to draw nothing.</param>
    public RelayReading Reading(double listedKw, long nowMs)
    {
        if (IsOffline(nowMs))
        {
            return new RelayReading(null, null, RelayFault.Offline);
        }

        var isOn = nowMs < stateExpiresAtMs ? TrueState : null;
        var measuredKw = nowMs < powerExpiresAtMs ? powerKw : null;
        var fault = nowMs < restsUntilMs ? RelayFault.Unconfirmed
            : isOn == true && Math.Abs(measuredKw ?? double.NaN) < NoDrawShare * listedKw ? RelayFault.NoDraw
            : RelayFault.None;
        return new RelayReading(isOn, measuredKw, fault);
    }

    private bool IsOffline(long nowMs) => !isConnected || SaidGone || (protocol.Answers && nowMs >= stateExpiresAtMs);

    private void HearState(bool isOn, long nowMs)
    {
        if (lastState == !isOn)
        {
            (powerKw, settledAtMs) = (null, nowMs + timing.SettleMs);
            askAtMs = Math.Min(AwaitsConfirmation ? nowMs + timing.PollMs : askAtMs, settledAtMs);
        }

        (lastState, SaidGone) = (isOn, false);
        stateExpiresAtMs = protocol.Answers ? nowMs + timing.ExpiryMs : Never;
        awaited = awaited == isOn ? null : awaited;
    }
}
