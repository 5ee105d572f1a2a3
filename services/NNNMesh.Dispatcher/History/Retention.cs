namespace NNNMesh.Dispatcher.History;

/// <summary>The oldest dispatches go once they are too old, or the history is too large.</summary>
internal sealed record Retention(double Days = 90, int Megabytes = 500)
{
    /// <summary>These stay whatever the limits, so that a clock that jumps cannot empty the history.</summary>
    public const int AlwaysKept = 100;

    public static Retention KeepAll { get; } = new(Days: 36_500, Megabytes: int.MaxValue);
}
