using System.Globalization;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Needs;
using NNNMesh.Files.Tables;
using NNNMesh.Files.Text;

namespace NNNMesh.Files.Needs;

/// <summary>Warns of rows that are sound, but will not do what they say.</summary>
internal static class NeedWarnings
{
    /// <summary>An amount that fills its window exactly may be this much over, as a share, by rounding.</summary>
    private const double Tolerance = 1e-9;

    public static void Add(NeedRows rows, Dictionary<string, Device> devices, long? nowMs, FileErrors errors)
    {
        // Only the first warnings are shown, so the one about the whole file comes first.
        if (rows.Needs.Where(need => !need.IsDaily).Max(need => (long?)need.ByMs) is { } lastMs && lastMs <= nowMs)
        {
            var last = DateTimeOffset.FromUnixTimeMilliseconds(lastMs).ToString("yyyy-MM-dd HH:mm", CultureInfo.InvariantCulture);
            errors.Warn(0, $"Every dated window is over already: the last ended at {last} UTC.");
        }

        WarnOfModes(rows, devices, errors);
        foreach (var (row, need) in rows.Needs.Index())
        {
            var powerKw = devices[need.DeviceId].PowerKw;
            var most = need.RateAt(powerKw) * need.LengthMs;
            if (need.Amount > most * (1 + Tolerance))
            {
                errors.Warn(rows.LineOf(row), TooLarge(need, most, powerKw));
            }
        }
    }

    private static void WarnOfModes(NeedRows rows, Dictionary<string, Device> devices, FileErrors errors)
    {
        var named = new HashSet<string>(StringComparer.Ordinal);
        var ids = rows.Needs.Select(need => need.DeviceId).Concat(rows.Stores.Select(store => store.DeviceId));
        foreach (var (row, id) in ids.Index())
        {
            if (devices[id].Mode is not DeviceMode.Auto and var mode && named.Add(id))
            {
                var effect = mode == DeviceMode.Off ? "off, so it gets nothing" : "on, so it runs whatever it needs";
                errors.Warn(rows.LineOf(row), $"The mode of {SafeText.Quote(id)} is {effect} until that is auto.");
            }
        }
    }

    private static string TooLarge(in Need need, double most, double powerKw)
    {
        var unit = need.Unit == NeedUnit.Kwh ? "kWh" : "s";
        var atPower = need.Unit == NeedUnit.Kwh ? $" at {PowerText.Format(Math.Abs(powerKw))}" : "";
        return $"{SafeText.Quote(need.DeviceId)} needs {PowerText.Figure(need.Amount)} {unit}, but its window allows only "
            + $"{PowerText.Figure(Math.Round(most, 3))} {unit}{atPower}. It gets all that it can.";
    }
}
