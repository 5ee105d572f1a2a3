using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Hosting.Settings;

namespace NNNMesh.Agent.Relays.Mqtt;

/// <summary>The settings that give the relays' timers.</summary>
internal static class TimingSettings
{
    private const double Hour = 3600;
    private const double Day = 86_400;

    /// <summary>A shorter timer could run out between two windings.</summary>
    private const double ShortestFailsafe = 3;

    private static readonly RelayTiming Defaults = new();

    private static readonly Setting Confirm =
        Seconds("mqtt-confirm", "How long a relay has to confirm a command.", Defaults.ConfirmMs);

    private static readonly Setting Settle =
        Seconds("mqtt-settle", "How long a relay's meter is ignored after a switch.", Defaults.SettleMs);

    private static readonly Setting Poll =
        Seconds("mqtt-poll", "How often each relay is asked for its state and power.", Defaults.PollMs);

    private static readonly Setting Button =
        Seconds("mqtt-button", "How long a press of a relay's button overrides the dispatch. 0 undoes it.", Defaults.ButtonMs);

    private static readonly Setting Rest =
        Seconds("mqtt-rest", "How long a load that drew nothing is left off before it is tried again.", Defaults.RestMs);

    private static readonly Setting Failsafe = Seconds(
        "mqtt-failsafe",
        "A Tasmota or Shelly whose fallback is off switches itself off this long after its agent dies. 0 for never.",
        Defaults.FailsafeMs);

    public static Setting[] All { get; } = [Confirm, Settle, Poll, Button, Rest, Failsafe];

    public static RelayTiming Read(SettingValues values)
    {
        long Milliseconds(Setting setting, double least, double most) => (long)(1000 * values.Number(setting, least, most)!.Value);
        var timing = new RelayTiming(Milliseconds(Confirm, 0.2, Hour), Milliseconds(Settle, 0, Hour), Milliseconds(Poll, 0.2, Hour))
        {
            ButtonMs = Milliseconds(Button, 0, Day),
            RestMs = Milliseconds(Rest, 1, Day),
            FailsafeMs = Milliseconds(Failsafe, 0, RelayFailsafe.LongestSeconds),
        };
        if (timing.FailsafeMs > 0 && timing.FailsafeMs < 1000 * ShortestFailsafe)
        {
            values.Reject(Failsafe, $"must be 0, or at least {ShortestFailsafe} seconds");
        }

        return timing;
    }

    private static Setting Seconds(string name, string help, long defaultMs) => new(name, "SECONDS", help, $"{defaultMs / 1000}");
}
