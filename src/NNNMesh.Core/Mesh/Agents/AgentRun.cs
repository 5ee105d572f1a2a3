using NNNMesh.Core.Mesh.Messages;
using NNNMesh.Core.Steps;

namespace NNNMesh.Core.Mesh.Agents;

/// <summary>The order of events in one run on one host: for each step, its rounds in lockstep with the neighbours, then its sweep.</summary>
internal sealed class AgentRun
{
    private readonly BeginRun begin;
    private readonly Traffic traffic;
    private readonly Inbox[] inboxes;
    private readonly Inbox[] children;
    private readonly Inbox? parent;
    private readonly double[] roundValues;
    private StepOrder? next;
    private int step;
    private int round;
    private int roundsLeft;
    private bool sweepOwed = true;
    private bool flipsOwed;
    private bool[]? proposed;
    private bool broken;
    private long progress = 1;

    public AgentRun(BeginRun begin, RunArithmetic steps, Traffic traffic)
    {
        (this.begin, Steps, this.traffic) = (begin, steps, traffic);
        inboxes = [.. begin.Place.Neighbours.Select(neighbour => new Inbox(neighbour.Name))];
        children = [.. begin.Place.Children.Select(child => InboxOf(child)!)];
        parent = InboxOf(begin.Place.Parent);
        roundValues = new double[inboxes.Length];
    }

    public long Number => begin.Run;

    public RunArithmetic Steps { get; }

    public RunPosition Position()
    {
        IEnumerable<Inbox> awaited = roundsLeft > 0 ? inboxes.Where(inbox => inbox.NextRound <= round)
            : sweepOwed ? children.Where(child => child.Sums is null)
            : flipsOwed && next is not null ? [parent!]
            : [];
        return new RunPosition(Number, progress, [.. awaited.Select(inbox => inbox.Name)], broken);
    }

    public void LoseLink(string peer) => broken |= proposed is null && InboxOf(peer) is not null;

    public void Accept(StepOrder order)
    {
        if (order.Number == step + 1 && proposed is null)
        {
            next = order;
        }
    }

    /// <summary>Takes a neighbour's message. Returns false for a repeat, or one that has no place in this run.</summary>
    public bool Accept(string peer, NeighbourMessage message)
    {
        if (broken || InboxOf(peer) is not { } inbox)
        {
            return false;
        }

        switch (message)
        {
            case RoundValue value when value.Round >= inbox.NextRound:
                // Streams keep their order, and nobody finishes a round without us, so an honest neighbour is at most one ahead.
                if (value.Round != inbox.NextRound || value.Round > round + 1)
                {
                    return Complain(inbox, Misconduct.WrongRound);
                }

                inbox.Values[inbox.NextRound++ & 1] = value.Value;
                return true;
            case SweepMessage sweep when sweep.Step >= inbox.NextSweep:
                if (sweep.Step != inbox.NextSweep || inbox.Sums is not null || !children.Contains(inbox))
                {
                    return Complain(inbox, Misconduct.WrongRound);
                }

                (inbox.Sums, inbox.NextSweep) = (sweep.Sums, sweep.Step + 1);
                return true;
            case FlipsMessage flips when inbox == parent && flipsOwed && flips.Step == step:
                return PassDown(flips.Flips) || Complain(inbox, Misconduct.BadValue);
            default:
                return false;
        }
    }

    /// <summary>Does everything that no longer waits for a message. Returns the proposed states, at the moment that the run ends.</summary>
    public bool[]? Advance()
    {
        if (proposed is not null)
        {
            return null;
        }

        while (!broken && (roundsLeft > 0 ? TryFinishRound() : sweepOwed ? TrySweep() : TryBeginStep()))
        {
            progress++;
        }

        return proposed;
    }

    private bool TryBeginStep()
    {
        if (next is not { } order || flipsOwed)
        {
            return false;
        }

        (next, step) = (null, order.Number);
        Steps.Keep(order.Keep);
        if (order.Step is not SweptStep swept)
        {
            proposed = Steps.BestStates();
            traffic.Send(new Proposal(Number, proposed, traffic.Messages, traffic.Bytes));
            return true;
        }

        (roundsLeft, sweepOwed) = (Steps.Begin(order.Number, swept), true);
        SendRound();
        return true;
    }

    private void SendRound()
    {
        if (roundsLeft > 0)
        {
            var message = new RoundValue(Number, round, Steps.Outgoing);
            foreach (var inbox in inboxes)
            {
                traffic.Send(inbox.Name, message);
            }
        }
    }

    private bool TryFinishRound()
    {
        for (var i = 0; i < inboxes.Length; i++)
        {
            if (inboxes[i].NextRound <= round)
            {
                return false;
            }

            roundValues[i] = inboxes[i].Values[round & 1];
            if (!Steps.IsPlausible(roundValues[i]))
            {
                return Complain(inboxes[i], Misconduct.BadValue);
            }
        }

        Steps.Exchange(roundValues);
        round++;
        roundsLeft--;
        SendRound();
        return true;
    }

    private bool TrySweep()
    {
        if (Array.Exists(children, child => child.Sums is null))
        {
            return false;
        }

        if (Array.Find(children, child => !Steps.IsPlausible(child.Sums!)) is { } faulty)
        {
            return Complain(faulty, Misconduct.BadValue);
        }

        var sums = Steps.Sum(Array.ConvertAll(children, child => child.Sums!));
        Array.ForEach(children, child => child.Sums = null);
        (sweepOwed, flipsOwed) = (false, sums.Core is not null);
        if (parent is not null)
        {
            traffic.Send(parent.Name, new SweepMessage(Number, step, sums));
            return true;
        }

        var (findings, flips) = Steps.Digest(sums);
        traffic.Send(new FindingsReport(Number, step, findings));
        return !flipsOwed || PassDown(flips);
    }

    private bool PassDown(IReadOnlyList<FlipGroup> flips)
    {
        if (Steps.ShareFlips(flips) is not { } shares)
        {
            return false;
        }

        for (var i = 0; i < children.Length; i++)
        {
            traffic.Send(children[i].Name, new FlipsMessage(Number, step, shares[i]));
        }

        flipsOwed = false;
        return true;
    }

    private bool Complain(Inbox accused, Misconduct misconduct)
    {
        broken = true;
        traffic.Send(new Complaint(begin.Epoch, accused.Name, misconduct));
        return false;
    }

    private Inbox? InboxOf(string? peer)
    {
        foreach (var inbox in inboxes)
        {
            if (inbox.Name == peer)
            {
                return inbox;
            }
        }

        return null;
    }

    private sealed class Inbox(string name)
    {
        public string Name => name;

        /// <summary>The figures of this round and the next, by the round's parity.</summary>
        public double[] Values { get; } = new double[2];

        public int NextRound { get; set; }

        public int NextSweep { get; set; }

        public SweepSums? Sums { get; set; }
    }
}
