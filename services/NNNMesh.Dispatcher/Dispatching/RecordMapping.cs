using NNNMesh.Core.Mesh.Dispatching;
using NNNMesh.Core.Mesh.Fleet;
using NNNMesh.Core.Mesh.History;
using NNNMesh.Dispatcher.History;
using NNNMesh.Protos.Dispatch.V1;
using NNNMesh.Protos.Mapping;
using DispatchRequest = NNNMesh.Core.Mesh.Dispatching.DispatchRequest;
using HeldTarget = NNNMesh.Core.Mesh.History.HeldTarget;
using WireStageKind = NNNMesh.Protos.Dispatch.V1.StageKind;

namespace NNNMesh.Dispatcher.Dispatching;

/// <summary>Between the coordinator's entries and the records that the history keeps and the API returns.</summary>
internal static class RecordMapping
{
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

    /// <summary>What a dispatch that keeps a held target asks for, as if its holder had.</summary>
    public static DispatchRecord RecordOf(HeldTarget held, DispatchRequest request)
    {
        var settings = new DispatchSettings { TargetKw = request.TargetKw, Method = request.Method.ToWire(), Seed = request.Seed };
        if (request.Gamma is { } gamma)
        {
            settings.Gamma = gamma;
        }

        return new DispatchRecord { Settings = settings, Caller = held.Caller, HoldId = held.DispatchId };
    }

    /// <param name="known">What was asked; or for a dispatch of an earlier life the stored record, whose decision stays as it is.</param>
    public static DispatchRecord ToWire(DispatchEntry entry, DispatchRecord known)
    {
        var record = known.Clone();
        record.State = (DispatchState)entry.Phase;
        record.Reason = entry.Reason;
        if (entry.Result is { } result)
        {
            record.Outcome ??= result.Outcome.ToWire();
            record.Urgency = result.Urgency;
            record.MoneyCost = record.Outcome.Cost - result.Urgency;
            record.Effort ??= EffortOf(result);
            record.Delivery = ToWire(result.Delivery);
            record.Delivery.WaitingCount = known.Delivery?.WaitingCount ?? 0;
            if (record.Circuits.Count == 0)
            {
                record.Circuits.AddRange(result.Circuits.Select(circuit => circuit.ToWire()));
            }
        }

        return record;
    }

    public static DispatchEntry ToCore(StoredDispatch stored)
    {
        var record = stored.Record;
        return new DispatchEntry(record.Id, (DispatchPhase)record.State, record.Settings.DryRun, DispatchNotes.Recovered(stored))
        {
            Reason = record.Reason,
            Result = record.Outcome is null ? null : ResultOf(record, stored.Shares),
        };
    }

    private static DispatchResult ResultOf(DispatchRecord record, IReadOnlyList<Share> shares)
    {
        var work = record.Effort ?? new MeshEffort();
        var effort = new DispatchEffort(work.Attempts, work.Rounds, work.Sweeps, work.Messages, work.Bytes);
        return new DispatchResult(record.Outcome.ToCore(), work.CostBeforePolish, effort, ToCore(record.Delivery), shares)
        {
            Urgency = record.Urgency,
            Circuits = [.. record.Circuits.Select(circuit => circuit.ToCore())],
        };
    }

    private static MeshEffort EffortOf(DispatchResult result) => new()
    {
        Hosts = result.Shares.Count(share => share.TookPart),
        Rounds = result.Effort.Rounds,
        Sweeps = result.Effort.Sweeps,
        Messages = result.Effort.Messages,
        Bytes = result.Effort.Bytes,
        CostBeforePolish = result.CostBeforePolish,
        Attempts = result.Effort.Attempts,
    };

    private static Delivery ToWire(DeliveryTotals totals)
    {
        var delivery = new Delivery
        {
            DeviceCount = totals.DeviceCount,
            OnCount = totals.OnCount,
            SwitchCount = totals.SwitchCount,
            CommandedPowerKw = totals.CommandedPowerKw,
            AcknowledgedPowerKw = totals.AcknowledgedPowerKw,
            UnacknowledgedCount = totals.UnacknowledgedCount,
            MissingCount = totals.MissingCount,
            AssumedPowerKw = totals.AssumedPowerKw,
            IsolatedAgentCount = totals.IsolatedAgentCount,
        };
        if (totals.Range is { } range)
        {
            delivery.MinPowerKw = range.MinKw;
            delivery.MaxPowerKw = range.MaxKw;
        }

        return delivery;
    }

    private static DeliveryTotals ToCore(Delivery delivery) => new()
    {
        DeviceCount = delivery.DeviceCount,
        OnCount = delivery.OnCount,
        SwitchCount = delivery.SwitchCount,
        CommandedPowerKw = delivery.CommandedPowerKw,
        AcknowledgedPowerKw = delivery.AcknowledgedPowerKw,
        UnacknowledgedCount = delivery.UnacknowledgedCount,
        MissingCount = delivery.MissingCount,
        AssumedPowerKw = delivery.AssumedPowerKw,
        IsolatedAgentCount = delivery.IsolatedAgentCount,
        Range = delivery.HasMinPowerKw ? new PowerRange(delivery.MinPowerKw, delivery.MaxPowerKw) : null,
    };
}
