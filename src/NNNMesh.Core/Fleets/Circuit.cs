namespace NNNMesh.Core.Fleets;

/// <summary>A fuse, cable or transformer: a limit on the devices and base loads in it and in the circuits below it.</summary>
/// <param name="Id">Any unique text. A device names it in <see cref="Device.Circuit"/>.</param>
/// <param name="MaxKw">The most that may flow in it.</param>
public sealed record Circuit(string Id, double MaxKw)
{
    /// <summary>The circuit that feeds it, if any.</summary>
    public string? Parent { get; init; }

    /// <summary>The least that may flow in it, which is negative for a limit on export.</summary>
    public double? MinKw { get; init; }

    /// <summary>Load that is connected here and is never switched.</summary>
    public double BaseKw { get; init; }

    /// <summary>The MQTT topic whose readings take the place of <see cref="BaseKw"/> on a mesh.</summary>
    internal string? Meter { get; init; }

    /// <summary>Its line in the file that it came from, for errors. 0 without a file.</summary>
    internal int Line { get; init; }
}
