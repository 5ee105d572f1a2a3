using NNNMesh.Core.Circuits;
using NNNMesh.Core.Problems;

namespace NNNMesh.Solvers;

/// <summary>The answer of <see cref="FleetSolver"/>.</summary>
public sealed class SolveResult
{
    internal SolveResult(Outcome outcome, IReadOnlyList<string> on) => (Outcome, On) = (outcome, on);

    /// <summary>The cost, the lower bound, the power and why the method stopped.</summary>
    public Outcome Outcome { get; }

    /// <summary>The ids of the devices that are on, in the fleet's order.</summary>
    public IReadOnlyList<string> On { get; }

    /// <summary>The circuits that the answer exceeds, and then those that bind it, the most valuable first.</summary>
    public IReadOnlyList<CircuitUse> Circuits { get; internal init; } = [];
}
