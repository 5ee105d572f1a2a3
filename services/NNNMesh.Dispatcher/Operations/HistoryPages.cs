using NNNMesh.Core.Mesh.History;
using NNNMesh.Dispatcher.History;
using NNNMesh.Protos.Dispatch.V1;

namespace NNNMesh.Dispatcher.Operations;

/// <summary>Reads a page of the history. Records with many circuits fill it early, so they are read a few at a time.</summary>
internal static class HistoryPages
{
    private const int BatchSize = 64;

    public static ListDispatchesResponse Read(IHistory history, long belowSequence, int size)
    {
        var page = new ListDispatchesResponse();
        var bytes = 0;
        while (history.List(belowSequence, Math.Min(BatchSize, size + 1 - page.Dispatches.Count)) is { Count: > 0 } batch)
        {
            foreach (var record in batch)
            {
                if (page.Dispatches.Count == size || bytes > Paging.MaxBytes)
                {
                    page.NextPageToken = new PageStart(belowSequence).ToToken();
                    return page;
                }

                page.Dispatches.Add(record);
                bytes += record.CalculateSize();
                belowSequence = DispatchEntry.SequenceOf(record.Id);
            }
        }

        return page;
    }
}
