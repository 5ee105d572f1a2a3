using NNNMesh.Core.Mesh.Dispatching;
using NNNMesh.Protos.Dispatch.V1;

namespace NNNMesh.Dispatcher.Operations;

/// <summary>Searches a view of the fleet. It runs on the caller's thread, so a long search never holds up the loop.</summary>
internal static class FleetQueries
{
    private const int MaxNeighbours = 100;

    public static (AgentView Host, int Index) Locate(FleetView fleet, string deviceId)
    {
        Refusals.Required(deviceId, "id");
        foreach (var host in fleet.Hosts)
        {
            for (var i = 0; i < host.Devices.Count; i++)
            {
                if (host.Devices[i].Id == deviceId)
                {
                    return (host, i);
                }
            }
        }

        throw Refusals.NotFound("device", deviceId);
    }

    public static ListAgentsResponse Agents(FleetView fleet, ListAgentsRequest request)
    {
        var (size, start, state) = (Paging.SizeOf(request.PageSize), PageStart.Parse(request.PageToken), Refusals.Known(request.State, "state"));
        var neighbours = fleet.Links.Select(view => view.Link).SelectMany(link => new[] { (link.First, link.Second), (link.Second, link.First) })
            .ToLookup(pair => pair.Item1, pair => pair.Item2);
        var matching = fleet.Hosts.Where(host => state == AgentState.Unspecified || FleetMapping.StateOf(host) == state).ToList();
        var page = new ListAgentsResponse { TotalSize = matching.Count };
        var bytes = 0;
        foreach (var host in matching.Where(host => string.CompareOrdinal(host.Name, start?.Name) >= 0))
        {
            if (page.Agents.Count == size || bytes > Paging.MaxBytes)
            {
                page.NextPageToken = new PageStart(0, host.Name).ToToken();
                break;
            }

            page.Agents.Add(new AgentStatus
            {
                Name = host.Name,
                Address = host.Address,
                State = FleetMapping.StateOf(host),
                Reason = host.Reason ?? "",
                Neighbours = { neighbours[host.Name].Take(MaxNeighbours) },
                Devices = FleetMapping.TotalsOf([host]),
            });
            bytes += page.Agents[^1].CalculateSize();
        }

        return page;
    }

    public static ListDevicesResponse Devices(FleetView fleet, ListDevicesRequest request)
    {
        var (size, start) = (Paging.SizeOf(request.PageSize), PageStart.Parse(request.PageToken) ?? new PageStart(0));
        var page = new ListDevicesResponse();
        foreach (var (host, index) in Matching(fleet, request))
        {
            page.TotalSize++;
            var isOnEarlierPage = host.Name == start.Name ? index < start.Number : string.CompareOrdinal(host.Name, start.Name) < 0;
            if (!isOnEarlierPage && page.Devices.Count < size)
            {
                page.Devices.Add(FleetMapping.DeviceOf(host, index));
            }
            else if (!isOnEarlierPage && page.NextPageToken.Length == 0)
            {
                page.NextPageToken = new PageStart(index, host.Name).ToToken();
            }
        }

        return page;
    }

    private static IEnumerable<(AgentView Host, int Index)> Matching(FleetView fleet, ListDevicesRequest request)
    {
        var filter = Refusals.Known(request.Filter, "filter");
        foreach (var host in fleet.Hosts.Where(host => request.Agent.Length == 0 || host.Name == request.Agent))
        {
            var hostMatches = host.Name.Contains(request.Search, StringComparison.OrdinalIgnoreCase);
            for (var i = 0; i < host.Devices.Count; i++)
            {
                if (FleetMapping.Passes(host, i, filter) && (hostMatches || host.Devices[i].Id.Contains(request.Search, StringComparison.OrdinalIgnoreCase)))
                {
                    yield return (host, i);
                }
            }
        }
    }
}
