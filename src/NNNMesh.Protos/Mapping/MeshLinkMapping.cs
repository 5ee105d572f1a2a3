using Google.Protobuf;
using NNNMesh.Core.Mesh.Messages;
using NNNMesh.Core.Paper;
using NNNMesh.Core.Problems;
using NNNMesh.Core.Steps;
using Wire = NNNMesh.Protos.Mesh.V1;

namespace NNNMesh.Protos.Mapping;

/// <summary>Messages between neighbours.</summary>
/// <remarks>Reading never throws: what is malformed becomes a figure that the agent rejects, naming the sender.</remarks>
internal static class MeshLinkMapping
{
    /// <summary>A sweep with the most shared circuits that a run may have is beyond gRPC's usual limit of 4 MB.</summary>
    public const int MaxMessageBytes = 32 << 20;

    /// <summary>More than an honest sum has. It bounds the work of adding them up.</summary>
    private const int MaxRemainders = 64;

    private static readonly Totals Malformed = new(double.NaN, double.NaN);

    public static Wire.LinkMessage ToWire(this NeighbourMessage message) => message switch
    {
        RoundValue round => new() { Run = round.Run, Number = round.Round, Value = round.Value },
        SweepMessage sweep => new() { Run = sweep.Run, Number = sweep.Step, Sums = ToWire(sweep.Sums) },
        FlipsMessage flips => new() { Run = flips.Run, Number = flips.Step, Flips = new() { Groups = { flips.Flips.Select(ToWire) } } },
        HoldNotice notice => new() { HoldNotice = MeshHoldMapping.ToWire(notice) },
        HoldOffer offer => new() { HoldOffer = MeshHoldMapping.ToWire(offer) },
        _ => throw new ArgumentOutOfRangeException(nameof(message)),
    };

    /// <summary>Null for a greeting, and for a kind that only a newer peer knows.</summary>
    public static NeighbourMessage? ToCore(this Wire.LinkMessage message) => message.BodyCase switch
    {
        Wire.LinkMessage.BodyOneofCase.Value => new RoundValue(message.Run, message.Number, message.Value),
        Wire.LinkMessage.BodyOneofCase.Sums => new SweepMessage(message.Run, message.Number, ToCore(message.Sums)),
        Wire.LinkMessage.BodyOneofCase.Flips => new FlipsMessage(message.Run, message.Number, [.. message.Flips.Groups.Select(ToCore)]),
        Wire.LinkMessage.BodyOneofCase.HoldNotice => MeshHoldMapping.ToCore(message.HoldNotice),
        Wire.LinkMessage.BodyOneofCase.HoldOffer => MeshHoldMapping.ToCore(message.HoldOffer),
        _ => null,
    };

    public static Wire.NeuronSums ToWire(this NeuronSums sums) => new()
    {
        PowerKw = sums.PowerKw,
        Slope = sums.Slope,
        Softness = sums.Softness,
        Offset = sums.Offset,
        OffsetSquared = sums.OffsetSquared,
    };

    public static NeuronSums ToCore(this Wire.NeuronSums sums) =>
        new(sums.PowerKw, sums.Slope, sums.Softness, sums.Offset, sums.OffsetSquared);

    public static Wire.PaperSums ToWire(this PaperSums sums) => new()
    {
        SigmaKw = sums.SigmaKw,
        SigmaSquared = sums.SigmaSquared,
        Unrest = sums.Unrest,
        Slope = sums.Slope,
        Softness = sums.Softness,
    };

    public static PaperSums ToCore(this Wire.PaperSums sums) =>
        new(sums.SigmaKw, sums.SigmaSquared, sums.Unrest) { Slope = sums.Slope, Softness = sums.Softness };

    private static Wire.SweepSums ToWire(SweepSums sums) => new()
    {
        FloorKw = sums.FloorKw,
        Ladder = { sums.Histogram.Select(ToWire) },
        AtPrice = ToWire(sums.AtPrice),
        Choice = ToWire(sums.Choice),
        Kept = sums.Kept is { } kept ? ToWire(kept) : null,
        Survey = sums.Survey is { } survey ? ToWire(survey) : null,
        Neurons = sums.Neurons?.ToWire(),
        Draws = sums.Draws is { } draws ? ToWire(draws) : null,
        Core = sums.Core is { } core ? ToWire(core) : null,
        Paper = sums.Paper?.ToWire(),
        Circuits = sums.Circuits?.ToWire(),
    };

