namespace NNNMesh.Solvers;

/// <summary>How far a running method has come.</summary>
public sealed class SolveProgress
{
    internal SolveProgress(TimeSpan elapsed, long steps, double? cost, double? lowerBound) =>
        (Elapsed, Steps, Cost, LowerBound) = (elapsed, steps, cost, lowerBound);

    /// <summary>The time since the method began.</summary>
    public TimeSpan Elapsed { get; }

    /// <summary>States for exact, iterations or rounds for the other methods.</summary>
    public long Steps { get; }

    /// <summary>The cost of the answer so far, when the method has one.</summary>
    public double? Cost { get; }

    /// <summary>The best lower bound so far, when the method has one.</summary>
    public double? LowerBound { get; }
}
