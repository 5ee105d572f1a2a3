using NNNMesh.Core.Circuits;
using NNNMesh.Core.Steps;
using static NNNMesh.Core.Mesh.Agents.SweepCheck;

namespace NNNMesh.Core.Mesh.Agents;

/// <summary>The part of <see cref="SweepCheck"/> for circuits.</summary>
internal static class CircuitSumsCheck
{
    /// <summary>A device's price is at most 1e60, and that of a mismatch at most gamma times a total.</summary>
    private const double MaxPrice = 1e110;

    public static bool IsPlausible(CircuitSums sums, int nodeCount, int mostOffers) =>
        sums.Nodes is [{ Node: 0 }, ..]
        && sums.Nodes.Zip(sums.Nodes.Skip(1)).All(pair => pair.First.Node < pair.Second.Node)
        && sums.Nodes.All(node => node.Node < nodeCount && IsNode(node))
        && sums.Offers.Count <= mostOffers
        && sums.Offers.All(offer => (uint)offer.Node < nodeCount && offer.Changes.Length > 0 && offer.Changes.All(IsChange))
        && IsTotal(sums.Resting)
        && sums.LeftOut >= 0
        && IsSize(sums.Doubt)
        && IsSize(sums.Rounding);

    private static bool IsNode(NodeSums node) =>
        Math.Abs(node.Price) <= MaxPrice
        && IsRange(node.FixedKw)
        && IsRange(node.ReachKw)
        && IsTotal(node.FloorKw)
        && IsTotal(node.ChoiceKw)
        && IsTotal(node.RestingKw)
        && node.Curve.All(step => Math.Abs(step.Price) <= MaxPrice && step.SizeKw >= 0 && IsTotal(step.SizeKw) && step.Count > 0);

    private static bool IsRange(KwRange range) => IsTotal(range.LowKw) && IsTotal(range.HighKw);

    private static bool IsChange(OfferedChange change) => change.PowerKw != 0 && IsTotal(change.PowerKw) && IsSize(change.Excess);
}