    private static SweepSums ToCore(Wire.SweepSums sums) => new(
        sums.FloorKw, [.. sums.Ladder.Select(ToCore)], ToCore(sums.AtPrice), ToCore(sums.Choice))
    {
        Kept = sums.Kept is { } kept ? ToCore(kept) : null,
        Survey = sums.Survey is { } survey ? ToCore(survey) : null,
        Neurons = sums.Neurons?.ToCore(),
        Draws = sums.Draws is { } draws ? ToCore(draws) : null,
        Core = sums.Core is { } core ? new CoreSums([.. core.Groups.Select(ToCore)], core.CheapestLeftOut) : null,
        Paper = sums.Paper?.ToCore(),
        Circuits = sums.Circuits?.ToCore(),
    };

    public static Wire.Totals ToWire(this ExactTotals totals) =>
        new() { Cost = totals.Cost.Value, CostRemainder = { totals.Cost.Remainder() }, PowerKw = totals.PowerKw };

    public static ExactTotals ToCore(this Wire.Totals? totals)
    {
        if (totals is null || totals.CostRemainder.Count > MaxRemainders)
        {
            return new ExactTotals(double.NaN, double.NaN);
        }

        ExactSum cost = totals.Cost;
        foreach (var part in totals.CostRemainder)
        {
            cost.Add(part);
        }

        return new ExactTotals(cost, totals.PowerKw);
    }

    private static Wire.LadderBin ToWire(HistogramBin bin) => new()
    {
        Index = bin.Index,
        Count = bin.Count,
        SizeKw = bin.SizeKw,
        FirstMoment = bin.FirstMoment,
        SecondMoment = bin.SecondMoment,
    };

    private static HistogramBin ToCore(Wire.LadderBin bin) =>
        new(bin.Index, bin.Count, bin.SizeKw, bin.FirstMoment, bin.SecondMoment);

    private static Wire.CoreSums ToWire(CoreSums core) =>
        new() { Groups = { core.Groups.Select(ToWire) }, CheapestLeftOut = core.CheapestLeftOut };

    private static Wire.FlipGroup ToWire(FlipGroup group) =>
        new() { PowerKw = group.PowerKw, Cost = group.Cost, Count = group.Count, Turns = { group.Turns ?? [] } };

    private static FlipGroup ToCore(Wire.FlipGroup group) =>
        new(group.PowerKw, group.Cost, group.Count, group.Turns.Count == 0 ? null : [.. group.Turns]);

    private static Wire.SurveySums ToWire(SurveySums sums) => new()
    {
        DeviceCount = sums.DeviceCount,
        SizeKw = sums.SizeKw,
        CostSize = sums.CostSize,
        FreeCount = sums.FreeCount,
        FreeSizeKw = sums.FreeSizeKw,
        PowerSquaredSum = sums.PowerSquaredSum,
    };

    private static SurveySums ToCore(Wire.SurveySums sums) =>
        new(sums.DeviceCount, sums.SizeKw, sums.CostSize, sums.FreeCount, sums.FreeSizeKw, sums.PowerSquaredSum);

    private static Wire.DrawSums ToWire(DrawSums draws)
    {
        var wire = new Wire.DrawSums { CostSize = draws.CostSize };
        var numbers = new Dictionary<(Totals Change, float Turn), byte> { [default] = 0 };
        var picks = new byte[draws.Changes.Length];
        for (var draw = 0; draw < picks.Length; draw++)
        {
            var change = draws.Changes[draw];
            var turn = draws.Turns.Length == 0 ? 0 : draws.Turns[draw];
            if (!numbers.TryGetValue((change, turn), out picks[draw]))
            {
                picks[draw] = checked((byte)numbers.Count);
                numbers.Add((change, turn), picks[draw]);
                wire.Changes.Add(change.Cost);
                wire.Changes.Add(change.PowerKw);
                if (draws.Turns.Length > 0)
                {
                    wire.Turns.Add(turn);
                }
            }
        }

        wire.Picks = UnsafeByteOperations.UnsafeWrap(picks);
        return wire;
    }

    private static DrawSums ToCore(Wire.DrawSums wire)
    {
        var changes = new Totals[wire.Picks.Length == DrawSums.Count ? DrawSums.Count : 0];
        var turns = new float[wire.Turns.Count == 0 ? 0 : changes.Length];
        for (var draw = 0; draw < changes.Length; draw++)
        {
            // A pick counts pairs of figures from 1, and 0 is no change.
            var end = 2 * wire.Picks[draw];
            if (end > 0)
            {
                changes[draw] = end > wire.Changes.Count ? Malformed : new(wire.Changes[end - 2], wire.Changes[end - 1]);
            }

            if (wire.Picks[draw] is > 0 and var pick && turns.Length > 0)
            {
                turns[draw] = pick > wire.Turns.Count ? float.NaN : wire.Turns[pick - 1];
            }
        }

        return new DrawSums(changes, wire.CostSize) { Turns = turns };
    }
}
