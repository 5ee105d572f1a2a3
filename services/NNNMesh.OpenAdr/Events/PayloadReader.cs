using System.Text.Json;
using NNNMesh.Core.Input;
using NNNMesh.Files.Formats;
using NNNMesh.Files.Text;

namespace NNNMesh.OpenAdr.Events;

/// <summary>Reads the payloads of one event's intervals. One that cannot be followed is named among the remarks.</summary>
internal sealed class PayloadReader(JsonElement? json, JsonElement? program, VenSettings settings, List<string> remarks)
{
    private const int MaxRemarks = 100;

    private static readonly Dictionary<string, Signal> Signals = new()
    {
        ["DISPATCH_SETPOINT"] = Signal.Setpoint,
        ["SIMPLE"] = Signal.Level,
        ["IMPORT_CAPACITY_LIMIT"] = Signal.ImportLimit,
        ["EXPORT_CAPACITY_LIMIT"] = Signal.ExportLimit,
        ["IMPORT_CAPACITY_SUBSCRIPTION"] = Signal.ImportSubscription,
        ["EXPORT_CAPACITY_SUBSCRIPTION"] = Signal.ExportSubscription,
    };

    private readonly Dictionary<string, PowerUnit?> units = [];

    /// <exception cref="InputException">A payload of a known type is malformed.</exception>
    public List<Payload> Read(JsonElement? interval, string place)
    {
        var payloads = new List<Payload>();
        foreach (var payload in interval.Field("payloads").Items())
        {
            var type = payload.Field("type").Text() ?? throw new InputException($"A payload of its {place} has no type.");
            if (!Signals.TryGetValue(type, out var signal))
            {
                Remark($"Its payload {SafeText.Quote(type)} is not supported, and is ignored.");
            }
            else if (signal == Signal.Level)
            {
                payloads.Add(new Payload(signal, Levels(Values(payload, type, place), place)));
            }
            else if (UnitOf(type) is { } unit)
            {
                payloads.Add(new Payload(signal, Array.ConvertAll(Values(payload, type, place), unit.ToKw)));
            }
        }

        return payloads;
    }

    private static double[] Values(JsonElement? payload, string type, string place)
    {
        // In GW even the largest of these is a target that a dispatch takes.
        const double MostValue = 1e20;
        double[] values = [.. payload.Field("values").Items().Select(value => value.Number() ?? double.NaN)];
        return values.Length > 0 && Array.TrueForAll(values, value => value is >= 0 and <= MostValue)
            ? values
            : throw new InputException($"The {type} of its {place} must have numbers as values, none of them negative.");
    }

    private static string? StatedUnit(JsonElement? holder, string type) => holder.Field("payloadDescriptors").Items()
        .Where(descriptor => descriptor.Field("payloadType").Text() == type)
        .Select(descriptor => descriptor.Field("units").Text())
        .FirstOrDefault(name => name is not null);

    private double[] Levels(double[] values, string place)
    {
        foreach (var level in values.Distinct())
        {
            if (level > Goal.TopLevel || !double.IsInteger(level))
            {
                throw new InputException($"The SIMPLE of its {place} must be 0, 1, 2 or 3.");
            }

            if (!settings.Levels.ContainsKey((int)level))
            {
                Remark($"Its SIMPLE level {level} has no meaning here, and is ignored. --levels gives it one.");
            }
        }

        return values;
    }

    /// <summary>The event's own word, or else its programme's, or else the user's.</summary>
    private PowerUnit? UnitOf(string type)
    {
        if (!units.TryGetValue(type, out var unit))
        {
            var stated = StatedUnit(json, type) ?? StatedUnit(program, type);
            unit = units[type] = stated is null ? settings.PowerUnit : PowerUnit.Find(stated);
            if (unit is null)
            {
                Remark(stated is null
                    ? $"Its {type} has no unit, and is ignored. --power-unit gives the one that your programme means."
                    : $"Its {type} is in {SafeText.Quote(stated)}, which is no real power, and is ignored.");
            }
        }

        return unit;
    }

    private void Remark(string text)
    {
        if (remarks.Count < MaxRemarks && !remarks.Contains(text))
        {
            remarks.Add(text);
        }
    }
}
