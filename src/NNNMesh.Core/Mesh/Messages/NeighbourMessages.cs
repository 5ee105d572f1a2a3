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
