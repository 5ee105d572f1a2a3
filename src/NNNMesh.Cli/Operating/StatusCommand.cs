using System.CommandLine;
using NNNMesh.Cli.Shell;
using NNNMesh.Files.Output;
using NNNMesh.Protos.Dispatch.V1;
using NNNMesh.Protos.Mapping;

namespace NNNMesh.Cli.Operating;

internal sealed class StatusCommand : ServerCommand
{
    private const int MaxNonKeepers = 5;

    private const int MostTroubledShown = 20;

    private readonly Option<bool> allAgents = new("--agents") { Description = "List every agent, not only those that are missing or isolated." };
    private readonly OutputFile file;

    public StatusCommand()
        : base("status", "Shows a running mesh: its agents, its power, and how far it can move now.", "nnnmesh status", "nnnmesh status --server 127.0.0.1:7400 --agents")
    {
        Command.Options.Add(allAgents);
        file = new OutputFile(Command, "Also write the JSON object to this file.");
    }

    protected override async Task RunAsync(ParseResult parse, DispatchService.DispatchServiceClient client, CancellationToken cancellation)
    {
        var path = file.CheckJson(parse);
        var status = (await client.GetStatusAsync(new GetStatusRequest(), Soon(cancellation))).Status;
        var agents = new Pages<AgentStatus>((size, token) =>
            client.ListAgents(new ListAgentsRequest { PageSize = size, PageToken = token }, Soon(cancellation)) is var page ? (page.Agents, page.NextPageToken) : default).ToList();

        var fields = FieldsOfStatus(status, agents);
        if (WantsJson(parse))
        {
            Terminal.PrintJson(fields.WriteTo);
        }
        else
        {
            Terminal.PrintTable([.. Rows(status)]);
            PrintAgents(parse.GetValue(allAgents) ? agents : [.. agents.Where(agent => agent.State != AgentState.Live).Take(MostTroubledShown)]);
        }

        if (path is not null)
        {
            AtomicFile.Write(path, stream => Terminal.WriteJson(stream, fields.WriteTo));
        }
    }

    private static Fields FieldsOfStatus(MeshStatus status, List<AgentStatus> agents) =>
    [
        ("ready", status.Ready),
        ("version", status.Version),
        ("epoch", status.Epoch),
        ("agentCount", status.AgentCount),
        ("liveAgentCount", status.LiveAgentCount),
        ("isolatedAgentCount", status.IsolatedAgentCount),
        ("linkCount", status.LinkCount),
        ("carriedLinkCount", status.CarriedLinkCount),
        ("leaderTerm", status.LeaderTerm),
        .. FieldsOf.Totals(status.Devices),
        ("underCommand", status.UnderCommand),
        ("released", status.Released),
        ("hold", status.Hold is { } held ? FieldsOf.Hold(held) : null),
        ("openDispatchCount", status.OpenDispatchCount),
        ("lateStepCount", status.LateStepCount),
        ("historyFault", status.HistoryFault),
        .. CircuitFields.Of(status.Circuits ?? new CircuitTotals()),
        .. NeedFields.Of(status.Needs ?? new NeedTotals()),
        ("lastDispatch", status.LastDispatch is { } last ? FieldsOf.Dispatch(last) : null),
        ("agents", agents.Select(FieldsOf.Agent)),
    ];

