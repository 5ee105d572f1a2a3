using NNNMesh.Core.Mesh.Agents;
using NNNMesh.Core.Mesh.Dispatching;
using NNNMesh.Core.Mesh.Messages;
using NNNMesh.Core.Steps;
using NNNMesh.Simulation.Network;

namespace NNNMesh.Simulation.Faults;

/// <summary>The ways in which a faulty agent breaks the protocol.</summary>
internal enum Misbehaviour
{
    NonFinitePrices,
    HugePrices,
    NonFiniteSums,
    WrongRounds,
    FloodsNeighbours,
    FloodsDispatcher,
    WithholdsRounds,
    WithholdsProposals,
}

internal static class MisbehaviourExtensions
{
    /// <summary>What the faulty agent sends in place of a message.</summary>
    public static object? Apply(this Misbehaviour how, StreamEnd from, object message) => (how, message) switch
    {
        (Misbehaviour.NonFinitePrices, RoundValue round) => round with { Value = double.NaN },
        (Misbehaviour.NonFinitePrices, HoldOffer offer) => offer with { Offer = offer.Offer with { Level = double.NaN } },
        (Misbehaviour.HugePrices, HoldOffer offer) => offer with { Offer = offer.Offer with { FlowKw = 1e300 } },
        (Misbehaviour.HugePrices, RoundValue round) => round with { Value = 1e300 },
        (Misbehaviour.NonFiniteSums, SweepMessage sweep) => sweep with { Sums = sweep.Sums with { Choice = new ExactTotals(double.NegativeInfinity, 0) } },
        (Misbehaviour.NonFiniteSums, FindingsReport report) => report with { Findings = report.Findings with { LowerBound = double.NaN } },
        (Misbehaviour.WrongRounds, RoundValue round) => round with { Round = round.Round + 7 },
        (Misbehaviour.FloodsNeighbours, RoundValue { Round: 1 }) => Flood(from, message, Participation.MaxJunk),
        (Misbehaviour.FloodsDispatcher, Pulse { Position: not null }) => Flood(from, message, AgentReports.MaxUnasked),
        (Misbehaviour.WithholdsRounds, RoundValue) or (Misbehaviour.WithholdsProposals, Proposal) => null,
        _ => message,
    };

    private static object Flood(StreamEnd from, object message, int limit)
    {
        for (var i = 0; i < limit + (limit / 4); i++)
        {
            from.Far.Enqueue(message);
        }

        return message;
    }
}
