using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.Needs;
using NNNMesh.Dispatcher.Operations;
using NNNMesh.Protos.Dispatch.V1;
using NeedUnit = NNNMesh.Core.Needs.NeedUnit;

namespace NNNMesh.Dispatcher.Needs;

/// <summary>One device's need or store as the API gives it.</summary>
internal static class NeedStatuses
{
    /// <summary>From the flags alone, which is all that the dispatcher keeps.</summary>
    public static NeedStatus Of(string agent, string deviceId, DeviceFlags flags) => new()
    {
        Id = deviceId,
        Agent = agent,
        State = StateOf(flags),
        AtRisk = flags.IsAtRisk(),
        Obstacle = flags.IsAtRisk() ? ObstacleOf(flags) : NeedObstacle.Unspecified,
        LastMissed = flags.HasAny(DeviceFlags.NeedMissed),
        Hold = HoldOf(flags),
        HasStore = flags.HasAny(DeviceFlags.HasStore),
    };

    public static NeedStatus Of(string agent, NeedView view)
    {
        var status = Of(agent, view.DeviceId, view.Flags);
        status.Answered = true;
        if (view.Window is { } window)
        {
            status.Window = WindowOf(window, isPending: view.Flags.HasAny(DeviceFlags.NeedPending));
        }
        else if (view.Store is { } store)
        {
            status.Store = StoreOf(store, isStale: view.Flags.HasAny(DeviceFlags.SensorStale));
        }

        return status;
    }

    public static NeedHold HoldOf(DeviceFlags flags) =>
        flags.HasAny(DeviceFlags.Forced) ? NeedHold.Unspecified
        : flags.HasAny(DeviceFlags.NeedOn) ? NeedHold.On
        : flags.HasAny(DeviceFlags.NeedOff) ? NeedHold.Off
        : NeedHold.Unspecified;

    public static NeedObstacle ObstacleOf(DeviceFlags flags) =>
        flags.HasAny(DeviceFlags.ForcedOff) ? NeedObstacle.Owner
        : flags.HasAny(DeviceFlags.Unavailable) ? NeedObstacle.Unavailable
        : flags.HasAny(DeviceFlags.RelayFault) ? NeedObstacle.Relay
        : flags.HasAny(FleetMapping.Waiting) ? NeedObstacle.Circuit
        : NeedObstacle.Unspecified;

    // A store that has yet to hear its sensor is neither pending nor full.
    private static NeedState StateOf(DeviceFlags flags) =>
        flags.HasAny(DeviceFlags.SensorStale) ? NeedState.Stale
        : flags.HasAny(DeviceFlags.NeedShort) ? NeedState.Short
        : flags.HasAny(DeviceFlags.NeedMet) ? NeedState.Met
        : !flags.HasAny(DeviceFlags.NeedPending | DeviceFlags.HasStore) ? NeedState.None
        : flags.HasAny(DeviceFlags.On) ? NeedState.Running
        : NeedState.Waiting;

    private static WindowStatus WindowOf(WindowView view, bool isPending)
    {
        var need = view.Need;
        return new WindowStatus
        {
            StartTime = FleetMapping.TimeOf(need.FromMs),
            EndTime = FleetMapping.TimeOf(need.ByMs),
            Kind = need.Kind == Core.Needs.NeedKind.Minimum ? NeedKind.Minimum : NeedKind.Session,
            Daily = need.IsDaily,
            FromFile = !view.IsAsked,
            Amount = AmountOf(need.Amount),
            Done = AmountOf(view.Done),
            Reachable = AmountOf(view.ReachableAmount),
            LatestStartTime = isPending ? FleetMapping.TimeOf(view.LatestStartMs) : null,
        };

        NeedAmount AmountOf(double amount) =>
            need.Unit == NeedUnit.Kwh ? new() { EnergyKwh = amount } : new() { RunSeconds = amount };
    }

    private static StoreStatus StoreOf(StoreView view, bool isStale)
    {
        var status = new StoreStatus
        {
            Low = view.Store.Low,
            High = view.Store.High,
            Cooling = view.Store.IsCooling,
            Sensor = view.Store.Sensor ?? "",
            ReadingAgeSeconds = view.ReadingAgeMs / 1000.0,
            Stale = isStale,
        };
        if (view.Reading is { } reading)
        {
            status.Reading = reading;
        }

        return status;
    }
}
