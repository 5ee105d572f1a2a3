using NNNMesh.Core.Mesh.Fleet;
using NNNMesh.Protos.Dispatch.V1;

namespace NNNMesh.Cli.Operating;

/// <summary>What a fleet may really be drawing. It is null from a dispatcher or a record of version 1.0, which do not say.</summary>
internal static class RealPower
{
    public static PowerRange? Of(DispatchRecord record) =>
        record.Delivery is { HasMinPowerKw: true } delivery ? new PowerRange(delivery.MinPowerKw, delivery.MaxPowerKw) : null;

    public static PowerRange? Of(DeviceTotals totals) => totals.HasMinPowerKw ? new PowerRange(totals.MinPowerKw, totals.MaxPowerKw) : null;

    /// <summary>The range in words, or null when the fleet is known to draw the power decided.</summary>
    public static string? IfOther(DispatchRecord record) => IfOther(Of(record), record.Outcome?.PowerKw);

    /// <summary>The range in words, or null when the fleet is known to draw what is commanded and assumed.</summary>
    public static string? IfOther(DeviceTotals totals) => IfOther(Of(totals), CountedKw(totals));

    /// <summary>What is commanded, and what is assumed of the missing.</summary>
    public static double CountedKw(DeviceTotals totals) => totals.CommandedPowerKw + totals.AssumedPowerKw;

    private static string? IfOther(PowerRange? known, double? countedKw) => known switch
    {
        not { } => null,
        { } range when range.MinKw != range.MaxKw => $"anything from {Words.Power(range.MinKw)} to {Words.Power(range.MaxKw)}",
        { } range => range.MinKw == countedKw ? null : Words.Power(range.MinKw),
    };
}
