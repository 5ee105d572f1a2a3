using System.Runtime.InteropServices;

namespace NNNMesh.Core.Circuits;

/// <summary>A step of a supply curve: power that comes on once the price is above its own.</summary>
/// <param name="Count">How many steps were lumped into this one, at their mean price.</param>
internal readonly record struct SupplyStep(double Price, double SizeKw, int Count = 1);

/// <summary>The steps that are offered directly at each node, in any order, and the power there below all prices.</summary>
internal sealed class Supply
{
    private readonly List<SupplyStep> steps = [];
    private readonly List<int> nodes = [];
    private readonly ByNode byNode = new();

    public double[] FloorsKw { get; private set; } = [];

    public ReadOnlySpan<SupplyStep> Steps => CollectionsMarshal.AsSpan(steps);

    public void Clear(int nodeCount)
    {
        steps.Clear();
        nodes.Clear();
        FloorsKw = new double[nodeCount];
    }

    public void Add(int node, SupplyStep step)
    {
        steps.Add(step);
        nodes.Add(node);
    }

    public double MeanStepKw() => steps.Sum(step => step.SizeKw) / Math.Max(1, steps.Count);

    public int NodeOf(int step) => nodes[step];

    /// <summary>It holds until the next change.</summary>
    public ByNode ByNode()
    {
        byNode.Load(FloorsKw.Length, CollectionsMarshal.AsSpan(nodes));
        return byNode;
    }
}
