using NNNMesh.Core.Mesh.Dispatching;
using NNNMesh.Protos.Dispatch.V1;

namespace NNNMesh.Dispatcher.History;

/// <summary>What the last run of the dispatcher left behind.</summary>
/// <param name="Unsettled">Dispatches that had not ended, and the newest that wait for an agent's word.</param>
internal sealed record Legacy(long LastSequence, DispatchRecord? LastCommanded, IReadOnlyList<StoredDispatch> Unsettled, IReadOnlyList<KnownAgent> Roster);

/// <summary>The history cannot be read or written. The message is for the operator.</summary>
internal sealed class HistoryException(string message, Exception? cause = null) : IOException(message, cause);

/// <summary>The dispatches and the roster. Any thread may call it.</summary>
internal interface IHistory : IDisposable
{
    /// <summary>Why the last write failed, or null when it did not.</summary>
    string? Fault { get; }

    Legacy ReadLegacy();

    /// <summary>Adds or replaces a dispatch. The task ends once that is durable, or fails with a <see cref="HistoryException"/>.</summary>
    Task SaveAsync(StoredDispatch dispatch);

    /// <summary>Replaces the roster, no later than the next dispatch that is saved.</summary>
    void SaveRoster(IReadOnlyList<KnownAgent> roster);

    StoredDispatch? Find(string id);

    StoredDispatch? FindByRequest(string requestId);

    /// <summary>The newest dispatches below a sequence number.</summary>
    IReadOnlyList<DispatchRecord> List(long belowSequence, int count);
}
