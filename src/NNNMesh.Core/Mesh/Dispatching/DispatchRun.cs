using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.Graphs;
using NNNMesh.Core.Mesh.Messages;
using NNNMesh.Core.Mesh.Supervision;
using NNNMesh.Core.Methods;
using NNNMesh.Core.Problems;
using NNNMesh.Core.Steps;

namespace NNNMesh.Core.Mesh.Dispatching;

/// <summary>What one dispatch leaves for the next to start from. The agents' flows fit only the layout they were found on.</summary>
internal sealed record WarmStart(long Run, Layout Layout, double TargetKw, AnnealingEnd AnnealingEnd);

/// <summary>One attempt at a dispatch, on one layout: the steps, the proposals, the record, the commit and its acknowledgements.</summary>
internal sealed class DispatchRun
{
    private readonly Membership membership;
    private readonly ICoordinatorOutput output;
    private readonly Supervisor supervisor;
    private readonly long epoch;
    private readonly double missingPowerKw;
    private readonly SortedDictionary<string, HostResult> hosts = new(StringComparer.Ordinal);
    private readonly HashSet<string> awaited = [];
    private RunStep? step;
    private int stepNumber;
    private long leastProgress;
    private long messages;
    private long bytes;
    private long proposingSinceMs;
    private DispatchResult? decision;

    public DispatchRun(PendingDispatch dispatch, Layout layout, WarmStart? warm, Membership membership, ICoordinatorOutput output, long nowMs)
    {
        (Dispatch, Layout, this.membership, this.output) = (dispatch, layout, membership, output);
        (Number, epoch, StartedAtMs, ProgressedAtMs) = (membership.NextNumber(), membership.Epoch, nowMs, nowMs);
        foreach (var member in membership.Roster.Members.Where(member => !layout.Places.ContainsKey(member.Name)))
        {
            var status = member.AssumedStatus(membership.Timing, nowMs);
            missingPowerKw += PowerView.Of(member.Devices, status, canMove: false).CommandedKw;
            bool[] on = Array.ConvertAll(status.Flags, flags => flags.HasAny(DeviceFlags.On));
            hosts[member.Name] = new HostResult(member.Name, member.Devices, on, HostOutcome.Missing, Membership.ReasonLeftOut(member, nowMs), []);
        }

        var targetKw = Request.TargetKw - missingPowerKw;
        supervisor = Request.Method == Method.NnnDFast
            ? new FastSupervisor(Request, targetKw, layout, warm?.AnnealingEnd, isSteady: warm?.TargetKw == Request.TargetKw)
            : new PaperSupervisor(Request, targetKw, layout);
        var warmFromRun = warm?.Layout == layout ? warm.Run : 0;
        foreach (var (name, place) in layout.Places)
        {
            output.Send(name, new BeginRun(epoch, Number, dispatch.Attempts, place, layout.DeviceCount, targetKw, Request.Gamma, Request.Seed, warmFromRun, supervisor.Probe));
        }

        dispatch.Attempts++;
        awaited.Add(layout.Root);
    }

    public long Number { get; }

    public PendingDispatch Dispatch { get; }

    public Layout Layout { get; }

    public long StartedAtMs { get; }

    public long ProgressedAtMs { get; private set; }

    /// <summary>The agents that owe a report.</summary>
    public IEnumerable<string> Awaited => awaited.Order(StringComparer.Ordinal);

    public bool IsAborted { get; private set; }

    public bool IsSolving => decision is null && !IsAborted;

    public bool IsCommitted => decision is not null && Failure is null;

    /// <summary>Why the decision could not be recorded.</summary>
    public string? Failure { get; private set; }

    public WarmStart? WarmStart => supervisor is FastSupervisor fast ? new WarmStart(Number, Layout, Request.TargetKw, fast.AnnealingEnd) : null;

    private DispatchRequest Request => Dispatch.Request;

    /// <summary>Gives the attempt up. After the decision there is no going back, and this does nothing.</summary>
    public void Abort() => IsAborted |= decision is null;

    /// <summary>An agent's session has ended. Returns whether it was in this run.</summary>
    public bool Lose(string agent)
    {
        if (!Layout.Places.ContainsKey(agent))
        {
            return false;
        }

        awaited.Remove(agent);
        Abort();
        return true;
    }

    public void Forgive(long stoodMs) => ProgressedAtMs += stoodMs;

    public void NoteProgress(long least, long nowMs)
    {
        if (least > leastProgress)
        {
            (leastProgress, ProgressedAtMs) = (least, nowMs);
        }
    }

