using NNNMesh.Core.Input;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.Messages;
using NNNMesh.Core.Mesh.Needs;
using NNNMesh.Core.Needs;
using Wire = NNNMesh.Protos.Mesh.V1;

namespace NNNMesh.Protos.Mapping;

/// <summary>What the dispatcher and an agent say of needs and stores.</summary>
internal static class MeshNeedMapping
{
    public static Wire.NeedOrder ToWire(NeedOrder order) => new()
    {
        Sequence = order.Sequence,
        DeviceId = order.DeviceId,
        Need = order.Need is { } asked ? ToWire(asked.Need) : null,
        TimeZone = order.Need?.Zone ?? "",
    };

    public static NeedOrder ToCore(Wire.NeedOrder wire, long epoch) =>
        new(epoch, wire.Sequence, wire.DeviceId, wire.Need is { } need ? new AskedNeed(ToCore(need), wire.TimeZone) : null);

    public static Wire.NeedQuestion ToWire(NeedQuestion question) =>
        new() { Sequence = question.Sequence, DeviceIds = { question.DeviceIds } };

    public static NeedQuestion ToCore(Wire.NeedQuestion wire, long epoch) => new(epoch, wire.Sequence, [.. wire.DeviceIds]);

    public static Wire.NeedReport ToWire(NeedReport report) => new() { Epoch = report.Epoch, Summary = ToWire(report.Summary) };

    public static NeedReport ToCore(Wire.NeedReport wire) => new(wire.Epoch, ToCore(wire.Summary ?? new()));

    public static Wire.NeedAnswer ToWire(NeedAnswer answer)
    {
        var wire = new Wire.NeedAnswer
        {
            Sequence = answer.Sequence,
            Views = { answer.Views.Select(ToWire) },
            Summary = answer.Summary is { } summary ? ToWire(summary) : null,
        };
        if (answer.Refusal is { } refusal)
        {
            wire.Refusal = refusal;
        }

        return wire;
    }

    /// <exception cref="InputException">It tells of more devices than a question may name.</exception>
    public static NeedAnswer ToCore(Wire.NeedAnswer wire)
    {
        if (wire.Views.Count > NeedQuestion.MaxDevices)
        {
            throw new InputException($"An answer tells of more than {NeedQuestion.MaxDevices} devices.", "need_answer.views");
        }

        return new NeedAnswer(wire.Sequence, [.. wire.Views.Select(ToCore)])
        {
            Summary = wire.Summary is { } summary ? ToCore(summary) : null,
            Refusal = wire.HasRefusal ? wire.Refusal : null,
        };
    }

    private static Wire.Need ToWire(Need need) => new()
    {
        DeviceId = need.DeviceId ?? "",
        FromMs = need.FromMs,
        ByMs = need.ByMs,
        Amount = need.Amount,
        Unit = (Wire.NeedUnit)(need.Unit + 1),
        Kind = (Wire.NeedKind)(need.Kind + 1),
        Daily = need.IsDaily,
    };

    /// <summary>An unknown unit or kind stays unknown, so that the agent refuses the need and keeps its stream.</summary>
    private static Need ToCore(Wire.Need wire) => new(wire.DeviceId, wire.FromMs, wire.ByMs, wire.Amount)
    {
        Unit = (NeedUnit)byte.CreateSaturating((uint)(wire.Unit - 1)),
        Kind = (NeedKind)byte.CreateSaturating((uint)(wire.Kind - 1)),
        IsDaily = wire.Daily,
    };

    private static Wire.NeedView ToWire(NeedView view) => new()
    {
        DeviceId = view.DeviceId,
        Flags = (uint)view.Flags,
        Window = view.Window is { } window ? ToWire(window) : null,
        Store = view.Store is { } store ? ToWire(store) : null,
    };

    private static NeedView ToCore(Wire.NeedView wire) => new(
        wire.DeviceId,
        (DeviceFlags)wire.Flags,
        wire.Window is { } window ? ToCore(window) : null,
        wire.Store is { } store ? ToCore(store) : null);

    private static Wire.WindowView ToWire(WindowView view) => new()
    {
        Need = ToWire(view.Need),
        Done = view.Done,
        ReachableAmount = view.ReachableAmount,
        LatestStartMs = view.LatestStartMs,
        Asked = view.IsAsked,
    };

    private static WindowView ToCore(Wire.WindowView wire) =>
        new(ToCore(wire.Need ?? new()), wire.Done, wire.ReachableAmount, wire.LatestStartMs, wire.Asked);

    private static Wire.StoreView ToWire(StoreView view)
    {
        var wire = new Wire.StoreView
        {
            DeviceId = view.Store.DeviceId,
            Low = view.Store.Low,
            High = view.Store.High,
            Cooling = view.Store.IsCooling,
            ReadingAgeMs = view.ReadingAgeMs,
        };
        if (view.Store.Sensor is { } sensor)
        {
            wire.Sensor = sensor;
        }

        if (view.Reading is { } reading)
        {
            wire.Reading = reading;
        }

        return wire;
    }

    private static StoreView ToCore(Wire.StoreView wire)
    {
        var store = new Store(wire.DeviceId, wire.Low, wire.High)
        {
            IsCooling = wire.Cooling,
            Sensor = wire.HasSensor ? wire.Sensor : null,
        };
        return new StoreView(store, wire.HasReading ? wire.Reading : null, wire.ReadingAgeMs);
    }

    private static Wire.NeedSummary ToWire(NeedSummary summary) => new()
    {
        MetCount = summary.Totals.Met,
        MissedCount = summary.Totals.Missed,
        OpenCount = summary.Totals.Open,
        AskedKwh = summary.Totals.AskedKwh,
        DeliveredKwh = summary.Totals.DeliveredKwh,
        Outlook = new()
        {
            LeastKwh = { summary.Outlook.LeastKwh },
            MostKwh = { summary.Outlook.MostKwh },
            LeastKw = { summary.Outlook.LeastKw },
            MostKw = { summary.Outlook.MostKw },
        },
    };

    /// <summary>One without a whole outlook is unsound, and the dispatcher ignores it.</summary>
    private static NeedSummary ToCore(Wire.NeedSummary wire)
    {
        var outlook = wire.Outlook ?? new();
        return new NeedSummary(
            new NeedTotals(wire.MetCount, wire.MissedCount, wire.OpenCount, wire.AskedKwh, wire.DeliveredKwh),
            new Outlook([.. outlook.LeastKwh], [.. outlook.MostKwh], [.. outlook.LeastKw], [.. outlook.MostKw]));
    }
}
