using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Hosting.Settings;

namespace NNNMesh.Agent.Relays;

/// <summary>The settings that give one driver's timers.</summary>
internal sealed class TimingSettings
{
    private const double Hour = 3600;
    private const double Day = 86_400;

    private readonly string prefix;
    private readonly RelayTiming defaults;
    private readonly Setting confirm;
    private readonly Setting settle;
    private readonly Setting poll;
    private readonly Setting? button;
    private readonly Setting rest;

    /// <param name="prefix">What the flags begin with, such as mqtt.</param>
    /// <param name="thing">What the help calls one of its devices.</param>
    public TimingSettings(string prefix, string thing, RelayTiming defaults, bool hasButtons = true)
    {
        this.prefix = prefix;
        this.defaults = defaults;
        confirm = Seconds("confirm", $"How long a {thing} has to confirm a command.", defaults.ConfirmMs);
        settle = Seconds("settle", $"How long a {thing}'s meter is ignored after a switch.", defaults.SettleMs);
        poll = Seconds("poll", $"How often each {thing} is asked for its state and power.", defaults.PollMs);
        button = hasButtons
            ? Seconds("button", $"How long a press of a {thing}'s button overrides the dispatch. 0 undoes it.", defaults.ButtonMs)
            : null;
        rest = Seconds("rest", "How long a load that drew nothing is left off before it is tried again.", defaults.RestMs);
    }

    public IEnumerable<Setting> All => new[] { confirm, settle, poll, button, rest }.OfType<Setting>();

    public RelayTiming Read(SettingValues values)
    {
        long Milliseconds(Setting setting, double least, double most) => (long)(1000 * values.Number(setting, least, most)!.Value);
        return new RelayTiming(Milliseconds(confirm, 0.2, Hour), Milliseconds(settle, 0, Hour), Milliseconds(poll, 0.2, Hour))
        {
            ButtonMs = button is null ? defaults.ButtonMs : Milliseconds(button, 0, Day),
            RestMs = Milliseconds(rest, 1, Day),
        };
    }

    private Setting Seconds(string name, string help, long defaultMs) =>
        new($"{prefix}-{name}", "SECONDS", help, $"{defaultMs / 1000}");
}
