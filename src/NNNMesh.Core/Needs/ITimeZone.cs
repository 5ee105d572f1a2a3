namespace NNNMesh.Core.Needs;

/// <summary>A named time zone. Local times count milliseconds from local midnight at the start of 1970.</summary>
internal interface ITimeZone
{
    string Id { get; }

    long ToLocalMs(long unixMs);

    /// <summary>
    /// The first instant at which the local clock shows this time or a later one. So a time that occurs twice is the earlier,
    /// a skipped one is the moment of the change, and windows that follow each other on the clock never overlap.
    /// </summary>
    long ToUnixMs(long localMs);
}

internal sealed class UtcZone : ITimeZone
{
    public static UtcZone Instance { get; } = new();

    public string Id => "UTC";

    public long ToLocalMs(long unixMs) => unixMs;

    public long ToUnixMs(long localMs) => localMs;
}