    private static IEnumerable<string[]> Rows(MeshStatus status)
    {
        var devices = status.Devices;
        (int Count, string Condition)[] conditions =
        [
            (devices.LockedCount, "locked"), (devices.OverriddenCount, "overridden"), (devices.UnavailableCount, "unavailable"),
            (devices.RelayFaultCount, "with a relay fault"), (devices.WaitingCount, "held back by a circuit"),
            (devices.MissingCount, "missing"),
        ];
        yield return ["Agents", $"{status.LiveAgentCount:N0} of {status.AgentCount:N0} live; {(status.Ready ? "ready" : "a dispatch would wait for agents")}"];
        if (status.CarriedLinkCount > 0)
        {
            yield return ["Links", $"{status.CarriedLinkCount:N0} of {status.LinkCount:N0} carried by the dispatcher"];
        }

        if (status.LeaderTerm > 0)
        {
            yield return ["Leader", $"{ServerOptions.Connected?.Authority}, in term {status.LeaderTerm}"];
        }

        yield return ["Devices", $"{devices.OnCount:N0} of {devices.Count:N0} on{string.Concat(conditions.Where(one => one.Count > 0).Select(one => $", {one.Count:N0} {one.Condition}"))}"];
        yield return ["Power", $"{Words.Power(devices.CommandedPowerKw)} commanded, {Words.Power(devices.ConfirmedPowerKw)} confirmed"
            + (devices.HasMeasuredPowerKw ? $", {Words.Power(devices.MeasuredPowerKw)} measured" : "")
            + (devices.MissingCount > 0 ? $", {Words.Power(devices.AssumedPowerKw)} assumed for the missing" : "")];
        if (RealPower.IfOther(devices) is { } realPower)
        {
            yield return ["", $"really {realPower}, as some devices' states are not known"];
        }

        yield return ["Room", $"{Words.Power(devices.RoomUpKw)} up, {Words.Power(devices.RoomDownKw)} down"];
        if (status.Needs is not null)
        {
            yield return NeedWords.HoldRow(status.Needs);
        }

        yield return ["Control", Control(status)
            + (status.OpenDispatchCount > 0 ? $"; {status.OpenDispatchCount} running or waiting" : "")
            + (status.LateStepCount > 0 ? $"; {Words.Count(status.LateStepCount, "late step")} in 5 minutes" : "")];
        if (status.Hold is { } held)
        {
            yield return ["Hold", $"{Words.Power(held.TargetKw)} until {Words.Time(held.EndTime)}, set by {held.Id}"];
            var others = held.NonKeepers.Count == 0 ? "" : $"; not {string.Join(", ", held.NonKeepers.Take(MaxNonKeepers))}";
            yield return ["", $"{held.KeeperCount:N0} of {status.AgentCount:N0} agents would keep it with no dispatcher{others}"];
        }

        if (status.LastDispatch is { } last)
        {
            yield return ["Last", $"{last.Id} at {Words.Time(last.CreateTime)}"];
            yield return ["", Words.Of(last)];
        }

        if (status.HistoryFault.Length > 0)
        {
            yield return ["History", status.HistoryFault];
        }

        foreach (var row in status.Needs is { } needs ? NeedWords.Rows(needs) : [])
        {
            yield return row;
        }

        foreach (var row in status.Circuits is { } circuits ? CircuitWords.Rows(circuits) : [])
        {
            yield return row;
        }
    }

    private static string Control(MeshStatus status) => (status.Released, status.UnderCommand) switch
    {
        (true, true) => "released; devices are taking their fallbacks",
        (true, false) => "released; no dispatch is in force",
        (false, true) => "the devices follow the last dispatch",
        (false, false) => "no dispatch is in force",
    };

    private static string LinksOf(AgentStatus agent) =>
        $"{agent.Neighbours.Count}{(agent.CarriedNeighbours.Count > 0 ? $", {agent.CarriedNeighbours.Count} carried" : "")}";

    private static void PrintAgents(List<AgentStatus> agents)
    {
        if (agents.Count > 0)
        {
            Terminal.Print();
            Terminal.PrintTable(
            [
                ["Agent", "State", "On", "Power", "Links", "Note"],
                .. agents.Select(agent => new[]
                {
                    agent.Name, agent.State.Name(), agent.State == AgentState.Live ? $"{agent.Devices.OnCount:N0} of {agent.Devices.Count:N0}" : $"? of {agent.Devices.Count:N0}",
                    Words.Power(RealPower.CountedKw(agent.Devices)), LinksOf(agent), agent.Reason,
                }),
            ]);
        }
    }
}
