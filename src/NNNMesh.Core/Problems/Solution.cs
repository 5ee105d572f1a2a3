namespace NNNMesh.Core.Problems;

/// <summary>Why a method stopped.</summary>
public enum StopReason
{
    /// <summary>The answer is proved optimal.</summary>
    Optimal,

    /// <summary>The method came to its natural end, without a proof.</summary>
    Converged,

    IterationLimit,
    TimeLimit,
    MemoryLimit,

    /// <summary>The polish reached its largest core with a gap left.</summary>
    CoreLimit,

    Cancelled,
}

/// <summary>A choice for every device of a <see cref="Problem"/>, its cost, and a bound that no choice beats.</summary>
internal sealed record Solution(bool[] On, double Cost, double LowerBound, StopReason StopReason);
