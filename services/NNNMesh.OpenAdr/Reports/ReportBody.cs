using System.Text.Json.Nodes;
using NNNMesh.OpenAdr.Events;

namespace NNNMesh.OpenAdr.Reports;

/// <summary>Writes a report for the fleet as a whole. A figure that was not measured throughout is marked so.</summary>
internal static class ReportBody
{
    /// <summary>An interval counts as watched when less than this share of it, and a second, is missing.</summary>
    private const double MostUnwatchedShare = 0.02;
    private const long MostUnwatchedMs = 1000;
    private const int Decimals = 6;

    /// <param name="tallyOf">Null for an interval of which nothing is known.</param>
    public static JsonObject Of(DueReport report, Func<EventInterval, Tally?> tallyOf, string programId, VenSettings settings)
    {
        var request = report.Request;
        var intervals = new JsonArray();
        var isAllMeasured = true;
        foreach (var (offset, interval) in report.Intervals.Index())
        {
            var tally = tallyOf(interval);
            isAllMeasured &= tally is null || !IsUnmeasured(request, tally);
            intervals.Add(new JsonObject
            {
                ["id"] = interval.Id ?? (int)((report.First + offset) % int.MaxValue),
                ["intervalPeriod"] = new JsonObject
                {
                    ["start"] = IsoTime.Stamp(interval.StartMs),
                    ["duration"] = interval.EndMs < IsoTime.Never ? IsoTime.Length(interval.EndMs - interval.StartMs) : "P9999Y",
                },
                ["payloads"] = new JsonArray([.. Payloads(request, tally, interval.EndMs - interval.StartMs)]),
            });
        }

        var body = new JsonObject
        {
            ["eventID"] = report.Event.Id,
            ["clientName"] = settings.ClientName,
            ["reportName"] = report.Name,
            ["payloadDescriptors"] = new JsonArray(Descriptor(request, isAllMeasured)),
            ["resources"] = new JsonArray(new JsonObject { ["resourceName"] = "AGGREGATED_REPORT", ["intervals"] = intervals }),
        };
        if (settings.Protocol == Protocol.V30)
        {
            body["programID"] = programId;
        }

        return body;
    }

    private static bool IsUnmeasured(ReportRequest request, Tally tally) =>
        tally.HasUnmeasured && request.Measure is Measure.Power or Measure.Energy;

    private static IEnumerable<JsonObject> Payloads(ReportRequest request, Tally? tally, long lengthMs)
    {
        if (tally is not null)
        {
            yield return Payload(request.Type, Math.Round(tally.ValueOf(request, lengthMs), Decimals));
        }

        var hasGap = lengthMs - tally?.WatchedMs > MostUnwatchedMs + (MostUnwatchedShare * lengthMs);
        if (tally is null || hasGap || request.IsForecast || IsUnmeasured(request, tally))
        {
            yield return Payload("DATA_QUALITY", tally is null ? "MISSING" : "ESTIMATED");
        }
    }

    private static JsonObject Payload(string type, JsonNode value) => new() { ["type"] = type, ["values"] = new JsonArray(value) };

    private static JsonObject Descriptor(ReportRequest request, bool isAllMeasured)
    {
        var usual = request.Measure is Measure.Energy or Measure.Level ? "DIRECT_READ" : "MEAN";
        var descriptor = new JsonObject
        {
            ["objectType"] = "REPORT_PAYLOAD_DESCRIPTOR",
            ["payloadType"] = request.Type,
            ["readingType"] = request.IsForecast ? "FORECAST"
                : isAllMeasured || request.Reading == "PEAK" ? request.Reading ?? usual
                : "ESTIMATED",
        };
        if (request.Unit is { } unit)
        {
            descriptor["units"] = unit;
        }

        return descriptor;
    }
}
