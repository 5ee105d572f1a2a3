using System.Diagnostics.CodeAnalysis;
using NNNMesh.Protos.Dispatch.V1;

namespace NNNMesh.Dispatcher.WebConsole.Views;

/// <summary>Records as the page polls them: without their circuits, which only the view of one dispatch shows.</summary>
internal static class Brief
{
    [return: NotNullIfNotNull(nameof(record))]
    public static DispatchRecord? Of(DispatchRecord? record)
    {
        if (record is { Circuits.Count: > 0 })
        {
            record = record.Clone();
            record.Circuits.Clear();
        }

        return record;
    }

    public static ListDispatchesResponse Of(ListDispatchesResponse page) =>
        new() { Dispatches = { page.Dispatches.Select(record => Of(record)) }, NextPageToken = page.NextPageToken };
}
