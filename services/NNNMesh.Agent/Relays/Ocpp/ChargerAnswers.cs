using System.Text.Json;
using System.Text.Json.Nodes;
using NNNMesh.Files.Formats;

namespace NNNMesh.Agent.Relays.Ocpp;

/// <summary>Answers a charger's calls, and passes on to its connectors what they tell. Every driver's tag is accepted.</summary>
internal static class ChargerAnswers
{
    public const string Boot = "BootNotification";

    private const int HeartbeatSeconds = 60;
    private const int MaxErrorCodeLength = 40;

    /// <summary>Counts up from the seconds since 2020, so that a restart hands out no id again.</summary>
    private static int s_lastTransactionId = (int)(DateTime.UtcNow - new DateTime(2020, 1, 1)).TotalSeconds;

    /// <summary>The frame to send back, and what was wrong with the call if anything was.</summary>
    public static (string Frame, string? Fault) Answer(OcppFrame call, IEnumerable<Connector> connectors, ChargerTime now)
    {
        var payload = call.Payload;
        var number = payload.Field("connectorId").WholeNumber();
        var own = connectors.FirstOrDefault(connector => connector.Number == number);
        var stamp = ChargerAbilities.Stamp(now.Wall);
        JsonObject? answer = call.Name switch
        {
            _ when payload is null => null,
            Boot => new() { ["status"] = "Accepted", ["currentTime"] = stamp, ["interval"] = HeartbeatSeconds },
            "Heartbeat" => new() { ["currentTime"] = stamp },
            "Authorize" => Authorised(),
            "StatusNotification" => TakeStatus(payload, number, connectors, now.Ms),
            "MeterValues" => number is null ? null : TakeMeterValues(payload, own),
            "StartTransaction" => number is null ? null : Start(own, now.Ms),
            "StopTransaction" => Stop(payload, connectors, now.Ms),
            "DataTransfer" => new() { ["status"] = "UnknownVendorId" },
            "DiagnosticsStatusNotification" or "FirmwareStatusNotification" or "SecurityEventNotification" => [],
            _ => null,
        };
        if (answer is not null)
        {
            return (OcppFrame.Result(call.Id, answer), null);
        }

        var name = Files.Text.SafeText.Quote(call.Name);
        return payload is null || call.Name is "StatusNotification" or "MeterValues" or "StartTransaction"
            ? (OcppFrame.Error(call.Id, "FormationViolation", "The payload cannot be read."), $"a malformed {name}")
            : (OcppFrame.Error(call.Id, "NotImplemented", "The action is not known."), $"the unknown action {name}");
    }

    private static JsonObject Authorised() => new() { ["idTagInfo"] = new JsonObject { ["status"] = "Accepted" } };

    private static JsonObject? TakeStatus(JsonElement? payload, int? number, IEnumerable<Connector> connectors, long nowMs)
    {
        var name = payload.Field("status").Text();
        if (number is null || !Enum.GetNames<ConnectorStatus>().Contains(name))
        {
            return null;
        }

        var status = Enum.Parse<ConnectorStatus>(name!);
        var code = payload.Field("errorCode").Text() is { Length: <= MaxErrorCodeLength } text and not "NoError"
            ? $" ({Files.Text.SafeText.ForTerminal(text)})"
            : null;
        foreach (var connector in connectors)
        {
            if (number == 0)
            {
                connector.StationFault = status >= ConnectorStatus.Unavailable ? $"the whole charger says {status}{code}" : null;
            }
            else if (number == connector.Number)
            {
                connector.HearStatus(status, code, nowMs);
            }
        }

        return [];
    }

    /// <summary>After a reconnection this is the only place where a running transaction's id is named.</summary>
    private static JsonObject TakeMeterValues(JsonElement? payload, Connector? connector)
    {
        connector?.HearMeter(MeterSample.Read(payload));
        if (connector?.Status is not (ConnectorStatus.Available or ConnectorStatus.Preparing or ConnectorStatus.Finishing))
        {
            connector?.TransactionId = payload.Field("transactionId").WholeNumber() ?? connector.TransactionId;
        }

        return [];
    }

    private static JsonObject Start(Connector? connector, long nowMs)
    {
        var transactionId = Interlocked.Increment(ref s_lastTransactionId);
        connector?.HearStart(transactionId, nowMs);
        var answer = Authorised();
        answer["transactionId"] = transactionId;
        return answer;
    }

    private static JsonObject Stop(JsonElement? payload, IEnumerable<Connector> connectors, long nowMs)
    {
        var transactionId = payload.Field("transactionId").WholeNumber();
        foreach (var connector in connectors.Where(each => (each.TransactionId ?? transactionId) == transactionId))
        {
            connector.WantsStatus = true;
            if (connector.TransactionId is not null)
            {
                connector.HearEnd(nowMs);
            }
        }

        return payload.Field("idTag") is null ? [] : Authorised();
    }
}
