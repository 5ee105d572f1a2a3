using System.Text.Json;
using System.Text.Json.Nodes;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Files.Chargers;
using NNNMesh.Files.Formats;
using NNNMesh.Files.Text;

namespace NNNMesh.Agent.Relays.Ocpp;

/// <summary>
/// One connection of one charger: frames go in, and frames come out. It has no socket and no clock.
/// <list type="bullet">
/// <item>One call of ours is outstanding at a time. None is queued: the next is worked out when its turn comes.</item>
/// <item>Nothing is called before the charger has spoken or has had its time to, since some drop calls before their boot.</item>
/// </list>
/// </summary>
internal sealed class ChargerSession(Charger charger, RelayTiming timing, Action<string> send, long connectedAtMs)
{
    private const long FirstWordMs = 1000;
    private const string IdTag = "NNNMesh";

    private readonly Dictionary<int, Connector> connectors = [];
    private (string Id, long ExpiresAtMs, Answered Answered)? outstanding;
    private ChargerAbilities? abilities;
    private long callsFromMs = connectedAtMs + FirstWordMs;
    private long lastCallId;

    /// <param name="status">The answer's status, the error's code, or null when no answer came in time.</param>
    private delegate void Answered(string? status, JsonElement? payload, long nowMs);

    public bool IsCalling => outstanding is not null;

    public Connector this[int number]
    {
        get
        {
            var connector = connectors[number] = connectors.GetValueOrDefault(number) ?? new Connector(number, timing);
            connector.Quirks = charger.Entry.Quirks;
            return connector;
        }
    }

    private IEnumerable<Connector> InFleet => charger.Devices.Keys.Select(number => this[number]);

    /// <summary>Returns what was wrong with the frame, if anything. Call <see cref="Advance"/> next.</summary>
    public string? Receive(OcppFrame frame, ChargerTime now)
    {
        callsFromMs = Math.Min(callsFromMs, now.Ms);
        if (frame.Kind != OcppFrameKind.Call)
        {
            if (outstanding is not { } call || call.Id != frame.Id)
            {
                return "an answer to no call that is still open";
            }

            outstanding = null;
            var status = frame.Kind == OcppFrameKind.Error ? frame.Name : frame.Payload.Field("status").Text();
            call.Answered(status ?? "", frame.Payload, now.Ms);
            return null;
        }

        if (frame.Name == ChargerAnswers.Boot)
        {
            Restart();
        }

        var (answer, fault) = ChargerAnswers.Answer(frame, InFleet, now);
        send(answer);
        return fault;
    }

    /// <summary>Gives up on a call whose time is over, and makes the next if one is due.</summary>
    public void Advance(ChargerTime now)
    {
        if (outstanding is { } late && now.Ms >= late.ExpiresAtMs)
        {
            outstanding = null;
            late.Answered(status: null, payload: null, now.Ms);
        }

        if (IsCalling || now.Ms < callsFromMs)
        {
            return;
        }

        if (abilities is null)
        {
            Call("GetConfiguration", ChargerAbilities.Question(), now, (_, answer, _) => abilities = ChargerAbilities.Read(answer));
            return;
        }

        _ = InFleet.Any(connector => TrySwitch(connector, now))
            || TryLetGo(now)
            || InFleet.Any(connector => TryAsk(connector, now))
            || TryConfigure(now);
    }

    private static string Failure(string action, string? status) =>
        status is null ? $"the charger did not answer {action}" : $"the charger answered {action} with {SafeText.Quote(status)}";

    private void Restart()
    {
        outstanding = null;
        foreach (var connector in connectors.Values)
        {
            connector.Rebooted();
        }
    }

    private bool TrySwitch(Connector connector, ChargerTime now)
    {
        if (connector.TakeDuePermit(now.Ms) is { } permit && TryPermit(connector, permit, now))
        {
            return true;
        }

        if (!connector.TakeDueStart(now.Ms))
        {
            return false;
        }

        const string Action = "RemoteStartTransaction";
        return Call(Action, new() { ["connectorId"] = connector.Number, ["idTag"] = IdTag }, now, (status, _, _) =>
        {
            if (status != "Accepted")
            {
                connector.Complain(Failure(Action, status));
            }
        });
    }

    private bool TryPermit(Connector connector, Permit permit, ChargerTime now)
    {
        if (!charger.Entry.Quirks.HasFlag(ChargerQuirks.RemoteStop))
        {
            var powerKw = permit == Permit.Open ? Math.Abs(charger.Devices[connector.Number].PowerKw) : 0;
            return permit == Permit.Cleared
                ? CallFor("ClearChargingProfile", ChargerAbilities.Clearing(connector.Number))
                : CallFor("SetChargingProfile", abilities!.Profile(connector.Number, powerKw, charger.Entry, now.Wall));
        }

        var isRunning = connector.Status is ConnectorStatus.Charging or ConnectorStatus.SuspendedEV or ConnectorStatus.SuspendedEVSE;
        if (permit != Permit.Paused || !isRunning)
        {
            connector.Accepted(permit, now.Ms);
        }
        else if (connector.TransactionId is { } transactionId)
        {
            return CallFor("RemoteStopTransaction", new() { ["transactionId"] = transactionId });
        }
        else
        {
            connector.WantsReading = true;
            connector.Refused("the charger has not named its transaction, so that cannot be stopped", mayHaveLanded: false, now.Ms);
        }

        return false;

        bool CallFor(string action, JsonObject payload) => Call(action, payload, now, (status, _, nowMs) =>
        {
            if (status == "Accepted" || (status == "Unknown" && permit == Permit.Cleared))
            {
                connector.Accepted(permit, nowMs);
            }
            else
            {
                connector.Refused(Failure(action, status), mayHaveLanded: status is null, nowMs);
            }
        });
    }

    /// <summary>A connector that has left the fleet keeps no profile of ours.</summary>
    private bool TryLetGo(ChargerTime now)
    {
        var number = connectors.Keys.FirstOrDefault(each => !charger.Devices.ContainsKey(each));
        return connectors.Remove(number) && Call("ClearChargingProfile", ChargerAbilities.Clearing(number), now);
    }

    private bool TryAsk(Connector connector, ChargerTime now)
    {
        var message = connector.WantsStatus ? "StatusNotification" : connector.WantsReading ? "MeterValues" : null;
        connector.WantsReading &= connector.WantsStatus;
        connector.WantsStatus = false;
        return message is not null
            && Call("TriggerMessage", new() { ["requestedMessage"] = message, ["connectorId"] = connector.Number }, now);
    }

    private bool TryConfigure(ChargerTime now)
    {
        foreach (var (key, value) in charger.Entry.Quirks.HasFlag(ChargerQuirks.NoConfig) ? [] : abilities!.Changes)
        {
            if (charger.ChangedKeys.Add(key))
            {
                return Call("ChangeConfiguration", new() { ["key"] = key, ["value"] = value }, now);
            }
        }

        return false;
    }

    /// <summary>Returns true, to say that the turn is taken.</summary>
    private bool Call(string action, JsonObject payload, ChargerTime now, Answered? answered = null)
    {
        var id = $"{++lastCallId}";
        outstanding = (id, now.Ms + (timing.ConfirmMs / 2), answered ?? ((_, _, _) => { }));
        send(OcppFrame.Call(id, action, payload));
        return true;
    }
}
