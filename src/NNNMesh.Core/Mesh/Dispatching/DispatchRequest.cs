using NNNMesh.Core.Fleets;
using NNNMesh.Core.Input;
using NNNMesh.Core.Methods;

namespace NNNMesh.Core.Mesh.Dispatching;

/// <summary>One target for the mesh to meet.</summary>
internal sealed record DispatchRequest(double TargetKw)
{
    public const long MaxTimeoutMs = 3_600_000;

    /// <summary>Null picks one that makes the target firm.</summary>
    public double? Gamma { get; init; }

    public Method Method { get; init; } = Method.NnnDFast;

    public AnnealingOptions Annealing { get; init; } = new();

    public ulong Seed { get; init; }

    public bool Polish { get; init; } = true;

    public bool DryRun { get; init; }

    /// <summary>Start from the last dispatch's prices and flows, and keep the present states unless others are clearly better.</summary>
    public bool Warm { get; init; }

    /// <summary>How long after its commit the dispatcher keeps the target. 0 for not at all.</summary>
    public long HoldMs { get; init; }

    /// <summary>From submission to the end, the wait in the queue included. Null takes the method's default.</summary>
    public long? TimeoutMs { get; init; }

    public bool IsAdaptive => Method == Method.NnnDDa && Annealing.Schedule == AnnealingSchedule.Adaptive;

    public long EffectiveTimeoutMs => TimeoutMs ?? (Method == Method.NnnDFast ? 60_000 : 600_000);

    /// <summary>The request with curvatures that were given by row in the order in which the dispatcher hands them out.</summary>
    public DispatchRequest InAgentOrder(IReadOnlyList<FleetPart> parts) =>
        this with { Annealing = Annealing with { Curvatures = FleetSplit.InAgentOrder(Annealing.Curvatures, parts) } };

    public void Check()
    {
        Limits.CheckGoal(TargetKw, Gamma);
        Annealing.Check();
        if (!Method.RunsOnMesh())
        {
            throw new InputException(
                $"The method {Method.Name()} is central: use solve. The mesh runs nnn-d-fast, nnn-d and nnn-d-da.", "method");
        }

        if (EffectiveTimeoutMs is <= 0 or > MaxTimeoutMs)
        {
            throw new InputException("The timeout must be above zero and at most an hour.", "timeout");
        }

        if (HoldMs > 0 && DryRun)
        {
            throw new InputException("A dry run switches nothing, so it cannot hold its target.", "hold_seconds");
        }
    }
}
