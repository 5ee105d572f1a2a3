using System.Globalization;
using System.Text.Json;
using NNNMesh.Simulation.Relays;

namespace NNNMesh.Services.Tests.Relays;

internal sealed record Presence(string Topic, string Online, string Offline);

/// <summary>How a kind of relay behaves on the broker, written from its maker's manual and apart from the agent's code.</summary>
internal abstract class Firmware
{
    /// <summary>The topics that it subscribes to.</summary>
    public abstract string[] Hears { get; }

    public abstract Presence Presence { get; }

    public static Firmware Of(string driver, string name) => driver switch
    {
        "tasmota" => new TasmotaFirmware(name),
        "shelly" => new ShellyFirmware(name),
        "zigbee2mqtt" => new ZigbeeFirmware(name),
        _ => new CustomFirmware(name),
    };

    /// <summary>The state that a message commands, if it does.</summary>
    public abstract bool? Order(string topic, string payload);

    /// <summary>Takes a message, and returns what it answers at once.</summary>
    public virtual IEnumerable<(string Topic, string Payload)> Hear(string topic, string payload, ModelRelay relay)
    {
        if (Order(topic, payload) is not { } isOn)
        {
            return Announce(relay);
        }

        relay.Command(isOn);
        return [];
    }

    /// <summary>What it publishes when its state is set, or its meter has measured.</summary>
    public abstract IEnumerable<(string Topic, string Payload)> Announce(ModelRelay relay);

    protected static string Word(ModelRelay relay) => relay.IsOn ? "ON" : "OFF";

    protected static int Watts(ModelRelay relay) => (int)Math.Round(1000 * relay.ReadMeterKw());

    protected static bool? Choice(string payload, string on, string off) => payload == on ? true : payload == off ? false : null;
}

/// <summary>As released up to 2020, when any POWER, even an empty one, stopped the relay's timer.</summary>
internal sealed class TasmotaFirmware(string name) : Firmware
{
    private int pulseSeconds;

    /// <summary>SetOption90.</summary>
    public bool IsJsonOnly { get; init; }

    public bool HasOwnStateText { get; init; }

    public bool MetersPhases { get; init; }

    public override string[] Hears => [$"cmnd/{name}/#"];

    public override Presence Presence => new($"tele/{name}/LWT", "Online", "Offline");

    public override bool? Order(string topic, string payload) => topic == $"cmnd/{name}/POWER" ? Choice(payload, "ON", "OFF") : null;

    public override IEnumerable<(string Topic, string Payload)> Hear(string topic, string payload, ModelRelay relay)
    {
        switch (topic.Split('/')[^1], payload)
        {
            case ("STATUS", "10"):
                var power = MetersPhases ? $"[0,0,{Watts(relay)}]" : $"{Watts(relay)}";
                return [($"stat/{name}/STATUS10", $$$$"""{"StatusSNS":{"ENERGY":{"Total":1.5,"Power": {{{{power}}}},"Voltage":230}}}""")];
            case ("STATUS", "11"):
                return [($"stat/{name}/STATUS11", $$$"""{"StatusSTS":{"Heap":25,"POWER":"{{{StateText(relay)}}}"}}""")];
            case ("PulseTime1", _):
                var value = int.Parse(payload, CultureInfo.InvariantCulture);
                pulseSeconds = value <= 111 ? value / 10 : value - 100;
                relay.SetTimer(pulseSeconds);
                return [($"stat/{name}/RESULT", $$$"""{"PulseTime1":{"Set":{{{value}}},"Remaining":{{{value}}}}}""")];
            case ("POWER", ""):
                relay.SetTimer(0);
                return Announce(relay);
            case ("POWER", _):
                relay.Command(payload == "ON", pulseSeconds);
                return [];
            default:
                return [($"stat/{name}/RESULT", """{"Command":"Unknown"}""")];
        }
    }

