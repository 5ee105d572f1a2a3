using System.Text.Json;
using NNNMesh.Core.Mesh.Devices;

namespace NNNMesh.Agent.Relays.Mqtt;

/// <summary>Tasmota with its default full topic, %prefix%/%topic%/. Channels count from 1.</summary>
internal sealed class Tasmota(string name, int channel) : RelayProtocol
{
    /// <summary>Older firmware has eight timers, and shares them between any further relays.</summary>
    private const int Timers = 8;

    private static readonly string[] Answers = ["RESULT", "STATUS10", "STATUS11", "WARNING"];
    private static readonly string[] Reports = ["STATE", "SENSOR", "LWT"];

    private readonly string key = $"POWER{channel}";
    private bool? hasSeveralRelays;
    private double? uptimeSeconds;

    public override IEnumerable<string> Topics =>
    [
        $"stat/{name}/{key}",
        $"stat/{name}/{(channel == 1 ? "POWER" : key)}",
        .. Answers.Select(last => $"stat/{name}/{last}"),
        .. Reports.Select(last => $"tele/{name}/{last}"),
    ];

    public override string Address { get; } = channel == 1 ? $"cmnd/{name}/POWER" : $"cmnd/{name}/POWER{channel}";

    public override RelayTraits Traits(RelayTiming timing) => new(timing)
    {
        HasTimer = channel <= Timers,
        SilenceAdvice = "check its Topic, that its FullTopic is %prefix%/%topic%/, and that it has this channel",
    };

    public override IEnumerable<Publication> Write(RelayRequest request)
    {
        if (request.TimerSeconds is { } seconds)
        {
            yield return new($"cmnd/{name}/PulseTime{channel}", $"{PulseTime(seconds)}");
        }

        if (request.Action == RelayAction.Ask)
        {
            // An empty POWER would ask too, but older firmware stops the relay's timer for it.
            yield return new($"cmnd/{name}/STATUS", "11");
            yield return new($"cmnd/{name}/STATUS", "10");
        }
        else if (request.Action != RelayAction.SetTimer)
        {
            yield return new(Address, request.Action == RelayAction.SwitchOn ? "ON" : "OFF");
        }
    }

    public override RelayNews Read(string topic, Payload payload, bool retained) => topic[(topic.LastIndexOf('/') + 1)..] switch
    {
        "LWT" => new(IsOnline: payload.Text.Choice("Online", "Offline")),
        _ when retained => default,
        "STATUS10" => new(PowerKw: PowerKw(payload.Field("StatusSNS", "ENERGY", "Power"))),
        "SENSOR" => new(PowerKw: PowerKw(payload.Field("ENERGY", "Power"))),
        "STATUS11" => ReadAllRelays(payload.Field("StatusSTS")),
        "STATE" => ReadAllRelays(payload.Field()),
        "WARNING" => new() { IsTripped = IsOverload(payload) ? true : null },
        "RESULT" => ReadState(StateIn(payload.Field())),

        // The relay's own topic carries a bare word, and with SetOption4 also the JSON that would go to RESULT.
        _ => ReadState(StateIn(payload.Field()) ?? payload.Text),
    };

    /// <summary>Up to 111 it counts tenths of a second, and from there seconds plus 100.</summary>
    private static int PulseTime(int seconds) => seconds <= 11 ? 10 * seconds : seconds + 100;

    private static bool IsOverload(Payload warning) =>
        warning.Field("MaxPowerReached").Exists() || warning.Field("MaxPowerReachedRetry").Exists();

    private static RelayNews ReadState(string? word) =>
        word.Choice("ON", "OFF") is { } isOn ? new(isOn) { IsTripped = false } : default;

    private string? StateIn(JsonElement json) => json.Field(key).Text() ?? (channel == 1 ? json.Field("POWER").Text() : null);

    private RelayNews ReadAllRelays(JsonElement status)
    {
        if (StateIn(status) is not { } word)
        {
            return default;
        }

        if (ReadState(word) is not { IsOn: not null } news)
        {
            return new() { Advice = "it has other words for its states; set StateText1 to OFF and StateText2 to ON" };
        }

        var uptimeBefore = uptimeSeconds;
        uptimeSeconds = status.Field("UptimeSec").Number();
        hasSeveralRelays = status.Field("POWER2").Exists();
        return news with { IsAutomatic = uptimeSeconds < uptimeBefore };
    }

    /// <summary>
    /// A list is by phase where there is one relay, and otherwise by relay. One figure for several relays is nobody's.
    /// </summary>
    private double? PowerKw(JsonElement power)
    {
        if (power.ValueKind != JsonValueKind.Array)
        {
            return channel == 1 && hasSeveralRelays != true ? power.PowerKw() : null;
        }

        if (channel > 1 || hasSeveralRelays == true)
        {
            return power.EnumerateArray().ElementAtOrDefault(channel - 1).PowerKw();
        }

        var phasesKw = power.EnumerateArray().Select(phase => phase.PowerKw()).ToList();
        return hasSeveralRelays == false && phasesKw.Count is >= 1 and <= 3 && !phasesKw.Contains(null) ? phasesKw.Sum() : null;
    }
}
