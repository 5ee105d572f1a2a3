namespace NNNMesh.Core.Exact;

/// <summary>A core's flips in the order of one pass, and which of them a sweep has yet to decide.</summary>
internal sealed class PassPlan
{
    /// <summary>Sorting a flip and taking it from its tree take about as long as visiting this many states.</summary>
    public const int WorkPerFlip = 8;

    private readonly FlipCore core;
    private readonly int[] order;
    private readonly int[] leafOf;
    private readonly double[] stepKwAfter;
    private readonly CompletionTree raising;
    private readonly CompletionTree lowering;
    private int start;

    public PassPlan(FlipCore core, FlipOrder flipOrder, double gamma)
    {
        (this.core, order) = (core, core.InOrder(flipOrder));
        (leafOf, stepKwAfter) = (new int[Count], new double[Count]);
        raising = new CompletionTree(core.Flips, 1, gamma, leafOf);
        lowering = new CompletionTree(core.Flips, -1, gamma, leafOf);
    }

    public int Count => order.Length;

    /// <summary>Starts a sweep at the given step. The flips before it belong to the other list, and count as undecided.</summary>
    public void Begin(int firstStep)
    {
        start = firstStep;
        raising.Reset();
        lowering.Reset();
        var stepKw = PowerLattice.Empty;
        for (var step = 0; step < start; step++)
        {
            stepKw = PowerLattice.Add(stepKw, core.Flips[order[step]].SizeKw);
        }

        for (var step = Count - 1; step >= start; step--)
        {
            stepKwAfter[step] = stepKw;
            stepKw = PowerLattice.Add(stepKw, core.Flips[order[step]].SizeKw);
        }
    }

    public (int Index, Flip Flip, Undecided Others) Take(int step, double floor)
    {
        var index = order[step];
        var flip = core.Flips[index];
        (flip.SizeKw > 0 ? raising : lowering).Remove(leafOf[index]);
        return (index, flip, new Undecided(raising, lowering, stepKwAfter[step], floor, step + 1));
    }

    /// <summary>The flips that complete a state of the current sweep.</summary>
    public List<int> FlipsOf(Completion completion)
    {
        var isDecided = new bool[Count];
        for (var step = start; step < completion.Step; step++)
        {
            isDecided[order[step]] = true;
        }

        var flips = new List<int>();
        foreach (var flip in completion.Tree.FirstFlips(completion.Leaves))
        {
            if (!isDecided[flip])
            {
                flips.Add(flip);
            }
        }

        return flips;
    }

    public List<int> DevicesOf(List<int> flips)
    {
        var devices = new List<int>();
        foreach (var flip in flips)
        {
            foreach (var device in core.DevicesOf(flip))
            {
                devices.Add(device);
            }
        }

        return devices;
    }
}
