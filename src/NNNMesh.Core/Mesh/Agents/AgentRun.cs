using NNNMesh.Core.Mesh.Messages;
using NNNMesh.Core.Steps;

namespace NNNMesh.Core.Mesh.Agents;

/// <summary>The order of events in one run on one agent. <see cref="RunArithmetic"/> does the sums.</summary>
/// <remarks>
/// A run opens in Sweeping, with the survey as step 0. The dispatcher orders each later step.
/// <code>
/// State          Waits for                      Then
/// Exchanging     each neighbour's round value   the next round, or Sweeping after the last
/// Sweeping       each child's sums              sends the total up; AwaitingFlips in a polish, else AwaitingOrder
/// AwaitingFlips  the parent's flips             passes them down; AwaitingOrder
/// AwaitingOrder  the dispatcher's next step     Exchanging, Sweeping if the step has no rounds, or Proposed
/// Proposed       nothing: the run is over
/// </code>
/// A lost link or a neighbour's misconduct breaks the run. It then stays in its state for good, and the dispatcher
/// learns of that from <see cref="Position"/>. Invariants:
/// <list type="bullet">
/// <item>Rounds are in lockstep. Nobody finishes one without all neighbours, so each is at most one round ahead.</item>
/// <item>What comes early is held: one order, one sweep for each child, and two round values for each neighbour.</item>
/// <item>A step begins only once the last polish's flips are made, since its order may keep that choice.</item>
/// <item>No figure from a neighbour is used before it is checked.</item>
/// <item>A run proposes at most once, and switches nothing.</item>
/// </list>
/// </remarks>
internal sealed class AgentRun
{
    private readonly BeginRun begin;
    private readonly Traffic traffic;
    private readonly Inbox[] neighbours;
    private readonly Inbox[] children;

    /// <summary>Null on the root.</summary>
    private readonly Inbox? parent;
    private readonly double[] roundValues;
    private State state = State.Sweeping;
    private bool isBroken;
    private StepOrder? nextOrder;
    private int step;

    /// <summary>Rounds count up from 0 through the whole run.</summary>
    private int round;
    private int roundsLeft;
    private bool[]? proposal;

    /// <summary>Rises with every advance, so that the dispatcher can tell a slow run from a stuck one.</summary>
    private long progress = 1;

    public AgentRun(BeginRun begin, RunArithmetic arithmetic, Traffic traffic)
    {
        this.begin = begin;
        this.traffic = traffic;
        Arithmetic = arithmetic;
        neighbours = [.. begin.Place.Neighbours.Select(neighbour => new Inbox(neighbour.Name))];
        children = [.. begin.Place.Children.Select(child => InboxOf(child)!)];
        parent = InboxOf(begin.Place.Parent);
        roundValues = new double[neighbours.Length];
    }

    private enum State
    {
        Exchanging,
        Sweeping,
        AwaitingFlips,
        AwaitingOrder,
        Proposed,
    }

    public long Number => begin.Run;

    public RunArithmetic Arithmetic { get; }

    /// <summary>How far the run has come, and which neighbours hold it up.</summary>
    public RunPosition Position()
    {
        IEnumerable<Inbox> awaited = state switch
        {
            State.Exchanging => neighbours.Where(neighbour => !neighbour.HasRound(round)),
            State.Sweeping => children.Where(child => child.Sums is null),

            // Until the next order comes, the root may still be solving, and the parent is not to blame.
            State.AwaitingFlips when nextOrder is not null && parent is not null => [parent],
            _ => [],
        };
        return new RunPosition(Number, progress, [.. awaited.Select(inbox => inbox.Name)], isBroken);
    }

    public void LoseLink(string peer)
    {
        if (state != State.Proposed && InboxOf(peer) is not null)
        {
            isBroken = true;
        }
    }

    public void Accept(StepOrder order)
    {
        if (state != State.Proposed && order.Number == step + 1 && Arithmetic.Understands(order.Step))
        {
            nextOrder = order;
        }
    }

    /// <summary>Takes a neighbour's message. Returns false for a repeat, or one that has no place in this run.</summary>
    public bool Accept(string peer, NeighbourMessage message)
    {
        if (isBroken || InboxOf(peer) is not { } sender)
        {
            return false;
        }

        return message switch
        {
            RoundValue value => AcceptRound(sender, value),
            SweepMessage sweep => AcceptSweep(sender, sweep),
            FlipsMessage flips => AcceptFlips(sender, flips),
            _ => false,
        };
    }

    /// <summary>Does all that no longer waits for a message. Returns the proposed states, once, as the run ends.</summary>
    public bool[]? Advance()
    {
        if (state == State.Proposed)
        {
            return null;
        }

        while (!isBroken && TryAdvance())
        {
            progress++;
        }

        return proposal;
    }

    private bool AcceptRound(Inbox sender, RoundValue value)
    {
        if (sender.HasRound(value.Round))
        {
            return false;
        }

        // Streams keep their order, so an honest neighbour skips no round.
        if (value.Round != sender.NextRound || value.Round > round + 1)
        {
            Complain(sender, Misconduct.WrongRound);
            return false;
        }

        sender.AddRound(value.Value);
        return true;
    }

