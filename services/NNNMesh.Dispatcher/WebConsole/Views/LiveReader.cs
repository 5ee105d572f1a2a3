using NNNMesh.Core.Mesh.Fleet;
using NNNMesh.Dispatcher.Operations;
using NNNMesh.Protos.Dispatch.V1;

namespace NNNMesh.Dispatcher.WebConsole.Views;

/// <summary>All that the page asks for each second. Its size does not grow with the fleet.</summary>
/// <param name="Newest">The newest dispatch that was no preview, whatever became of it.</param>
internal sealed record Live(
    long TimeMs, MeshStatus Status, double DeliveredKw, MeshPicture Mesh, IReadOnlyList<LostAgent> LostAgents, IReadOnlyList<string> FaultyDevices,
    DispatchRecord? Newest, IReadOnlyList<Sample> Samples, TrendScore? Score);

internal sealed record LostAgent(string Name, string Reason, bool Isolated);

internal sealed class LiveReader(FleetOperations operations, Trend trend, TimeProvider time)
{
    private const int NamesPerAlarm = 3;

    /// <param name="afterMs">The time of the newest sample that the page has.</param>
    /// <param name="spanSeconds">How far back to score.</param>
    public async Task<Live> ReadAsync(Caller caller, long afterMs, int spanSeconds, CancellationToken cancellation)
    {
        var (status, fleet, newest) = await operations.ReadStatusAsync(caller, new GetStatusRequest(), cancellation);
        status.LastDispatch = Brief.Of(status.LastDispatch);
        newest = Brief.Of(newest);
        var lost = fleet.Agents
            .Where(agent => agent.Presence != Presence.Live)
            .GroupBy(agent => agent.Presence)
            .SelectMany(agents => agents.Take(NamesPerAlarm))
            .Select(agent => new LostAgent(agent.Name, agent.Reason ?? "", agent.Presence == Presence.Isolated));
        var faulty = status.Devices.RelayFaultCount == 0 ? []
            : FleetQueries.Devices(fleet, new ListDevicesRequest { Filter = DeviceFilter.RelayFault, PageSize = NamesPerAlarm }).Devices.Select(device => device.Id);
        var nowMs = time.GetUtcNow().ToUnixTimeMilliseconds();
        var score = trend.ScoreOf(nowMs - (Math.Clamp(spanSeconds, 1, Trend.MaxSamples) * 1000L), nowMs, status.SignalScale);
        return new Live(nowMs, status, DeliveredPower.KwOf(status.Devices), MeshPicture.Of(fleet), [.. lost], [.. faulty], newest, trend.After(afterMs), score);
    }
}
