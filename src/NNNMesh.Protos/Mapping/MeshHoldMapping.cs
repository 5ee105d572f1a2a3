using NNNMesh.Core.Holds;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.Holds;
using NNNMesh.Core.Mesh.Messages;
using Wire = NNNMesh.Protos.Mesh.V1;

namespace NNNMesh.Protos.Mapping;

/// <summary>Holds that agents keep alone, on the control stream and the links. Whoever takes a figure checks it.</summary>
internal static class MeshHoldMapping
{
    public static Wire.HoldShare ToWire(this HoldShare share) => new()
    {
        Sequence = share.Sequence,
        LeftMs = share.LeftMs,
        ShareKw = share.ShareKw,
        Price = share.Price,
        MeanPrice = share.MeanPrice,
        MeanKw = share.MeanKw,
        AbsentPeers = { share.AbsentPeers },
    };

    public static HoldShare ToCore(this Wire.HoldShare wire) =>
        new(wire.Sequence, wire.LeftMs, wire.ShareKw, wire.Price, wire.MeanPrice, wire.MeanKw) { AbsentPeers = [.. wire.AbsentPeers] };

    public static Wire.HoldNotice ToWire(HoldNotice notice) => new()
    {
        Ends = { notice.Ends.Select(end => new Wire.HoldEnd { Through = ToWire(end.Through), Release = end.IsRelease }) },
        Alone = notice.Alone is { } alone ? ToWire(alone) : null,
        Epoch = notice.Epoch,
    };

    public static HoldNotice ToCore(Wire.HoldNotice wire) => new(
        [.. wire.Ends.Take(HoldNotices.MaxEnds).Select(end => new HoldEnd(ToCore(end.Through), end.Release))],
        wire.Alone is null ? null : ToCore(wire.Alone),
        wire.Epoch);

    public static Wire.HoldOffer ToWire(HoldOffer message) => new()
    {
        Hold = ToWire(message.Hold),
        Number = message.Number,
        Answer = message.IsAnswer,
        Level = message.Offer.Level,
        FlowKw = message.Offer.FlowKw,
        WeightKw = message.Offer.WeightKw,
    };

    public static HoldOffer ToCore(Wire.HoldOffer wire) =>
        new(ToCore(wire.Hold), wire.Number, wire.Answer, new FlowOffer(wire.Level, wire.FlowKw, wire.WeightKw));

    public static Wire.SpellReport ToWire(SpellReport report) =>
        new() { Number = (ulong)report.Number, Spells = { report.Spells.Select(ToWire) } };

    public static SpellReport ToCore(Wire.SpellReport wire) => new((long)wire.Number, [.. wire.Spells.Select(ToCore)]);

    public static Wire.Spell ToWire(this Spell spell) => new()
    {
        DispatchId = spell.DispatchId,
        FromMs = spell.FromMs,
        UntilMs = spell.UntilMs,
        SwitchCount = spell.SwitchCount,
        Switches = { spell.Switches.Select(ToWire) },
    };

    public static Spell ToCore(this Wire.Spell wire) =>
        new(wire.DispatchId, wire.FromMs, wire.UntilMs, wire.SwitchCount, [.. wire.Switches.Select(ToCore)]);

    private static Wire.SpellSwitch ToWire(SpellSwitch made) =>
        new() { DeviceId = made.DeviceId, On = made.IsOn, Cause = made.Cause.ToWire(), AtMs = made.AtMs };

    private static SpellSwitch ToCore(Wire.SpellSwitch wire) => new(wire.DeviceId, wire.On, (SwitchCause)(wire.Cause - 1), wire.AtMs);

    private static Wire.HoldId ToWire(HoldId hold) => new() { HistoryId = hold.HistoryId, Sequence = hold.Sequence };

    private static HoldId ToCore(Wire.HoldId? wire) => wire is null ? default : new(wire.HistoryId, wire.Sequence);
}
