using NNNMesh.Core.Mesh.Fleet;
using NNNMesh.Core.Mesh.Graphs;
using NNNMesh.Core.Mesh.History;
using NNNMesh.Core.Mesh.Holds;
using NNNMesh.Core.Mesh.Messages;
using NNNMesh.Core.Mesh.Supervision;
using NNNMesh.Core.Methods;
using NNNMesh.Core.Problems;
using NNNMesh.Core.Steps;

namespace NNNMesh.Core.Mesh.Dispatching;

/// <summary>What one dispatch leaves for the next to start from. The agents' flows fit only the layout they were found on.</summary>
internal sealed record WarmStart(long Run, Layout Layout, double TargetKw, AnnealingEnd? AnnealingEnd)
{
    /// <summary>After a run with circuits, the price in each node.</summary>
    public double[]? NodePrices { get; init; }
}

/// <summary>
/// One attempt at a decision, on one layout: steps, each answered by the root's findings, and then every agent's proposal.
/// It is solving, then decided; from either it may be aborted. It switches nothing.
/// </summary>
internal sealed class DispatchRun
{
    public const string ImpossibleReport = "sent the dispatcher an impossible report";

    /// <summary>Proposing, storing and committing take about as long as this many steps.</summary>
    private const int StepsToFinish = 3;

    /// <summary>Bids that are out by less than this factor are left as they are.</summary>
    private const double MeanPriceTolerance = 1.5;

    private readonly Membership membership;
    private readonly Effects effects;
    private readonly Supervisor supervisor;

    /// <summary>Null without circuits.</summary>
    private readonly RunLimits? limits;
    private readonly HashSet<string> awaited = [];
    private readonly Dictionary<string, long> proposedAtMs = [];

    /// <summary>By agent, so that their sum does not depend on who proposed first.</summary>
    private readonly SortedDictionary<string, double> urgencies = new(StringComparer.Ordinal);
    private RunStep? step;
    private int stepNumber;
    private long leastProgress;
    private long messages;
    private long bytes;

    public DispatchRun(
        OpenDispatch dispatch,
        Layout layout,
        RunLimits? limits,
        WarmStart? warm,
        Membership membership,
        Effects effects,
        long nowMs)
    {
        this.limits = limits;
        this.membership = membership;
        this.effects = effects;
        Dispatch = dispatch;
        Layout = layout;
        Number = membership.NextNumber();
        Epoch = membership.Epoch;
        StartedAtMs = nowMs;
        ProgressedAtMs = nowMs;
        Shares = new Shares(membership.Timing);
        Shares.AddAbsent(membership.Roster, layout, nowMs);

        var targetKw = Request.TargetKw - Shares.AssumedPowerKw;
        var isSteady = warm?.TargetKw == Request.TargetKw || dispatch.Asked.KeepsHold;
        supervisor = limits is not null ? new CircuitSupervisor(targetKw, limits.StartPrices, Request.Warm, isSteady)
            : Request.Method == Method.NnnDFast ? new FastSupervisor(Request, targetKw, layout, warm?.AnnealingEnd, isSteady)
            : Request.IsAdaptive ? new AdaptiveSupervisor(targetKw, layout)
            : new PaperSupervisor(Request, targetKw, layout);
        SendBegin(targetKw, warmFromRun: warm?.Layout == layout ? warm.Run : 0);
    }

    public long Number { get; }

    public long Epoch { get; }

    public OpenDispatch Dispatch { get; }

    public Layout Layout { get; }

    public Shares Shares { get; }

    public long StartedAtMs { get; }

    public long ProgressedAtMs { get; private set; }

    /// <summary>When the step in progress was ordered. Once the run is decided, no agent proposed before this.</summary>
    public long OrderedAtMs { get; private set; }

    /// <summary>The agents that owe a report.</summary>
    public IEnumerable<string> Awaited => awaited.Order(StringComparer.Ordinal);

    public DispatchResult? Decision { get; private set; }

    public bool IsAborted { get; private set; }

    public bool IsSolving => Decision is null && !IsAborted;

    public WarmStart? WarmStart => supervisor switch
    {
        FastSupervisor fast => new WarmStart(Number, Layout, Request.TargetKw, fast.AnnealingEnd),
        CircuitSupervisor wired =>
            new WarmStart(Number, Layout, Request.TargetKw, AnnealingEnd: null) { NodePrices = wired.Prices },
        _ => null,
    };

