using NNNMesh.Core.Mesh.Fleet;
using NNNMesh.Core.Mesh.Graphs;
using NNNMesh.Protos.Dispatch.V1;

namespace NNNMesh.Dispatcher.Operations;

/// <summary>Searches a view of the fleet. It runs on the caller's thread, so a long search never holds up the loop.</summary>
internal static class FleetQueries
{
    private const int MaxNeighbours = 100;

    public static (AgentView Agent, int Index) Locate(FleetView fleet, string deviceId)
    {
        Refusals.Required(deviceId, "id");
        foreach (var agent in fleet.Agents)
        {
            for (var i = 0; i < agent.Devices.Length; i++)
            {
                if (agent.Devices[i].Id == deviceId)
                {
                    return (agent, i);
                }
            }
        }

        throw Refusals.NotFound("device", deviceId);
    }

    public static ListAgentsResponse Agents(FleetView fleet, ListAgentsRequest request)
    {
        var size = Paging.SizeOf(request.PageSize);
        var start = PageStart.Parse(request.PageToken);
        var state = Refusals.Known(request.State, "state");
        var neighbours = AgentLink.NeighboursIn(fleet.Links.Select(view => view.Link));
        var carried = AgentLink.NeighboursIn(fleet.Links.Where(view => view.IsCarried).Select(view => view.Link));
        var matching = fleet.Agents.Where(agent => state == AgentState.Unspecified || FleetMapping.StateOf(agent) == state).ToList();
        var page = new ListAgentsResponse { TotalSize = matching.Count };
        var bytes = 0;
        foreach (var agent in matching.Where(agent => string.CompareOrdinal(agent.Name, start?.Name) >= 0))
        {
            if (page.Agents.Count == size || bytes > Paging.MaxBytes)
            {
                page.NextPageToken = new PageStart(0, agent.Name).ToToken();
                break;
            }

            page.Agents.Add(new AgentStatus
            {
                Name = agent.Name,
                Address = agent.Address,
                State = FleetMapping.StateOf(agent),
                Reason = agent.Reason ?? "",
                Neighbours = { neighbours[agent.Name].Take(MaxNeighbours) },
                CarriedNeighbours = { carried[agent.Name].Take(MaxNeighbours) },
                Devices = FleetMapping.TotalsOf([agent]),
            });
            bytes += page.Agents[^1].CalculateSize();
        }

        return page;
    }

    public static ListDevicesResponse Devices(FleetView fleet, ListDevicesRequest request)
    {
        var size = Paging.SizeOf(request.PageSize);
        var start = PageStart.Parse(request.PageToken) ?? new PageStart(0);
        var page = new ListDevicesResponse();
        foreach (var (agent, index) in Matching(fleet, request))
        {
            page.TotalSize++;
            var isOnEarlierPage = agent.Name == start.Name ? index < start.Number : string.CompareOrdinal(agent.Name, start.Name) < 0;
            if (!isOnEarlierPage && page.Devices.Count < size)
            {
                page.Devices.Add(FleetMapping.DeviceOf(agent, index));
            }
            else if (!isOnEarlierPage && page.NextPageToken.Length == 0)
            {
                page.NextPageToken = new PageStart(index, agent.Name).ToToken();
            }
        }

        return page;
    }

    private static IEnumerable<(AgentView Agent, int Index)> Matching(FleetView fleet, ListDevicesRequest request)
    {
        var filter = Refusals.Known(request.Filter, "filter");
        foreach (var agent in fleet.Agents.Where(agent => request.Agent.Length == 0 || agent.Name == request.Agent))
        {
            var nameMatches = agent.Name.Contains(request.Search, StringComparison.OrdinalIgnoreCase);
            for (var i = 0; i < agent.Devices.Length; i++)
            {
                if (FleetMapping.Passes(agent, i, filter)
                    && (request.Circuit.Length == 0 || agent.Circuits?.CircuitOf(agent.Name, i) == request.Circuit)
                    && (nameMatches || agent.Devices[i].Id.Contains(request.Search, StringComparison.OrdinalIgnoreCase)))
                {
                    yield return (agent, i);
                }
            }
        }
    }
}
