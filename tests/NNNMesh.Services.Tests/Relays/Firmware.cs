namespace NNNMesh.Services.Tests.Relays;

/// <summary>How a kind of relay behaves on the broker, written from its maker's manual and apart from the agent's code.</summary>
/// <param name="Hears">The topics that it subscribes to.</param>
/// <param name="Order">The state that a message commands, if it does.</param>
/// <param name="Replies">What it publishes after a message, given its state and watts.</param>
internal sealed record Firmware(
    string[] Hears, (string Topic, string Online, string Offline)? Presence, Func<string, string, bool?> Order, Func<string, string, bool, int, (string Topic, string Payload)[]> Replies)
{
    public static Firmware Of(string driver, string name) => driver switch
    {
        "tasmota" => new(
            [$"cmnd/{name}/#"],
            ($"tele/{name}/LWT", "Online", "Offline"),
            (topic, payload) => topic.EndsWith("/POWER", StringComparison.Ordinal) ? Choice(payload, "ON", "OFF") : null,
            (topic, payload, on, watts) => topic.EndsWith("/STATUS", StringComparison.Ordinal)
                ? [($"stat/{name}/STATUS{payload}", $$$$"""{"StatusSNS":{"Time":"2024-01-01T00:00:00","ENERGY":{"Total":1.5,"Power": {{{{watts}}}},"Voltage":230}}}""")]
                : [($"stat/{name}/RESULT", $$"""{"POWER":"{{Word(on)}}"}"""), ($"stat/{name}/POWER", Word(on))]),

        // With its generic status updates off, as it comes, a Shelly speaks only when asked.
        "shelly" => new(
            [$"{name}/command/switch:0"],
            ($"{name}/online", "true", "false"),
            (_, payload) => Choice(payload, "on", "off"),
            (_, payload, on, watts) => payload == "status_update"
                ? [($"{name}/status/switch:0", $$$"""{"id":0,"source":"MQTT","output":{{{(on ? "true" : "false")}}},"apower":{{{watts}}}.0,"aenergy":{"total":6.5}}""")]
                : []),
        "zigbee2mqtt" => new(
            [$"zigbee2mqtt/{name}/set", $"zigbee2mqtt/{name}/get"],
            ($"zigbee2mqtt/{name}/availability", """{"state":"online"}""", """{"state":"offline"}"""),
            (topic, payload) => topic.EndsWith("/set", StringComparison.Ordinal) ? Choice(payload, """{"state":"ON"}""", """{"state":"OFF"}""") : null,
            (_, _, on, watts) => [($"zigbee2mqtt/{name}", $$"""{"linkquality":120,"power":{{watts}},"state":"{{Word(on)}}"}""")]),
        _ => new(
            [$"home/{name}/set"],
            null,
            (_, payload) => Choice(payload, "1", "0"),
            (_, _, on, watts) => [($"home/{name}/state", on ? "1" : "0"), ($"home/{name}/watts", $"{watts}")]),
    };

    private static string Word(bool on) => on ? "ON" : "OFF";

    private static bool? Choice(string payload, string on, string off) => payload == on ? true : payload == off ? false : null;
}
