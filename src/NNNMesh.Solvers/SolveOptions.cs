using NNNMesh.Core.Exact;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Input;
using NNNMesh.Core.Methods;

namespace NNNMesh.Solvers;

/// <summary>What to solve for, and how.</summary>
public sealed record SolveOptions
{
    internal const double DefaultTimeLimitSeconds = 60;
    internal const double MaxTimeLimitSeconds = 1_000_000;
    internal const long MinMemoryLimitBytes = 1 << 20;

    /// <summary>The power to reach.</summary>
    public required double TargetKw { get; init; }

    /// <summary>The weight of the mismatch, in cost per kW². Null picks one that makes the target firm.</summary>
    public double? Gamma { get; init; }

    /// <summary>The method. The default is exact.</summary>
    public Method Method { get; init; } = Method.Exact;

    /// <summary>Decides every random draw: the same input gives the same answer.</summary>
    public ulong Seed { get; init; } = 1;

    /// <summary>The method stops after this long, with its best answer so far. The default is a minute.</summary>
    public TimeSpan TimeLimit { get; init; } = TimeSpan.FromSeconds(DefaultTimeLimitSeconds);

    /// <summary>The memory that the search of exact may use, beside the fleet itself. The default is 256 MB.</summary>
    public long MemoryLimitBytes { get; init; } = ExactLimits.DefaultMemoryBytes;

    /// <summary>The settings of hnn, nnn-c, nnn-c-da, nnn-d and nnn-d-da.</summary>
    public AnnealingOptions Annealing { get; init; } = new();

    /// <summary>Ends nnn-d-fast with the dynamics' own answer.</summary>
    public bool SkipPolish { get; init; }

    /// <summary>
    /// Limits on groups of devices, which exact, brute-force and nnn-d-fast keep. The other methods refuse them.
    /// </summary>
    public IReadOnlyList<Circuit> Circuits { get; init; } = [];

    internal static TimeSpan CheckedTimeLimit(double seconds) => seconds is > 0 and <= MaxTimeLimitSeconds
        ? TimeSpan.FromTicks(Math.Max(1, (long)(seconds * TimeSpan.TicksPerSecond)))
        : throw new InputException($"The time limit must be above 0 and at most {MaxTimeLimitSeconds} seconds, but is {seconds}.", "time_limit_seconds");

    internal void Check()
    {
        Limits.CheckGoal(TargetKw, Gamma);
        CheckedTimeLimit(TimeLimit.TotalSeconds);
        if (MemoryLimitBytes < MinMemoryLimitBytes)
        {
            throw new InputException($"The memory limit must be at least {MinMemoryLimitBytes} bytes, but is {MemoryLimitBytes}.", "memory_limit_bytes");
        }

        if (Method is < Method.Exact or > Method.NnnDFast)
        {
            throw new InputException($"The method number {(int)Method} is unknown.", "method");
        }

        if (Circuits.Count > 0 && Method.CircuitFault(polishes: !SkipPolish, onMesh: false) is { } fault)
        {
            throw new InputException(fault, Method.TakesCircuits() ? "skip_polish" : "method");
        }

        Annealing.Check();
    }
}
