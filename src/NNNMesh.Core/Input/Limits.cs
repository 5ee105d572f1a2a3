namespace NNNMesh.Core.Input;

/// <summary>The bounds on a problem's figures. Within them no sum or product overflows a double.</summary>
internal static class Limits
{
    public const int MaxDevices = 5_000_000;
    public const int MaxIdLength = 256;
    public const int MaxCircuits = 1_000_000;
    public const int MaxCircuitDepth = 20_000;
    public const int MaxTopicLength = 1024;

    /// <summary>No relay carries more than 100 MW, so a larger figure is a meter's error code.</summary>
    public const double MaxReadingKw = 100_000;

    public const double MaxMagnitude = 1e30;
    public const double MinPowerKw = 1e-30;
    public const double MinGamma = 1e-60;
    public const double MaxGamma = 1e60;

    /// <summary>Says what is wrong with a cost or a target, or null when it is fine.</summary>
    public static string? FigureFault(double value) =>
        !double.IsFinite(value) ? "must be a finite number"
        : Math.Abs(value) > MaxMagnitude ? "must lie between -1e30 and 1e30"
        : null;

    /// <summary>Says what is wrong with a device's power, or null when it is fine.</summary>
    public static string? PowerFault(double powerKw) =>
        FigureFault(powerKw) ?? (powerKw != 0 && Math.Abs(powerKw) < MinPowerKw ? "must be zero or at least 1e-30 kW in size" : null);

    /// <summary>Throws unless the target, and gamma when it is given, can be dispatched.</summary>
    public static void CheckGoal(double targetKw, double? gamma)
    {
        if (FigureFault(targetKw) is { } fault)
        {
            throw new InputException($"The target {fault}, but is {targetKw}.", "target_kw");
        }

        if (gamma is not (null or (>= MinGamma and <= MaxGamma)))
        {
            throw new InputException($"Gamma must be above zero (from 1e-60 to 1e60), but is {gamma}.", "gamma");
        }
    }
}
