using NNNMesh.Core.Input;

namespace NNNMesh.Core.Needs;

/// <summary>A tank, a room or a cold store that a device keeps between two marks. They are in its sensor's own unit.</summary>
internal sealed record Store(string DeviceId, double Low, double High)
{
    /// <summary>Running lowers the reading.</summary>
    public bool IsCooling { get; init; }

    /// <summary>The MQTT topic of its sensor. Null where readings come only by RPC.</summary>
    public string? Sensor { get; init; }

    /// <summary>What is wrong with it, as a sentence, or null when nothing is.</summary>
    public string? Fault =>
        (Limits.FigureFault(Low) ?? Limits.FigureFault(High)) is { } fault ? $"A mark {fault}."
        : Low >= High ? "The low mark must be below the high one."
        : null;

    /// <summary>0 at the mark at which the device must run, and 1 at the mark at which it must stop.</summary>
    public double FillAt(double reading) => (IsCooling ? High - reading : reading - Low) / (High - Low);
}
