using System.Globalization;
using Google.Protobuf.WellKnownTypes;
using NNNMesh.Cli.Shell;
using NNNMesh.Protos.Dispatch.V1;
using NNNMesh.Protos.Mapping;
using ITimeZone = NNNMesh.Core.Needs.ITimeZone;

namespace NNNMesh.Cli.Operating;

/// <summary>The phrases for a running mesh's needs and stores.</summary>
internal static class NeedWords
{
    /// <summary>The fleet's outlook has no shorter horizon.</summary>
    private const double LeastHoldSeconds = 10;

    public static string Amount(NeedAmount amount) =>
        amount.HasEnergyKwh ? Energy(amount.EnergyKwh) : Duration(amount.RunSeconds);

    /// <summary>With its date and its zone, so that a clock time that was taken for the wrong one shows.</summary>
    public static string Time(Timestamp time, ITimeZone zone) => $"{LocalTime(time, zone)} {zone.Id}";

    public static string Progress(NeedStatus status) => status switch
    {
        { Store: { } store } =>
            $"{(store.HasReading ? $"{store.Reading:g6}" : "no reading")}, for {store.Low:g6} to {store.High:g6}",
        { Window: { } window, State: not NeedState.None } => $"{Amount(window.Done)} of {Amount(window.Amount)}",
        _ => "",
    };

    public static string When(NeedStatus status, ITimeZone zone) => status switch
    {
        { Store: { HasReading: true, Stale: false } store } => $"read {Duration(store.ReadingAgeSeconds)} ago",
        { Store: { } store } => $"silent for {Duration(store.ReadingAgeSeconds)}",
        { Window: { } window } => $"by {Time(window.EndTime, zone)}",
        _ => "",
    };

    public static string Note(NeedStatus status) => string.Join("; ", new[]
    {
        status.AtRisk ? $"AT RISK: {Cause(status)}" : null,
        status.LastMissed ? "its last window was MISSED" : null,
        status.State == NeedState.Stale ? "its fallback applies" : null,
        status is { Hold: NeedHold.On, State: NeedState.Running } ? "must run" : null,
        status is { State: NeedState.None, Window: not null } ? "this window is cleared" : null,
        status is { State: NeedState.None, Window: null, Answered: true } ? "it has no window to come" : null,
        status.Answered ? null : "its agent did not answer",
    }.OfType<string>());

    /// <summary>A sentence for a warning.</summary>
    public static string Risk(NeedStatus status) => $"The need of {Terminal.Safe(status.Id)} is at risk: {Cause(status)}.";

    /// <summary>One device in full. A row that does not apply has no text.</summary>
    public static IEnumerable<string[]> Rows(NeedStatus status, ITimeZone zone)
    {
        yield return ["Device", status.Id];
        yield return ["Agent", status.Agent];
        yield return ["State", FieldsOf.Name(status.State)];
        if (status.Store is { } store)
        {
            yield return ["Store", $"{(store.Cooling ? "cools" : "heats")}, between {store.Low:g6} and {store.High:g6}"];
            yield return ["Reading", $"{(store.HasReading ? $"{store.Reading:g6}" : "none")}, {When(status, zone)}"];
            yield return ["Sensor", store.Sensor];
        }

        if (status.Window is { } window)
        {
            var source = window.FromFile ? ", from the needs file" : "";
            var latestStart = status.State == NeedState.Waiting ? window.LatestStartTime : null;
            yield return ["Progress", Progress(status)];
            yield return ["Window", $"{LocalTime(window.StartTime, zone)} to {Time(window.EndTime, zone)}"];
            yield return ["Kind", $"{FieldsOf.Name(window.Kind)}{(window.Daily ? ", daily" : "")}{source}"];
            yield return ["Starts", latestStart is null ? "" : $"by {Time(latestStart, zone)}"];
        }

        yield return ["Note", Note(status)];
    }

    /// <summary>The status's row for how long the fleet could keep a power.</summary>
    public static string[] HoldRow(NeedTotals totals)
    {
        var present = Lasting(totals.HasPresentHoldSeconds ? totals.PresentHoldSeconds : null);
        var up = Lasting(totals.HasUpHoldSeconds ? totals.UpHoldSeconds : null);
        var down = Lasting(totals.HasDownHoldSeconds ? totals.DownHoldSeconds : null);
        return ["Can hold", $"this power for {present}; all the room up for {up}, down for {down}"];
    }

    /// <summary>The status's other rows.</summary>
    public static IEnumerable<string[]> Rows(NeedTotals totals)
    {
        var stores = totals.StoreCount > 0 ? $", {totals.StoreCount:N0} with a store" : "";
        var risks = totals.AtRiskCount > 0 ? $"{totals.AtRiskCount:N0}" : "none";
        var devices = Words.Count(totals.DeviceCount, "device") + stores;
        yield return ["Needs", $"{devices}; {totals.ForcedCount:N0} forced on, {risks} at risk"];

        var windows = totals.Windows;
        if (windows.MetCount + windows.MissedCount + windows.OpenCount > 0)
        {
            var counts = $"{windows.MetCount:N0} met, {windows.MissedCount:N0} missed, {windows.OpenCount:N0} open";
            yield return ["Windows", $"{counts}; {Energy(windows.DeliveredKwh)} of {Energy(windows.AskedKwh)} delivered"];
        }

        (string Label, IList<string> Ids, int Count)[] groups =
        [
            ("At risk", totals.AtRisk, totals.AtRiskCount),
            ("Missed", totals.LastMissed, totals.LastMissedCount),
            ("Stale sensor", totals.StaleSensors, totals.StaleSensorCount),
        ];
        foreach (var (label, ids, count) in groups.Where(group => group.Count > 0))
        {
            var more = count > ids.Count ? $" and {count - ids.Count:N0} more: nnnmesh need --attention" : "";
            yield return [label, string.Join(", ", ids) + more];
        }
    }

    private static string Cause(NeedStatus status) => status is { State: NeedState.Short, Window: { } window }
        ? $"{status.Obstacle.Reason()}, and it can get at most {Amount(window.Reachable)}"
        : status.Obstacle.Reason();

    private static string Energy(double energyKwh) => energyKwh < 1 ? $"{energyKwh * 1000:0.#} Wh" : $"{energyKwh:#,0.##} kWh";

    private static string Duration(double seconds) =>
        seconds < 120 ? $"{seconds:0} s" : seconds < 7200 ? $"{seconds / 60:0} min" : $"{seconds / 3600:#,0.#} h";

    private static string Lasting(double? seconds) => seconds switch
    {
        null => "a day or more",
        < LeastHoldSeconds => $"under {LeastHoldSeconds} s",
        _ => Duration(seconds.Value),
    };

    private static string LocalTime(Timestamp time, ITimeZone zone)
    {
        var localMs = zone.ToLocalMs(time.ToDateTimeOffset().ToUnixTimeMilliseconds());
        var local = DateTimeOffset.FromUnixTimeMilliseconds(Math.Min(localMs, Core.Needs.Need.LatestMs - 1));
        return local.ToString("yyyy-MM-dd HH:mm", CultureInfo.InvariantCulture);
    }
}
