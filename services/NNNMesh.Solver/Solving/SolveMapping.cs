using NNNMesh.Core.Input;
using NNNMesh.Core.Methods;
using NNNMesh.Protos.Mapping;
using NNNMesh.Solvers;
using Wire = NNNMesh.Protos.Solver.V1;

namespace NNNMesh.Solver.Solving;

/// <summary>The solvers' own types on the wire.</summary>
internal static class SolveMapping
{
    public static Wire.SolveSettings ToWire(this SolveOptions options)
    {
        var settings = new Wire.SolveSettings
        {
            TargetKw = options.TargetKw,
            Method = options.Method.ToWire(),
            Seed = options.Seed,
            TimeLimitSeconds = options.TimeLimit.TotalSeconds,
            MemoryLimitBytes = options.MemoryLimitBytes,
            Annealing = options.Annealing.ToWire(),
            SkipPolish = options.SkipPolish,
        };
        if (options.Gamma is { } gamma)
        {
            settings.Gamma = gamma;
        }

        return settings;
    }

    /// <summary>Fills in the defaults, and checks the result.</summary>
    public static SolveOptions ToCore(this Wire.SolveSettings settings)
    {
        var defaults = new SolveOptions { TargetKw = settings.HasTargetKw ? settings.TargetKw : throw new InputException("The settings need a target_kw.", "target_kw") };
        var options = defaults with
        {
            Gamma = settings.HasGamma ? settings.Gamma : null,
            Method = settings.Method.ToCore(Method.Exact),
            Seed = settings.HasSeed ? settings.Seed : defaults.Seed,
            TimeLimit = settings.HasTimeLimitSeconds ? SolveOptions.CheckedTimeLimit(settings.TimeLimitSeconds) : defaults.TimeLimit,
            MemoryLimitBytes = settings.HasMemoryLimitBytes ? settings.MemoryLimitBytes : defaults.MemoryLimitBytes,
            Annealing = settings.Annealing.ToCore(),
            SkipPolish = settings.SkipPolish,
        };
        options.Check();
        return options;
    }

    public static Wire.SolveProgress ToWire(this SolveProgress progress)
    {
        var wire = new Wire.SolveProgress { ElapsedSeconds = progress.Elapsed.TotalSeconds, Steps = progress.Steps };
        if (progress.Cost is { } cost)
        {
            wire.Cost = cost;
        }

        if (progress.LowerBound is { } lowerBound)
        {
            wire.LowerBound = lowerBound;
        }

        return wire;
    }

    public static SolveProgress ToCore(this Wire.SolveProgress progress) => new(
        TimeSpan.FromSeconds(progress.ElapsedSeconds), progress.Steps, progress.HasCost ? progress.Cost : null, progress.HasLowerBound ? progress.LowerBound : null);
}