    public override IEnumerable<(string Topic, string Payload)> Announce(ModelRelay relay)
    {
        if (relay.IsTripped)
        {
            yield return ($"stat/{name}/WARNING", """{"Time":"2024-01-01T00:00:00","MaxPowerReached":4100}""");
        }

        yield return ($"stat/{name}/RESULT", $$"""{"POWER":"{{StateText(relay)}}"}""");
        if (!IsJsonOnly)
        {
            yield return ($"stat/{name}/POWER", StateText(relay));
        }
    }

    private string StateText(ModelRelay relay) => !HasOwnStateText ? Word(relay) : relay.IsOn ? "EIN" : "AUS";
}

/// <summary>With its generic status updates off, as it comes, a Shelly speaks only when asked.</summary>
internal sealed class ShellyFirmware(string name) : Firmware
{
    public override string[] Hears => [$"{name}/command/switch:0", $"{name}/rpc"];

    public override Presence Presence => new($"{name}/online", "true", "false");

    public override bool? Order(string topic, string payload) =>
        topic == $"{name}/rpc" ? Parameter(payload, "on").GetBoolean() : Choice(payload, "on", "off");

    public override IEnumerable<(string Topic, string Payload)> Hear(string topic, string payload, ModelRelay relay)
    {
        if (Order(topic, payload) is { } isOn)
        {
            relay.Command(isOn, topic == $"{name}/rpc" ? Parameter(payload, "toggle_after").GetInt32() : null);
            return [];
        }

        var output = relay.IsOn ? "true" : "false";
        var errors = relay.IsTripped ? ""","errors":["overpower"]""" : "";
        return [($"{name}/status/switch:0", $$"""{"id":0,"source":"MQTT","output":{{output}},"apower":{{Watts(relay)}}.0{{errors}}}""")];
    }

    public override IEnumerable<(string Topic, string Payload)> Announce(ModelRelay relay) => [];

    private static JsonElement Parameter(string call, string key) => JsonElement.Parse(call).GetProperty("params").GetProperty(key);
}

internal sealed class ZigbeeFirmware(string name) : Firmware
{
    public string StateKey { get; init; } = "state";

    /// <summary>The bridge's "output: attribute".</summary>
    public bool HasTopicPerValue { get; init; }

    public bool IgnoresQuestions { get; init; }

    /// <summary>What the bridge repeats in place of the meter's reading.</summary>
    public int? CachedWatts { get; set; }

    public override string[] Hears => [$"zigbee2mqtt/{name}/set", .. IgnoresQuestions ? [] : new[] { $"zigbee2mqtt/{name}/get" }];

    public override Presence Presence => new($"zigbee2mqtt/{name}/availability", """{"state":"online"}""", """{"state":"offline"}""");

    public override bool? Order(string topic, string payload) => topic.EndsWith("/set", StringComparison.Ordinal)
        ? Choice(payload, $$"""{"{{StateKey}}":"ON"}""", $$"""{"{{StateKey}}":"OFF"}""")
        : null;

    public override IEnumerable<(string Topic, string Payload)> Announce(ModelRelay relay)
    {
        var watts = CachedWatts ?? Watts(relay);
        return HasTopicPerValue
            ? [($"zigbee2mqtt/{name}/{StateKey}", Word(relay)), ($"zigbee2mqtt/{name}/power", $"{watts}")]
            : [($"zigbee2mqtt/{name}", $$"""{"linkquality":120,"power":{{watts}},"{{StateKey}}":"{{Word(relay)}}"}""")];
    }
}

internal sealed class CustomFirmware(string name) : Firmware
{
    public override string[] Hears => [$"home/{name}/set"];

    public override Presence Presence => new($"home/{name}/status", "online", "offline");

    public override bool? Order(string topic, string payload) => Choice(payload, "1", "0");

    public override IEnumerable<(string Topic, string Payload)> Announce(ModelRelay relay) =>
        [($"home/{name}/state", relay.IsOn ? "1" : "0"), ($"home/{name}/watts", $"{Watts(relay)}")];
}