    private bool AcceptSweep(Inbox sender, SweepMessage sweep)
    {
        if (sweep.Step < sender.NextSweep)
        {
            return false;
        }

        if (sweep.Step != sender.NextSweep || sender.Sums is not null || !children.Contains(sender))
        {
            Complain(sender, Misconduct.WrongRound);
            return false;
        }

        sender.Sums = sweep.Sums;
        sender.NextSweep++;
        return true;
    }

    private bool AcceptFlips(Inbox sender, FlipsMessage flips)
    {
        if (state != State.AwaitingFlips || sender != parent || flips.Step != step)
        {
            return false;
        }

        if (!TryPassDown(flips.Flips))
        {
            Complain(sender, Misconduct.BadValue);
            return false;
        }

        return true;
    }

    private bool TryAdvance() => state switch
    {
        State.Exchanging => TryFinishRound(),
        State.Sweeping => TrySweep(),
        State.AwaitingOrder => TryBeginStep(),
        _ => false,
    };

    private bool TryBeginStep()
    {
        if (nextOrder is not { } order)
        {
            return false;
        }

        nextOrder = null;
        step = order.Number;
        Arithmetic.Keep(order.Keep, order.Picks);
        if (order.Step is SweptStep swept)
        {
            roundsLeft = Arithmetic.Begin(step, swept);
            BeginRoundOrSweep();
        }
        else
        {
            Propose();
        }

        return true;
    }

    private void Propose()
    {
        state = State.Proposed;
        (proposal, var urgency) = Arithmetic.Finish();
        var report = new Proposal(Number, proposal, traffic.Messages, traffic.Bytes);
        traffic.Send(report with { Worths = Arithmetic.Worths(), Urgency = urgency });
    }

    private void BeginRoundOrSweep()
    {
        if (roundsLeft <= 0)
        {
            state = State.Sweeping;
            return;
        }

        state = State.Exchanging;
        var message = new RoundValue(Number, round, Arithmetic.Outgoing);
        foreach (var neighbour in neighbours)
        {
            traffic.Send(neighbour.Name, message);
        }
    }

    private bool TryFinishRound()
    {
        for (var i = 0; i < neighbours.Length; i++)
        {
            if (!neighbours[i].HasRound(round))
            {
                return false;
            }

            roundValues[i] = neighbours[i].ValueOf(round);
            if (!Arithmetic.IsPlausible(roundValues[i]))
            {
                Complain(neighbours[i], Misconduct.BadValue);
                return false;
            }
        }

        Arithmetic.Exchange(roundValues);
        round++;
        roundsLeft--;
        BeginRoundOrSweep();
        return true;
    }

    private bool TrySweep()
    {
        if (Array.Exists(children, child => child.Sums is null))
        {
            return false;
        }

        if (Array.Find(children, child => !Arithmetic.IsPlausible(child.Sums!)) is { } faulty)
        {
            Complain(faulty, Misconduct.BadValue);
            return false;
        }

        var sums = Arithmetic.Sum(Array.ConvertAll(children, child => child.Sums!));
        Array.ForEach(children, child => child.Sums = null);
        var isPolish = sums.Core is not null;
        state = isPolish ? State.AwaitingFlips : State.AwaitingOrder;
        if (parent is not null)
        {
            traffic.Send(parent.Name, new SweepMessage(Number, step, sums));
            return true;
        }

        // The root has no parent to wait for: it finds the flips itself.
        var (findings, flips) = Arithmetic.Digest(sums);
        traffic.Send(new FindingsReport(Number, step, findings));
        return !isPolish || TryPassDown(flips);
    }

    /// <summary>Returns false when the flips are more than this subtree offered.</summary>
    private bool TryPassDown(IReadOnlyList<FlipGroup> flips)
    {
        if (Arithmetic.ShareFlips(flips) is not { } shares)
        {
            return false;
        }

        for (var i = 0; i < children.Length; i++)
        {
            traffic.Send(children[i].Name, new FlipsMessage(Number, step, shares[i]));
        }

        state = State.AwaitingOrder;
        return true;
    }

    private void Complain(Inbox accused, Misconduct misconduct)
    {
        isBroken = true;
        traffic.Send(new Complaint(begin.Epoch, accused.Name, misconduct));
    }

    private Inbox? InboxOf(string? peer)
    {
        foreach (var inbox in neighbours)
        {
            if (inbox.Name == peer)
            {
                return inbox;
            }
        }

        return null;
    }

    /// <summary>What one neighbour has sent that the run has yet to use.</summary>
    private sealed class Inbox(string name)
    {
        /// <summary>The values of this round and the next, by the round's parity.</summary>
        private readonly double[] values = new double[2];

        public string Name => name;

        public int NextRound { get; private set; }

        public int NextSweep { get; set; }

        public SweepSums? Sums { get; set; }

        public bool HasRound(int number) => number < NextRound;

        public double ValueOf(int number) => values[number % 2];

        public void AddRound(double value)
        {
            values[NextRound % 2] = value;
            NextRound++;
        }
    }
}
