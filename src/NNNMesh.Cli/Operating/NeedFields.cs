using NNNMesh.Protos.Dispatch.V1;

namespace NNNMesh.Cli.Operating;

/// <summary>The JSON and CSV fields of needs. Users' scripts read these names, so they never change.</summary>
internal static class NeedFields
{
    public static Fields Of(NeedStatus status) =>
    [
        ("id", status.Id),
        ("agent", status.Agent),
        ("state", FieldsOf.Name(status.State)),
        ("atRisk", status.AtRisk),
        ("obstacle", status.Obstacle == NeedObstacle.Unspecified ? null : FieldsOf.Name(status.Obstacle)),
        ("lastMissed", status.LastMissed),
        ("needHold", Name(status.Hold)),
        ("hasStore", status.HasStore),
        ("answered", status.Answered),
        .. OfWindow(status.Window),
        .. OfStore(status.Store),
    ];

    public static Fields Of(NeedTotals totals) => new()
    {
        { "needCount", totals.DeviceCount },
        { "storeCount", totals.StoreCount },
        { "forcedCount", totals.ForcedCount },
        { "atRiskCount", totals.AtRiskCount },
        { "lastMissedCount", totals.LastMissedCount },
        { "staleSensorCount", totals.StaleSensorCount },
        { "atRisk", totals.AtRisk },
        { "lastMissed", totals.LastMissed },
        { "staleSensors", totals.StaleSensors },
        { "needsMet", totals.Windows?.MetCount ?? 0 },
        { "needsMissed", totals.Windows?.MissedCount ?? 0 },
        { "needsOpen", totals.Windows?.OpenCount ?? 0 },
        { "askedKwh", totals.Windows?.AskedKwh ?? 0 },
        { "deliveredKwh", totals.Windows?.DeliveredKwh ?? 0 },
        { "presentHoldSeconds", totals.HasPresentHoldSeconds ? totals.PresentHoldSeconds : null },
        { "upHoldSeconds", totals.HasUpHoldSeconds ? totals.UpHoldSeconds : null },
        { "downHoldSeconds", totals.HasDownHoldSeconds ? totals.DownHoldSeconds : null },
    };

    public static string? Name(NeedHold hold) => hold == NeedHold.Unspecified ? null : FieldsOf.Name(hold);

    private static Fields OfWindow(WindowStatus? window) => new()
    {
        { "kind", window is null ? null : FieldsOf.Name(window.Kind) },
        { "daily", window?.Daily },
        { "fromFile", window?.FromFile },
        { "from", window?.StartTime.ToDateTime() },
        { "by", window?.EndTime.ToDateTime() },
        { "latestStart", window?.LatestStartTime?.ToDateTime() },
        { "energyKwh", Kwh(window?.Amount) },
        { "doneKwh", Kwh(window?.Done) },
        { "reachableKwh", Kwh(window?.Reachable) },
        { "runSeconds", Seconds(window?.Amount) },
        { "doneSeconds", Seconds(window?.Done) },
        { "reachableSeconds", Seconds(window?.Reachable) },
    };

    private static Fields OfStore(StoreStatus? store) => new()
    {
        { "low", store?.Low },
        { "high", store?.High },
        { "cooling", store?.Cooling },
        { "sensor", store is { Sensor.Length: > 0 } ? store.Sensor : null },
        { "reading", store is { HasReading: true } ? store.Reading : null },
        { "readingAgeSeconds", store?.ReadingAgeSeconds },
    };

    private static double? Kwh(NeedAmount? amount) => amount is { HasEnergyKwh: true } ? amount.EnergyKwh : null;

    private static double? Seconds(NeedAmount? amount) => amount is { HasRunSeconds: true } ? amount.RunSeconds : null;
}