    private DispatchRequest Request => Dispatch.Request;

    public bool Includes(string agent) => Layout.Places.ContainsKey(agent);

    /// <summary>When an agent's proposal arrived.</summary>
    public long ProposedAtMs(string agent) => proposedAtMs[agent];

    /// <summary>What an agent needs to keep its part of the decision without the dispatcher.</summary>
    public HoldShare HoldShareOf(KnownAgent agent, Share share, HeldTarget held, long nowMs)
    {
        var survey = supervisor.Survey;
        var meanKw = survey.FreeCount > 0 ? survey.FreeSizeKw / survey.FreeCount : MeanListedKw();

        // A firm target that is out of reach may come within it, as when minimum times end.
        var shortKw = -Decision!.Outcome.MismatchKw;
        var isOwed = Request is { Gamma: null, Method: Method.NnnDFast } && Math.Abs(shortKw) > meanKw;
        var shareKw = share.PendingKw + (isOwed ? shortKw * agent.Devices.Length / Layout.DeviceCount : 0);
        var meanPrice = membership.Roster.MeanPrice > 0 ? membership.Roster.MeanPrice : 1;
        var sequence = DispatchEntry.SequenceOf(held.DispatchId);
        return new HoldShare(sequence, held.EndsAtMs - nowMs, shareKw, supervisor.Probe.Price, meanPrice, meanKw)
        {
            AbsentPeers = [.. agent.Status.Flows.Select(flow => flow.Peer).Where(peer => !Includes(peer))],
        };

        double MeanListedKw() => agent.Devices.Average(device => Math.Abs(device.PowerKw)) is > 0 and var listedKw ? listedKw : 1;
    }

    public void Abort() => IsAborted = true;

    /// <summary>Time in which the dispatcher itself stood still is no stall of the run.</summary>
    public void Forgive(long stoodMs) => ProgressedAtMs += stoodMs;

    public void NoteProgress(long least, long nowMs)
    {
        if (least > leastProgress)
        {
            leastProgress = least;
            ProgressedAtMs = nowMs;
        }
    }

    /// <summary>Returns whether the report is one that this run was waiting for.</summary>
    public bool Take(KnownAgent agent, Report report, long nowMs)
    {
        if (!IsSolving || !Expects(report) || !awaited.Remove(agent.Name))
        {
            return false;
        }

        ProgressedAtMs = nowMs;
        switch (report)
        {
            case FindingsReport { Findings: var findings } when findings.IsSound && supervisor.Accepts(findings, step):
                if (MustRebid(findings.Survey))
                {
                    Dispatch.HasRebid = true;
                    Dispatch.Attempts--;
                    Abort();
                }
                else
                {
                    Continue(findings, nowMs);
                }

                break;
            case Proposal proposal when proposal.On.Length == agent.Devices.Length && double.IsFinite(proposal.Urgency):
                TakeProposal(agent, proposal, nowMs);
                break;
            default:
                membership.Strike(agent, ImpossibleReport, nowMs);
                Abort();
                break;
        }

        return true;
    }

    private bool Expects(Report report) => report switch
    {
        FindingsReport found => found.Run == Number && found.Step == stepNumber && step is not ProposeStep,
        Proposal proposal => proposal.Run == Number && step is ProposeStep,
        _ => false,
    };

    /// <summary>Notes the fleet's mean price, and says whether this run's bids were made in too different a one.</summary>
    private bool MustRebid(SurveyFindings? survey)
    {
        var roster = membership.Roster;
        if (survey is not { MeanPrice: > 0 and var found })
        {
            return false;
        }

        var isNear = found < MeanPriceTolerance * roster.MeanPrice && roster.MeanPrice < MeanPriceTolerance * found;
        roster.MeanPrice = isNear ? roster.MeanPrice : found;
        return !isNear && !Dispatch.HasRebid && Layout.Places.Count > 1 && roster.HasNeeds;
    }

