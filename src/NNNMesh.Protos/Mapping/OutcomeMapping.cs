using NNNMesh.Core.Methods;
using NNNMesh.Core.Problems;
using Wire = NNNMesh.Protos.Type.V1;

namespace NNNMesh.Protos.Mapping;

internal static class OutcomeMapping
{
    public static Wire.Outcome ToWire(this Outcome outcome) => new()
    {
        Method = outcome.Method.ToWire(),
        TargetKw = outcome.TargetKw,
        Gamma = outcome.Gamma,
        Cost = outcome.Cost,
        LowerBound = outcome.LowerBound,
        Gap = outcome.Gap,
        Optimal = outcome.Optimal,
        PowerKw = outcome.PowerKw,
        MismatchKw = outcome.MismatchKw,
        StopReason = outcome.StopReason.ToWire(),
        SolveSeconds = outcome.SolveSeconds,
    };

    public static Outcome ToCore(this Wire.Outcome outcome) => new(
        outcome.Method.ToCore(Method.Exact),
        outcome.TargetKw,
        outcome.Gamma,
        outcome.Cost,
        outcome.LowerBound,
        outcome.PowerKw,
        outcome.StopReason.ToCore(),
        outcome.SolveSeconds);
}
