using NNNMesh.Core.Circuits;
using NNNMesh.Core.Mesh.Fleet;
using NNNMesh.Core.Problems;

namespace NNNMesh.Core.Mesh.History;

/// <summary>The work that a dispatch took, in all its attempts. Messages and bytes are those between agents.</summary>
internal sealed record DispatchEffort(int Attempts, int Rounds, int Sweeps, long Messages, long Bytes);

/// <summary>What was commanded, beside what the agents acknowledged. The API's Delivery explains each figure.</summary>
internal sealed record DeliveryTotals
{
    public int DeviceCount { get; init; }

    public int OnCount { get; init; }

    public int SwitchCount { get; init; }

    public double CommandedPowerKw { get; init; }

    public double AcknowledgedPowerKw { get; init; }

    public int UnacknowledgedCount { get; init; }

    public int MissingCount { get; init; }

    public double AssumedPowerKw { get; init; }

    public int IsolatedAgentCount { get; init; }

    /// <summary>What the whole fleet may really have drawn. Null in a dispatch that was stored without it.</summary>
    public PowerRange? Range { get; init; }
}

/// <summary>A decision, and what became of it.</summary>
/// <param name="Outcome">Its power includes what is assumed for missing devices. Its cost leaves theirs out.</param>
/// <param name="Shares">One for each agent, in ordinal order of name.</param>
internal sealed record DispatchResult(
    Outcome Outcome,
    double CostBeforePolish,
    DispatchEffort Effort,
    DeliveryTotals Delivery,
    IReadOnlyList<Share> Shares)
{
    /// <summary>The run that decided it, or 0 when that was in an earlier life of the dispatcher.</summary>
    public long Run { get; init; }

    /// <summary>The part of the outcome's cost that is needs' bids, and not money.</summary>
    public double Urgency { get; init; }

    /// <summary>The circuits that the decision exceeds, and then the most valuable of those that bind it.</summary>
    public IReadOnlyList<CircuitUse> Circuits { get; init; } = [];
}
