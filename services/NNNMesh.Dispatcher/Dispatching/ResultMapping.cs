using System.Runtime.CompilerServices;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.Dispatching;
using NNNMesh.Core.Mesh.Messages;
using NNNMesh.Dispatcher.History;
using NNNMesh.Protos.Dispatch.V1;
using NNNMesh.Protos.Mapping;
using WireStageKind = NNNMesh.Protos.Dispatch.V1.StageKind;

namespace NNNMesh.Dispatcher.Dispatching;

/// <summary>The coordinator's results in the form that the history keeps and the API returns.</summary>
internal static class ResultMapping
{
    private static readonly ConditionalWeakTable<IReadOnlyList<DeviceEntry>, string[]> IdsOfDevices = [];

    public static Stage StageOf(StageProgress progress, TimeSpan elapsed) => new()
    {
        Number = progress.Stage,
        Attempt = progress.Attempt + 1,
        Kind = (WireStageKind)(progress.Kind + 1),
        Rounds = progress.Rounds,
        Temperature = progress.Temperature,
        Price = progress.Price,
        MismatchKw = progress.MismatchKw,
        Cost = progress.Cost,
        LowerBound = progress.LowerBound,
        ElapsedSeconds = elapsed.TotalSeconds,
    };

    /// <param name="before">The fleet before anything has switched.</param>
    public static StoredDispatch Decided(StoredDispatch dispatch, DispatchResult decision, FleetView before, TimeSpan elapsed)
    {
        var views = before.Hosts.ToDictionary(host => host.Name);
        var delivery = new Delivery { AssumedPowerKw = decision.MissingPowerKw };
        Share[] shares = [.. decision.Hosts.Select(host => ShareOf(host, views.GetValueOrDefault(host.Name), delivery))];
        return (dispatch with { Shares = shares }).With(record =>
        {
            record.State = DispatchState.Committing;
            record.Outcome = (decision.Outcome with { SolveSeconds = elapsed.TotalSeconds }).ToWire();
            record.Delivery = delivery;
            record.Effort = new MeshEffort
            {
                Hosts = shares.Count(share => share.TookPart),
                Rounds = decision.Effort.Rounds,
                Sweeps = decision.Effort.Sweeps,
                Messages = decision.Effort.Messages,
                Bytes = decision.Effort.Bytes,
                CostBeforePolish = decision.CostBeforePolish,
                Attempts = decision.Effort.Attempts,
            };
        });
    }

    /// <summary>Adds the acknowledgements to a decided dispatch.</summary>
    public static StoredDispatch Delivered(StoredDispatch decided, DispatchResult result)
    {
        var delivery = decided.Record.Delivery.Clone();
        Share[] shares = [.. decided.Shares.Zip(result.Hosts, (share, host) => host.Outcome == HostOutcome.Acknowledged ? Acknowledged(share, host, delivery) : share)];
        return (decided with { Shares = shares }).With(record => record.Delivery = delivery);
    }

    private static Share ShareOf(HostResult host, AgentView? view, Delivery totals)
    {
        var ids = IdsOfDevices.GetValue(host.Devices, static devices => [.. devices.Select(device => device.Id)]);

        // A missing agent may have come back with other devices while the dispatch ran.
        var flags = view is not null && ReferenceEquals(view.Devices, host.Devices) ? view.Status.Flags : new DeviceFlags[ids.Length];
        double PowerKw(int i) => host.On[i] && !flags[i].HasAny(DeviceFlags.Powerless) ? host.Devices[i].PowerKw : 0;

        if (host.Outcome == HostOutcome.Missing)
        {
            var isIsolated = view?.State == HostState.Isolated;
            totals.MissingCount += ids.Length;
            totals.IsolatedAgentCount += isIsolated ? 1 : 0;
            return new Share(host.Name, ids, isIsolated ? ShareState.Isolated : ShareState.Missing)
            {
                Reason = host.Reason ?? "",
                AssumedKw = [.. Enumerable.Range(0, ids.Length).Select(PowerKw)],
            };
        }

        var (choices, powerKw) = (new Choice[ids.Length], 0.0);
        for (var i = 0; i < choices.Length; i++)
        {
            var switches = host.On[i] != flags[i].HasAny(DeviceFlags.On);
            choices[i] = (host.On[i] ? Choice.On : Choice.Off) | (switches ? Choice.Switched : Choice.Off);
            totals.OnCount += host.On[i] ? 1 : 0;
            totals.SwitchCount += switches ? 1 : 0;
            powerKw += PowerKw(i);
        }

        var isCommanded = host.Outcome != HostOutcome.Proposed;
        totals.DeviceCount += ids.Length;
        totals.CommandedPowerKw += powerKw;
        totals.UnacknowledgedCount += isCommanded ? ids.Length : 0;
        return new Share(host.Name, ids, isCommanded ? ShareState.Commanded : ShareState.Proposed) { Choices = choices, PendingKw = isCommanded ? powerKw : 0 };
    }

    private static Share Acknowledged(Share share, HostResult host, Delivery totals)
    {
        Choice[] choices = host.Refused.Count == 0 ? share.Choices : [.. share.Choices];
        var powerKw = share.PendingKw;
        foreach (var i in host.Refused)
        {
            choices[i] |= Choice.Held;
            powerKw += host.On[i] ? -host.Devices[i].PowerKw : host.Devices[i].PowerKw;
        }

        totals.AcknowledgedPowerKw += powerKw;
        totals.UnacknowledgedCount -= share.Ids.Length - host.Refused.Count;
        return share with { State = ShareState.Acknowledged, Choices = choices, PendingKw = 0 };
    }
}
