using NNNMesh.Core.Methods;
using Wire = NNNMesh.Protos.Type.V1;

namespace NNNMesh.Protos.Mapping;

internal static class AnnealingMapping
{
    private static readonly AnnealingOptions Defaults = new();

    public static Wire.AnnealingOptions ToWire(this AnnealingOptions options) => new()
    {
        T0 = options.T0,
        Tau0 = options.Tau0,
        Beta = options.Beta,
        Stages = options.Stages,
        M = options.Truncation,
        Alpha = options.Alpha,
        Cooling = options.Cooling.ToWire(),
        CurvatureRule = options.CurvatureRule.ToWire(),
        Curvatures = { options.Curvatures },
        PrintedPenalty = options.PrintedPenalty,
        StartRadius = options.StartRadius,
        Jitter = options.Jitter,
        Schedule = options.Schedule.ToWire(),
        PtInverse = options.PtInverse.ToWire(),
    };

    /// <summary>Fills in the defaults, and checks the result.</summary>
    public static AnnealingOptions ToCore(this Wire.AnnealingOptions? wire)
    {
        if (wire is null)
        {
            return Defaults;
        }

        var options = new AnnealingOptions
        {
            T0 = wire.HasT0 ? wire.T0 : Defaults.T0,
            Tau0 = wire.HasTau0 ? wire.Tau0 : Defaults.Tau0,
            Beta = wire.HasBeta ? wire.Beta : Defaults.Beta,
            Stages = wire.HasStages ? wire.Stages : Defaults.Stages,
            Truncation = wire.HasM ? wire.M : Defaults.Truncation,
            Alpha = wire.HasAlpha ? wire.Alpha : Defaults.Alpha,
            Cooling = wire.Cooling.ToCore(),
            CurvatureRule = wire.CurvatureRule.ToCore(wire.Curvatures.Count > 0 ? CurvatureRule.Given : Defaults.CurvatureRule),
            Curvatures = [.. wire.Curvatures],
            PrintedPenalty = wire.PrintedPenalty,
            StartRadius = wire.HasStartRadius ? wire.StartRadius : Defaults.StartRadius,
            Jitter = wire.HasJitter ? wire.Jitter : Defaults.Jitter,
            Schedule = wire.Schedule.ToCore(),
            PtInverse = wire.PtInverse.ToCore(),
        };
        options.Check();
        return options;
    }
}
