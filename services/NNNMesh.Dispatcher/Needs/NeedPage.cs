using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.Fleet;
using NNNMesh.Core.Mesh.Messages;
using NNNMesh.Dispatcher.Operations;
using NNNMesh.Protos.Dispatch.V1;

namespace NNNMesh.Dispatcher.Needs;

/// <summary>The devices of one page of needs. They are chosen by their flags, before any agent is asked.</summary>
internal sealed class NeedPage
{
    private readonly List<Entry> entries = [];
    private Entry? next;
    private int totalSize;

    /// <summary>How soon a need wants looking at.</summary>
    private enum Rank
    {
        AtRisk,
        MissedOrStale,
        Other,
    }

    public IReadOnlyList<string> DeviceIds => entries.ConvertAll(entry => entry.DeviceId);

    /// <summary>Takes time in proportion to the fleet, on the caller's thread.</summary>
    public static NeedPage Of(FleetView fleet, ListNeedsRequest request)
    {
        var size = Paging.SizeOf(request.PageSize);
        var start = PageStart.Parse(request.PageToken) ?? new PageStart(0);
        var page = new NeedPage();
        foreach (var entry in Matching(fleet, request))
        {
            page.totalSize++;
            if (entry.IsBefore(start))
            {
                continue;
            }

            if (page.entries.Count < size)
            {
                page.entries.Add(entry);
            }
            else
            {
                page.next ??= entry;
            }
        }

        return page;
    }

    public ListNeedsResponse ToResponse(IReadOnlyDictionary<string, NeedAnswer> answers)
    {
        var views = answers
            .SelectMany(answer => answer.Value.Views, (answer, view) => (Agent: answer.Key, View: view))
            .ToLookup(each => (each.Agent, each.View.DeviceId), each => each.View);
        var response = new ListNeedsResponse { TotalSize = totalSize, NextPageToken = next?.Token ?? "" };
        var bytes = 0;
        foreach (var entry in entries)
        {
            if (bytes > Paging.MaxBytes)
            {
                response.NextPageToken = entry.Token;
                break;
            }

            var agent = entry.Agent;
            var status = views[(agent.Name, entry.DeviceId)].FirstOrDefault() is { } view
                ? NeedStatuses.Of(agent.Name, view)
                : NeedStatuses.Of(agent.Name, entry.DeviceId, agent.Status.Flags[entry.Index]);
            response.Needs.Add(status);
            bytes += status.CalculateSize();
        }

        return response;
    }

    /// <summary>In the order of the list.</summary>
    private static IEnumerable<Entry> Matching(FleetView fleet, ListNeedsRequest request)
    {
        var lastRank = Refusals.Known(request.Filter, "filter") switch
        {
            NeedFilter.AtRisk => Rank.AtRisk,
            NeedFilter.Attention => Rank.MissedOrStale,
            _ => Rank.Other,
        };
        var devices = request.Id.Length > 0 ? [FleetQueries.Locate(fleet, request.Id)] : FleetNeeds.Devices(fleet);
        var matching = devices
            .Select(device => new Entry(device.Agent, device.Index, Group: 0))
            .Where(entry => RankOf(entry) <= lastRank && (IsSought(entry.DeviceId) || IsSought(entry.Agent.Name)));

        // A pass for each rank needs no sorting, and no memory.
        return request.AtRiskFirst ? Enum.GetValues<Rank>().SelectMany(Ranked) : matching;

        IEnumerable<Entry> Ranked(Rank rank) =>
            matching.Where(entry => RankOf(entry) == rank).Select(entry => entry with { Group = (int)rank });

        bool IsSought(string name) => name.Contains(request.Search, StringComparison.OrdinalIgnoreCase);
    }

    private static Rank RankOf(Entry entry)
    {
        var flags = FleetNeeds.KnownFlags(entry.Agent, entry.Index);
        return flags.IsAtRisk() ? Rank.AtRisk
            : flags.HasAny(DeviceFlags.NeedMissed | DeviceFlags.SensorStale) ? Rank.MissedOrStale
            : Rank.Other;
    }

    /// <summary>The list is in order of group, agent and index. A token's number holds the group and the index.</summary>
    private readonly record struct Entry(AgentView Agent, int Index, int Group)
    {
        private const long GroupSize = 1L << 32;

        public string DeviceId => Agent.Devices[Index].Id;

        public string Token => new PageStart((Group * GroupSize) + Index, Agent.Name).ToToken();

        public bool IsBefore(PageStart start)
        {
            var (group, index) = Math.DivRem(start.Number, GroupSize);
            return Group != group ? Group < group
                : Agent.Name != start.Name ? string.CompareOrdinal(Agent.Name, start.Name) < 0
                : Index < index;
        }
    }
}
