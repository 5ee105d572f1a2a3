using NNNMesh.Core.Mesh.History;
using NNNMesh.Protos.Dispatch.V1;

namespace NNNMesh.Dispatcher.History;

/// <summary>What the earlier lives of the dispatcher left behind.</summary>
/// <param name="State">Null until a life has stored its term.</param>
/// <param name="Unsettled">Dispatches that had not ended, and the newest that wait for an agent's word.</param>
internal sealed record HistoryAtStart(
    DispatcherState? State,
    long LastSequence,
    DispatchRecord? LastCommanded,
    IReadOnlyList<StoredDispatch> Unsettled,
    IReadOnlyList<StoredAgent> Roster);

/// <summary>A <see cref="HistoryWrite"/> with its dispatches as they are stored, and its hold in Unix time.</summary>
internal sealed record HistoryBatch(DispatcherState State, IReadOnlyList<StoredDispatch> Dispatches, IReadOnlyList<StoredAgent>? Roster)
{
    public IReadOnlyList<AgentSpells> Spells { get; init; } = [];
}

/// <summary>The history cannot be read or written. The message is for the operator.</summary>
internal sealed class HistoryException(string message, Exception? cause = null) : IOException(message, cause)
{
    /// <summary>The history is sound but out of reach.</summary>
    public bool IsOutage { get; init; }

    public static HistoryException Closed() => new("This dispatcher no longer leads.") { IsOutage = true };
}

/// <summary>The dispatches, the roster and the dispatcher's own state. Any thread may call it, and reads may block.</summary>
internal interface IHistory : IDisposable
{
    HistoryAtStart ReadAtStart();

    /// <summary>
    /// Stores all of the batch or none, without blocking. The task ends once that is durable, or fails with a
    /// <see cref="HistoryException"/>. The next batch comes only after that.
    /// </summary>
    Task WriteAsync(HistoryBatch batch);

    StoredDispatch? Find(string id);

    StoredDispatch? FindByRequest(string requestId);

    /// <summary>The newest dispatches below a sequence number.</summary>
    IReadOnlyList<DispatchRecord> List(long belowSequence, int count);
}
