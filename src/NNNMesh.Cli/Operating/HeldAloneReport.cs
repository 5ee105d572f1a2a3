using NNNMesh.Cli.Shell;
using NNNMesh.Protos.Dispatch.V1;

namespace NNNMesh.Cli.Operating;

/// <summary>What the agents did after a dispatch while they had no dispatcher, in words and as fields.</summary>
internal static class HeldAloneReport
{
    public static string Remark(HeldAlone alone) =>
        $"held alone for {(alone.EndTime - alone.StartTime).ToTimeSpan().TotalSeconds:N0} s by {Counted(alone.AgentCount, "agent", "agents")}"
        + $" with {Counted(alone.SwitchCount, "switch", "switches")}";

    public static Fields Totals(HeldAlone? alone) => new()
    {
        { "aloneFrom", alone?.StartTime.ToDateTime() },
        { "aloneUntil", alone?.EndTime.ToDateTime() },
        { "aloneAgentCount", alone?.AgentCount ?? 0 },
        { "aloneSwitchCount", alone?.SwitchCount ?? 0 },
    };

    public static IEnumerable<Fields> Switches(HeldAlone? alone) => (alone?.Switches ?? []).Select(made => new Fields
    {
        { "time", made.Time.ToDateTime() },
        { "id", made.DeviceId },
        { "state", StateOf(made) },
        { "cause", CauseOf(made) },
        { "agent", made.Agent },
    });

    public static void Print(HeldAlone alone)
    {
        Terminal.Print();
        Terminal.Print($"From {Words.Time(alone.StartTime)} the target was {Remark(alone)}.");
        if (alone.Switches.Count > 0)
        {
            Terminal.PrintTable(
            [
                ["Time", "Device", "State", "Cause", "Agent"],
                .. alone.Switches.Select(made => new[] { Words.Time(made.Time), made.DeviceId, StateOf(made), CauseOf(made), made.Agent }),
            ]);
        }
    }

    private static string Counted(long count, string one, string many) => $"{count:N0} {(count == 1 ? one : many)}";

    private static string StateOf(AloneSwitch made) => made.On ? "on" : "off";

    private static string CauseOf(AloneSwitch made) => made.Cause.ToString().ToLowerInvariant();
}
