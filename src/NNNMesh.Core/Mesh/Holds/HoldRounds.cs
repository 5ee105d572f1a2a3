using NNNMesh.Core.Holds;
using NNNMesh.Core.Mesh.Agents;
using NNNMesh.Core.Mesh.Messages;

namespace NNNMesh.Core.Mesh.Holds;

/// <summary>
/// The rounds by which agents without a dispatcher pass their shares around. A round on a link is one offer each way: either
/// an offer and its answer, or two that cross. Each link goes at its own pace, and at rest nothing is sent.
/// <list type="bullet">
/// <item>A link is live while its peer holds the same target alone, and answers in time. Any other link's flow is frozen.</item>
/// <item>An end has at most one offer out, so when a link is lost its ends differ by at most one round.</item>
/// <item>A link that comes back, or whose ends may be out of step, has a round at once. They then agree again.</item>
/// </list>
/// </summary>
internal sealed class HoldRounds(IAgentOutput output, HoldId hold, HoldShare share, double usualWeightKw)
{
    /// <summary>A link rests when a round would move less than this share of the mean device.</summary>
    private const double RestShare = 0.002;

    /// <summary>After this long without a round, the next is taken for a new disturbance.</summary>
    private const long RestMs = 2000;

    private const long LostMs = 5000;

    private readonly SortedDictionary<string, Link> links = new(StringComparer.Ordinal);
    private long lastNumber;

    /// <summary>The price that the last dispatch ended with.</summary>
    public double RestLevel => Ladder.LevelOf(share.Price, share.MeanPrice);

    public IReadOnlyList<LinkMemory> Memory => [.. links.Select(link => new LinkMemory(link.Key, link.Value.Flow.Level, link.Value.Flow.FlowKw))];

    public void Restore(LinkMemory saved) => links[saved.Peer] = new Link(new FlowLink(saved.Level, saved.FlowKw, usualWeightKw));

    /// <summary>Says whether a linked peer holds this target alone.</summary>
    public void NotePeer(string peer, bool isAlone)
    {
        if (isAlone && !links.ContainsKey(peer) && links.Count < HandedFlow.MaxCount)
        {
            Restore(new LinkMemory(peer, RestLevel, FlowKw: 0));
        }

        if (links.TryGetValue(peer, out var link) && link.IsOpen != isAlone)
        {
            link.IsOpen = isAlone;
            link.IsOverdue = false;
            link.StartOver();
        }
    }

    /// <summary>A peer that speaks, and yet has long left an offer unanswered, is asked anew.</summary>
    public void TakeNotice(string peer, bool isAlone, long nowMs)
    {
        NotePeer(peer, isAlone);
        if (links.TryGetValue(peer, out var link) && nowMs - link.Asked?.AtMs > LostMs)
        {
            link.StartOver();
        }
    }

    /// <summary>The agent is alone again. Its peers have dropped any offers that it ignored meanwhile.</summary>
    public void Resume()
    {
        foreach (var link in links.Values)
        {
            link.StartOver();
        }
    }

    /// <summary>Begins a round on each link that has something to say, and returns the power that the agent should give.</summary>
    /// <param name="patienceMs">A link whose peer has not answered for this long is frozen until it does.</param>
    public double Advance(Ladder ladder, long patienceMs, long nowMs)
    {
        foreach (var link in links.Values)
        {
            link.IsOverdue |= nowMs - link.Asked?.AtMs > patienceMs;
            if (nowMs - link.SettledAtMs > RestMs && link.Asked is null)
            {
                link.Flow.Rest();
            }
        }

        var (level, powerKw) = Balance(ladder);
        foreach (var (peer, link) in links)
        {
            var hasNews = !link.IsInStep || Math.Abs(link.Flow.PushKw(level)) > RestShare * share.MeanKw;
            if (link is { IsOpen: true, Asked: null, HasAnswered: false } && hasNews)
            {
                link.Asked = (++lastNumber, link.Flow.Offer(level), nowMs);
                output.Send(peer, new HoldOffer(hold, lastNumber, IsAnswer: false, link.Asked.Value.Offer));
            }

            link.HasAnswered = false;
        }

        return powerKw;
    }

    /// <param name="ladder">Null while the agent is not alone. It then only hears the answers to its last offers.</param>
    public void Take(string peer, HoldOffer message, Ladder? ladder, long nowMs)
    {
        NotePeer(peer, isAlone: true);
        if (!links.TryGetValue(peer, out var link))
        {
            return;
        }

        link.IsOverdue = false;
        if (link.Asked is { } asked && (!message.IsAnswer || message.Number == asked.Number))
        {
            Settle(link, asked.Offer, message.Offer, nowMs);
        }
        else if (message.IsAnswer)
        {
            link.IsInStep = false;
        }
        else if (ladder is not null)
        {
            var answer = link.Flow.Offer(Balance(ladder).Level);
            Settle(link, answer, message.Offer, nowMs);
            link.HasAnswered = true;
            output.Send(peer, new HoldOffer(hold, message.Number, IsAnswer: true, answer));
        }
    }

    private static void Settle(Link link, FlowOffer own, FlowOffer other, long nowMs)
    {
        link.Flow.Settle(own, other);
        link.Asked = null;
        link.IsInStep = true;
        link.SettledAtMs = nowMs;
    }

    private (double Level, double PowerKw) Balance(Ladder ladder)
    {
        var wantedKw = share.ShareKw;
        var stiffnessKw = 0.0;
        foreach (var link in links.Values)
        {
            var weightKw = link is { IsOpen: true, IsOverdue: false } ? link.Flow.WeightKw : 0;
            wantedKw += (weightKw * link.Flow.Level) - link.Flow.FlowKw;
            stiffnessKw += weightKw;
        }

        return ladder.Balance(wantedKw, stiffnessKw);
    }

    private sealed class Link(FlowLink flow)
    {
        public FlowLink Flow => flow;

        public bool IsOpen { get; set; }

        public bool IsOverdue { get; set; }

        public bool IsInStep { get; set; }

        /// <summary>The peer has begun a round since the last tick, so this end need not.</summary>
        public bool HasAnswered { get; set; }

        public (long Number, FlowOffer Offer, long AtMs)? Asked { get; set; }

        public long SettledAtMs { get; set; }

        public void StartOver()
        {
            Asked = null;
            IsInStep = false;
        }
    }
}
