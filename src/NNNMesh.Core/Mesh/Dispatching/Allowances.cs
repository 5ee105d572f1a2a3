using NNNMesh.Core.Circuits;
using NNNMesh.Core.Mesh.Fleet;
using NNNMesh.Core.Mesh.History;
using NNNMesh.Core.Mesh.Messages;

namespace NNNMesh.Core.Mesh.Dispatching;

/// <summary>
/// Hands the room on shared circuits from agent to agent. An agent's allowances are decided, then stored, sent and answered.
/// <list type="bullet">
/// <item>An agent is given only what no other may hold, by the <see cref="AllowanceLedger"/>. A missing one keeps that.</item>
/// <item>Nothing that lets an agent hold more is sent before it is stored, so a later life of the dispatcher knows it too.</item>
/// <item>While agents disagree about a circuit, or some have yet to gather after start-up, nothing is given.</item>
/// </list>
/// </summary>
internal sealed class Allowances(Membership membership, WriteQueue writes, Effects effects)
{
    /// <summary>
    /// Under a meter every reading moves the allowances. They are sent again once it is by this share of the limit.
    /// </summary>
    private const double NoticedShare = 0.02;

    private bool hasNews;
    private bool hadMovesToMake;

    /// <summary>A forced need found no room at a time when it could take none from others.</summary>
    private bool owesEvictions;

    /// <summary>Some device waits for room on a circuit, and will get it.</summary>
    public bool IsHandingOver => hadMovesToMake || (hasNews && Sharers().Any(sharer => Waits(sharer.Demand)));

    /// <summary>An agent has come, gone or reported, or has been sent a commit.</summary>
    public void Note() => hasNews = true;

    /// <summary>The agents that have circuits, in order of name.</summary>
    public IEnumerable<Sharer> Sharers()
    {
        var map = membership.Circuits;
        foreach (var agent in map.Circuits.Count == 0 ? [] : membership.Roster.Agents)
        {
            if (map[agent.Name] is { } mapped)
            {
                var listens = agent.Session is not null && agent.Uncertainty.IsConfirmed;
                yield return new Sharer(agent, agent.Ledger.DemandOf(agent, mapped), listens);
            }
        }
    }

    /// <summary>The base load in and below each circuit, as the connected agents' meters give it.</summary>
    public KwRange[] Bases() => membership.Circuits.Bases(
        membership.Roster.Agents.Where(agent => agent.Session is not null).Select(agent => (agent.Name, agent.Status)));

    /// <param name="isDue">Plan although answers are outstanding, which otherwise each would cost a plan of their own.</param>
    /// <param name="isDispatching">A dispatch has given up waiting for the agents to gather.</param>
    /// <param name="isSolving">A run may yet make room for the needs, and choose better whom to stop.</param>
    public void Advance(bool isDue, bool isDispatching, bool isSolving, long nowMs)
    {
        if (!membership.Roster.HasCircuits)
        {
            hadMovesToMake = false;
            return;
        }

        hasNews |= owesEvictions && !isSolving;
        if (hasNews && (isDue || !membership.Roster.Agents.Any(OwesAnswer)) && (isDispatching || membership.HasGathered(nowMs)))
        {
            hasNews = false;
            owesEvictions = false;
            hadMovesToMake = membership.Circuits.Fault is null && Plan(isSolving);
        }

        foreach (var agent in membership.Roster.Agents)
        {
            SendIfStored(agent);
        }
    }

    private static bool Waits(Demand demand) =>
        demand.WaitsOnOwn || demand.Moves.Count + demand.Overrides.Count + demand.Needs.Count > 0;

    private static bool OwesAnswer(KnownAgent agent) =>
        agent.Session is not null
        && (agent.Uncertainty.Commit is not null || agent.Ledger.Unanswered > agent.Status.AllowanceSequence);

    /// <summary>Returns whether some device waits for room that it will get.</summary>
    private bool Plan(bool isSolving)
    {
        var sharers = Sharers().ToList();
        var listeners = sharers.FindAll(sharer => sharer.Listens);
        listeners.ForEach(sharer => sharer.Agent.Ledger.Confirm(sharer.Demand));
        var mayEvict = !isSolving && listeners.TrueForAll(sharer => sharer.Demand.Commit is null);
        var plan = new AllowancePlan(membership.Circuits, sharers, membership.Circuits.OfShared(Bases()), mayEvict);
        owesEvictions = plan.HasNeedsWaiting && isSolving;
        foreach (var sharer in listeners.OrderByDescending(sharer => sharer.Demand.Status.SheddingPrice))
        {
            var ledger = sharer.Agent.Ledger;
            var given = plan.Give(sharer);
            var isTold = ledger.Decided is { } told && AreAlike(sharer, told, given, isExact: plan.HasMovesToMake);
            if (!isTold && ledger.Decide(sharer.Demand, given))
            {
                ledger.AwaitWrite(writes.SaveRoster());
            }
        }

        return plan.HasMovesToMake || listeners.Exists(sharer => sharer.Demand.WaitsOnOwn);
    }

    private bool AreAlike(Sharer sharer, GivenAllowance[] told, GivenAllowance[] next, bool isExact)
    {
        var map = membership.Circuits;
        return sharer.Numbers.Index().All(each =>
        {
            var (shared, k) = each;
            var share = map.HasMeter[k] && !isExact ? NoticedShare : 1e-13;
            var withinKw = share * Math.Abs(map.Shared[k].MaxKw);
            var (before, after) = (told[shared].Allowance, next[shared].Allowance);
            return IsNear(before.AllowedKw, after.AllowedKw, withinKw)
                && IsNear(before.KeptKw, after.KeptKw, withinKw)
                && IsNear(before.SeenRoomKw, after.SeenRoomKw, withinKw)
                && IsNear(told[shared].BaseKw, next[shared].BaseKw, withinKw);
        });

        static bool IsNear(KwRange one, KwRange other, double withinKw) =>
            Math.Abs(one.LowKw - other.LowKw) <= withinKw && Math.Abs(one.HighKw - other.HighKw) <= withinKw;
    }

    private void SendIfStored(KnownAgent agent)
    {
        var ledger = agent.Ledger;
        if (ledger is { AwaitedWrite: { } write, Decided: { } decided } && writes.IsStored(write) && agent.Session is { } session)
        {
            var sequence = membership.NextNumber();
            ledger.Sent(sequence);
            var allowances = Array.ConvertAll(decided, given => given.Allowance);
            effects.Send(agent.Name, new AllowanceOrder(session.Epoch, sequence, allowances));
        }
    }
}
