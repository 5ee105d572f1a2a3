using System.Globalization;

namespace NNNMesh.Core.Mesh.History;

/// <summary>How far a dispatch has come. The values are stored and are the API's, so they never change.</summary>
internal enum DispatchPhase
{
    Queued = 1,
    Running = 2,
    Committing = 3,
    Completed = 4,
    Failed = 5,
    Cancelled = 6,
    Superseded = 7,
    Interrupted = 8,
}

internal enum FailureKind
{
    DeadlineExceeded,
    NoAgents,

    /// <summary>The request does not fit this fleet.</summary>
    Invalid,

    /// <summary>The decision could not be stored, or not in time.</summary>
    NotRecorded,
}

/// <summary>A dispatch at one moment, as it is stored and answered. Any thread may read it.</summary>
/// <param name="Origin">The host's own notes on the dispatch, such as who asked. The coordinator only hands them back.</param>
internal sealed record DispatchEntry(string Id, DispatchPhase Phase, bool IsDryRun, object? Origin)
{
    /// <summary>Why it did not complete.</summary>
    public string Reason { get; init; } = "";

    /// <summary>Known only for a dispatch that failed in this life of the dispatcher.</summary>
    public FailureKind? Failure { get; init; }

    public DispatchResult? Result { get; init; }

    public long Sequence => SequenceOf(Id);

    public bool IsFinal => Phase >= DispatchPhase.Completed;

    /// <summary>Devices were told to switch, or may have been.</summary>
    public bool Commanded => Result is not null && !IsDryRun;

    /// <summary>The sequence orders dispatches. The random part tells them from those of another history.</summary>
    public static string NewId(long sequence, uint randomBits) => $"{sequence}-{randomBits:x8}";

    /// <summary>0 for text that is no id.</summary>
    public static long SequenceOf(string id)
    {
        var digits = id.AsSpan(0, Math.Max(0, id.IndexOf('-', StringComparison.Ordinal)));
        return long.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out var sequence) ? sequence : 0;
    }
}