    private void SendBegin(double targetKw, long warmFromRun)
    {
        foreach (var (agent, place) in Layout.Places)
        {
            var begin = new BeginRun(
                Epoch, Number, Dispatch.Attempts, place, Layout.DeviceCount, targetKw, Request.Gamma, Request.Seed, warmFromRun, supervisor.Probe);
            begin = begin with { Circuits = limits?[agent], MeanPrice = membership.Roster.MeanPrice, HidesPrices = Request.IsAdaptive };
            effects.Add(new SendOrder(agent, begin, Dispatch.Entry.Origin));
        }

        Dispatch.Attempts++;
        awaited.Add(Layout.Root);
    }

    private void Continue(Findings findings, long nowMs)
    {
        var finished = step;
        Dispatch.Sweeps++;
        Dispatch.Rounds += finished switch
        {
            AnnealStep anneal => anneal.Rounds,
            PaperStep paper => paper.Stage.Exchanges,
            _ => 0,
        };

        var (next, keep) = supervisor.Next(findings, MustStop(nowMs));
        effects.Add(new StageEnded(Dispatch.Entry, supervisor.Progress(Dispatch.Attempts - 1, stepNumber, finished, Dispatch.Rounds)));

        step = next;
        stepNumber++;
        OrderedAtMs = nowMs;
        SendStep(new StepOrder(Epoch, Number, stepNumber, keep, next), keep is null ? [] : findings.Circuits?.Picks ?? []);
        awaited.UnionWith(next is ProposeStep ? Layout.Places.Keys : [Layout.Root]);
    }

    private bool MustStop(long nowMs)
    {
        var finishingMs = StepsToFinish * (nowMs - StartedAtMs) / (stepNumber + 1);
        var leastReserveMs = Math.Min(Request.EffectiveTimeoutMs / 5, membership.Timing.GraceMs);
        return Dispatch.IsHurried || nowMs + Math.Max(finishingMs, leastReserveMs) >= Dispatch.EndsAtMs;
    }

    private void SendStep(StepOrder order, IReadOnlyList<OfferPick> picks)
    {
        var picksByAgent = picks.ToLookup(pick => pick.Agent);
        var firstDevice = 0;
        foreach (var agent in membership.Roster.Agents.Where(agent => Includes(agent.Name)))
        {
            // Curvatures, prices and picks are given for the whole fleet, and each agent gets its own.
            var own = order.Step switch
            {
                PaperStep { Curvatures: { } all } paper =>
                    order with { Step = paper with { Curvatures = all[firstDevice..(firstDevice + agent.Devices.Length)] } },
                CircuitStep priced => order with { Step = limits!.StepFor(agent.Name, priced) },
                _ => order,
            };
            effects.Send(agent.Name, limits is null ? own : own with { Picks = [.. picksByAgent[limits[agent.Name].Agent]] });
            firstDevice += agent.Devices.Length;
        }
    }

    private void TakeProposal(KnownAgent agent, Proposal proposal, long nowMs)
    {
        Shares.AddProposed(agent, proposal.On, Request.DryRun);
        limits?.AddProposed(agent, proposal.On, proposal.Worths);
        proposedAtMs[agent.Name] = nowMs;
        messages += proposal.Messages;
        bytes += proposal.Bytes;
        urgencies[agent.Name] = proposal.Urgency;
        if (awaited.Count == 0)
        {
            Decision = Decide(nowMs);
        }
    }

    private DispatchResult Decide(long nowMs)
    {
        var outcome = new Outcome(
            Request.Method,
            Request.TargetKw,
            supervisor.Gamma,
            supervisor.Best.Cost,
            supervisor.LowerBound,
            supervisor.Best.PowerKw + Shares.AssumedPowerKw,
            supervisor.StopReason,
            SolveSeconds: Math.Max(1, nowMs - Dispatch.StartedAtMs) / 1000.0);
        var effort = new DispatchEffort(Dispatch.Attempts, Dispatch.Rounds, Dispatch.Sweeps, messages, bytes);
        var shares = Shares.InOrder(nowMs);
        var delivery = Shares.Totals(shares, outcome.PowerKw);
        return new DispatchResult(outcome, supervisor.CostBeforePolish, effort, delivery, shares)
        {
            Run = Number,
            Urgency = urgencies.Values.Sum(),
            Circuits = supervisor is CircuitSupervisor wired ? limits!.Uses(wired.Prices) : [],
        };
    }
}
