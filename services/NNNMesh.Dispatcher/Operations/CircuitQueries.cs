using NNNMesh.Core.Input;
using NNNMesh.Core.Mesh.Fleet;
using NNNMesh.Protos.Dispatch.V1;

namespace NNNMesh.Dispatcher.Operations;

/// <summary>Searches a view of the circuits. It runs on the caller's thread, so it never holds up the loop.</summary>
internal static class CircuitQueries
{
    public static ListCircuitsResponse Page(FleetView fleet, ListCircuitsRequest request)
    {
        var size = Paging.SizeOf(request.PageSize);
        var start = PageStart.Parse(request.PageToken);
        var circuits = fleet.Circuits?.Circuits ?? [];

        // A page starts at a circuit, or where that stood if it is gone.
        var first = start is { } named ? PlaceOf(circuits, named.Name) ?? named.Number : 0;
        var matching = Matching(circuits, request).ToList();
        var page = new ListCircuitsResponse { TotalSize = matching.Count };
        var bytes = 0;
        foreach (var place in matching.Where(place => place >= first))
        {
            if (page.Circuits.Count == size || bytes > Paging.MaxBytes)
            {
                page.NextPageToken = new PageStart(place, circuits[place].Circuit.Id).ToToken();
                break;
            }

            page.Circuits.Add(CircuitStatuses.Of(circuits[place]));
            bytes += page.Circuits[^1].CalculateSize();
        }

        return page;
    }

    private static IEnumerable<int> Matching(IReadOnlyList<CircuitView> circuits, ListCircuitsRequest request)
    {
        var filter = Refusals.Known(request.Filter, "filter");
        if (request.Levels < 0)
        {
            throw new InputException($"The number of levels must not be negative, but is {request.Levels}.", "levels");
        }

        var places = Branch(circuits, request.Within);
        var topDepth = places.Select(place => circuits[place].Depth).FirstOrDefault();
        return places.Where(place => Passes(circuits[place]));

        bool Passes(CircuitView view) =>
            (request.Levels == 0 || view.Depth - topDepth < request.Levels)
            && (filter == CircuitFilter.Unspecified || view.IsOverloaded || view.MeterIsStale || view.WaitingCount > 0)
            && view.Circuit.Id.Contains(request.Search, StringComparison.OrdinalIgnoreCase);
    }

    /// <summary>The places of a circuit and of those below it, which follow it in one run; or all places.</summary>
    private static IEnumerable<int> Branch(IReadOnlyList<CircuitView> circuits, string topId)
    {
        if (topId.Length == 0)
        {
            return Enumerable.Range(0, circuits.Count);
        }

        var top = PlaceOf(circuits, topId) ?? throw Refusals.NotFound("circuit", topId);
        return Enumerable.Range(top, circuits.Count - top)
            .TakeWhile(place => place == top || circuits[place].Depth > circuits[top].Depth);
    }

    private static int? PlaceOf(IReadOnlyList<CircuitView> circuits, string id)
    {
        for (var place = 0; place < circuits.Count; place++)
        {
            if (circuits[place].Circuit.Id == id)
            {
                return place;
            }
        }

        return null;
    }
}
