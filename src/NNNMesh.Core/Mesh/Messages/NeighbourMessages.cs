using NNNMesh.Core.Holds;
using NNNMesh.Core.Mesh.Holds;
using NNNMesh.Core.Steps;

namespace NNNMesh.Core.Mesh.Messages;

/// <summary>A message from one agent to a neighbour.</summary>
internal abstract record NeighbourMessage(long Run);

/// <summary>An agent's one figure for a round. Rounds count up from 0 through the whole run.</summary>
internal sealed record RoundValue(long Run, int Round, double Value) : NeighbourMessage(Run);

/// <summary>A subtree's sums, on their way to the root.</summary>
internal sealed record SweepMessage(long Run, int Step, SweepSums Sums) : NeighbourMessage(Run);

/// <summary>The root's polish, on its way down: how many flips of each kind the receiver's subtree makes.</summary>
internal sealed record FlipsMessage(long Run, int Step, IReadOnlyList<FlipGroup> Flips) : NeighbourMessage(Run);

/// <summary>How an agent stands towards holds. It belongs to no run.</summary>
/// <param name="Ends">The holds that it knows to be over.</param>
/// <param name="Alone">The one that it is keeping without a dispatcher, if any.</param>
/// <param name="Epoch">The one that it is in, or 0.</param>
internal sealed record HoldNotice(IReadOnlyList<HoldEnd> Ends, HoldId? Alone, long Epoch) : NeighbourMessage(0);

/// <summary>One end's half of a round between agents that hold a target alone. An answer has its offer's number.</summary>
internal sealed record HoldOffer(HoldId Hold, long Number, bool IsAnswer, FlowOffer Offer) : NeighbourMessage(0);