    /// <summary>Returns whether the report is one that this run was waiting for.</summary>
    public bool Take(Member member, Report report, long nowMs)
    {
        var isAwaited = !IsAborted && awaited.Contains(member.Name) && report switch
        {
            FindingsReport found => found.Run == Number && found.Step == stepNumber && step is not ProposeStep,
            Proposal proposal => proposal.Run == Number && step is ProposeStep && decision is null,
            Acknowledgement acknowledgement => acknowledgement.Run == Number && decision is not null,
            _ => false,
        };
        if (!isAwaited)
        {
            return false;
        }

        awaited.Remove(member.Name);
        ProgressedAtMs = nowMs;
        switch (report)
        {
            case FindingsReport { Findings: var findings } when findings.IsSound && Supervisor.Answers(findings, step):
                Continue(findings, nowMs);
                break;
            case Proposal proposal when proposal.On.Length == member.Devices.Count:
                TakeProposal(member, proposal, nowMs);
                break;
            case Acknowledgement { Status: var status } when status.Fits(member.Devices.Count):
                member.Status = status;
                var host = hosts[member.Name];
                int[] refused = [.. Enumerable.Range(0, host.On.Length).Where(i => status.Flags[i].HasAny(DeviceFlags.On) != host.On[i])];
                hosts[member.Name] = host with { Outcome = HostOutcome.Acknowledged, Refused = refused };
                break;
            default:
                membership.Strike(member, "sent the dispatcher an impossible report", nowMs);
                Abort();
                break;
        }

        return true;
    }

    /// <summary>The result, once every agent has acknowledged or been lost, or none can still take the commit, or time is up.</summary>
    public DispatchResult? Result(long nowMs) =>
        IsCommitted && (awaited.Count == 0 || nowMs - ProgressedAtMs > membership.Timing.GraceMs || nowMs >= Dispatch.EndsAtMs)
            ? decision! with { Hosts = [.. hosts.Values] }
            : null;

    private void Continue(Findings findings, long nowMs)
    {
        Dispatch.Sweeps++;
        Dispatch.Rounds += step switch { AnnealStep anneal => anneal.Rounds, PaperStep paper => paper.Stage.Exchanges, _ => 0 };

        // The end takes about as long as two more steps. A fifth of the time is held back in any case.
        var reserveMs = Math.Max(3 * (nowMs - StartedAtMs) / (stepNumber + 1), Math.Min(Request.EffectiveTimeoutMs / 5, membership.Timing.GraceMs));
        var finished = step;
        (step, var keep) = supervisor.Next(findings, mustStop: Dispatch.IsHurried || nowMs + reserveMs >= Dispatch.EndsAtMs);
        output.Progressed(Request, supervisor.Progress(Dispatch.Attempts - 1, stepNumber++, finished, Dispatch.Rounds));

        var order = new StepOrder(epoch, Number, stepNumber, keep, step);
        var firstDevice = 0;
        foreach (var member in membership.Roster.Members.Where(member => Layout.Places.ContainsKey(member.Name)))
        {
            output.Send(member.Name, step is PaperStep { Curvatures: { } all } paper
                ? order with { Step = paper with { Curvatures = all[firstDevice..(firstDevice += member.Devices.Count)] } }
                : order);
        }

        awaited.UnionWith(step is ProposeStep ? Layout.Places.Keys : [Layout.Root]);
        proposingSinceMs = nowMs;
    }

    private void TakeProposal(Member member, Proposal proposal, long nowMs)
    {
        hosts[member.Name] = new HostResult(member.Name, member.Devices, proposal.On, Request.DryRun ? HostOutcome.Proposed : HostOutcome.Commanded, null, []);
        (messages, bytes) = (messages + proposal.Messages, bytes + proposal.Bytes);
        if (awaited.Count > 0)
        {
            return;
        }

        // The first to propose would by now refuse the commit as late, and the fleet would switch by halves.
        if (!Request.DryRun && nowMs - proposingSinceMs > membership.Timing.GraceMs - membership.Timing.HeartbeatMs)
        {
            Abort();
            return;
        }

        Decide(nowMs);
    }

    private void Decide(long nowMs)
    {
        var best = supervisor.Best;
        var outcome = new Outcome(
            Request.Method, Request.TargetKw, supervisor.Gamma, best.Cost, supervisor.LowerBound, best.PowerKw + missingPowerKw, supervisor.StopReason, (nowMs - StartedAtMs) / 1000.0);
        var effort = new DispatchEffort(Dispatch.Attempts, Dispatch.Rounds, Dispatch.Sweeps, messages, bytes);
        decision = new DispatchResult(Request, Number, outcome, supervisor.CostBeforePolish, missingPowerKw, effort, [.. hosts.Values]);
        if (Request.DryRun || (Failure = output.Record(decision)) is not null)
        {
            return;
        }

        var commit = new Commit(epoch, Number, Request.Id);
        foreach (var name in Layout.Places.Keys)
        {
            awaited.Add(name);
            output.Send(name, commit);
        }
    }
}
