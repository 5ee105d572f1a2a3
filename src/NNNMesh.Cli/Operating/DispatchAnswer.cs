using NNNMesh.Cli.Shell;
using NNNMesh.Core.Fleets;
using NNNMesh.Protos.Dispatch.V1;
using NNNMesh.Protos.Mapping;

namespace NNNMesh.Cli.Operating;

/// <summary>A decided dispatch, put together from the parts of its stream.</summary>
internal sealed class DispatchAnswer
{
    private const int MostAgentsNamed = 10;

    private readonly List<string> on = [];
    private readonly List<string> off = [];
    private readonly List<string> unacknowledged = [];
    private readonly List<string> missing = [];
    private readonly List<AgentShare> absent = [];

    public void Add(AgentShare share)
    {
        on.AddRange(share.On);
        off.AddRange(share.Off);
        unacknowledged.AddRange(share.State is ShareState.Commanded or ShareState.NotApplied ? share.On.Concat(share.Off) : share.Held);
        missing.AddRange(share.Missing.Select(device => device.Id));
        if (share.State is ShareState.Missing or ShareState.Isolated && absent.LastOrDefault()?.Agent != share.Agent)
        {
            absent.Add(share);
        }
    }

    public Fields Lists() => new()
    {
        { "missing", missing },
        { "unacknowledged", unacknowledged },
        { "absentAgents", absent.Select(share => new Fields { { "name", share.Agent }, { "state", share.State.Name() }, { "reason", share.Reason } }) },
    };

    /// <param name="fleet">The fleet file, when the tool has read it. The devices then come in its order.</param>
    /// <param name="hasNeeds">The cost is then given in its two parts, also when the urgency is 0.</param>
    public ResultReport Report(DispatchRecord record, IReadOnlyList<Device>? fleet = null, bool hasNeeds = false)
    {
        Fields extra = [.. FieldsOf.Request(record), .. FieldsOf.Work(record), .. Lists()];
        return new ResultReport(record.Outcome.ToCore(), fleet is null ? on : [.. fleet.Select(device => device.Id).Where(on.ToHashSet().Contains)])
        {
            Fleet = fleet,
            Off = off,
            Circuits = FieldsOf.Circuits(record),
            RealPower = RealPower.IfOther(record),
            Urgency = hasNeeds || record.Urgency != 0 ? record.Urgency : null,
            GammaWasChosen = !record.Settings.HasGamma,
            ExtraRows = [.. Rows(record)],
            ExtraJson = extra.WriteTo,
        };
    }

    public void Warn(DispatchRecord record)
    {
        if (missing.Count > 0)
        {
            Terminal.Warn($"{Words.Count(missing.Count, "device")} took no part, and {Words.Power(record.Delivery.AssumedPowerKw)} is assumed for them.");
        }

        var waitingCount = record.Delivery.WaitingCount;
        if (unacknowledged.Count > waitingCount)
        {
            Terminal.Warn($"{Words.Count(unacknowledged.Count - waitingCount, "device")} did not acknowledge the command.");
        }

        if (waitingCount > 0)
        {
            Terminal.Warn(
                $"A circuit had no room for {Words.Count(waitingCount, "commanded device")}, which it kept waiting. "
                + "To see which still wait: nnnmesh device --only waiting");
        }

        if (RealPower.IfOther(record) is { } realPower)
        {
            Terminal.Warn(
                $"Not every device is known to be as decided, so the fleet {(record.Settings.DryRun ? "would really draw" : "really draws")} {realPower}.");
        }

        if (record.Outcome.StopReason == Protos.Type.V1.StopReason.TimeLimit)
        {
            Terminal.Warn("The deadline came near, so this is the best answer so far.");
        }
    }

    private IEnumerable<string[]> Rows(DispatchRecord record)
    {
        var effort = record.Effort;
        var delivery = record.Delivery;
        yield return ["Mesh", $"{Words.Count(effort.Hosts, "host")}, {Words.Count(effort.Rounds, "round")}, {Words.Count(effort.Sweeps, "sweep")}, "
            + $"{Words.Count(effort.Messages, "message")} ({effort.Bytes / 1000.0:#,0.#} kB){(effort.Attempts > 1 ? $", {effort.Attempts} attempts" : "")}"];
        yield return ["Dispatch", $"{record.Id}, {record.State.Name()}{(record.TraceId.Length > 0 ? $", trace {record.TraceId}" : "")}"];
        yield return ["Switched", record.Settings.DryRun
            ? $"nothing, in a dry run; {Words.Count(delivery.SwitchCount, "device")} would switch"
            : $"{Words.Count(delivery.SwitchCount, "device")}; {Words.Power(delivery.CommandedPowerKw)} commanded, {Words.Power(delivery.AcknowledgedPowerKw)} acknowledged"];
        if (unacknowledged.Count > 0)
        {
            yield return ["", $"not acknowledged: {Words.Some(unacknowledged)}"];
        }

        if (delivery.WaitingCount > 0)
        {
            yield return ["", $"{delivery.WaitingCount:N0} of them kept waiting by a circuit"];
        }

        if (record.Settings.HoldSeconds > 0)
        {
            yield return ["Hold", $"{record.Settings.HoldSeconds:g6} s, or until another target or a release"];
        }

        if (missing.Count > 0)
        {
            yield return ["Missing", $"{Words.Some(missing)}; {Words.Power(delivery.AssumedPowerKw)} assumed"];
        }

        foreach (var share in absent.Take(MostAgentsNamed))
        {
            yield return ["", $"agent {share.Agent} is {share.State.Name()}: it {share.Reason}"];
        }
    }
}
