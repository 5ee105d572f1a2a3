using System.Buffers;
using System.Buffers.Text;
using System.Text;
using System.Text.Json;
using NNNMesh.Agent.Fleet;
using NNNMesh.Core.Input;

namespace NNNMesh.Agent.State;

/// <summary>
/// Writes what <see cref="StoredStateJson"/> reads.
/// Every commit saves, and the serializer would box each device or buffer the whole file.
/// </summary>
internal static class StateWriter
{
    private const int ChunkBytes = 16 * 1024;
    private const int PlainBytes = Limits.MaxIdLength + 64;

    private static readonly SearchValues<char> NeedNoEscape =
        SearchValues.Create("ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_.:/ ");

    public static void Write(Stream stream, StoredState state)
    {
        using var json = new Utf8JsonWriter(stream, new JsonWriterOptions { SkipValidation = true });
        json.WriteStartObject();
        json.WriteNumber("format"u8, state.Format);
        json.WriteString("lastDispatchId"u8, state.LastDispatchId);
        json.WriteBoolean("underCommand"u8, state.UnderCommand);
        json.WriteBoolean("releasing"u8, state.Releasing);
        json.WriteNumber("leaseMs"u8, state.LeaseMs);
        json.WriteNumber("staggerMs"u8, state.StaggerMs);
        json.WriteStartArray("devices"u8);
        Span<byte> text = stackalloc byte[PlainBytes];
        foreach (var device in state.Devices)
        {
            if (FormatPlain(device, text) is > 0 and var length)
            {
                json.WriteRawValue(text[..length], skipInputValidation: true);
            }
            else
            {
                Write(json, device);
            }

            if (json.BytesPending >= ChunkBytes)
            {
                json.Flush();
            }
        }

        json.WriteEndArray();
        json.WriteNumber("historyId"u8, state.HistoryId);
        json.WriteNumber("term"u8, state.Term);
        Write(json, "savedAtMs"u8, state.SavedAtMs);
        if (state.Grant is { } grant)
        {
            json.WritePropertyName("grant"u8);
            JsonSerializer.Serialize(json, grant, StoredStateJson.Default.StoredGrant);
        }

        if (state.RanSeconds is { } ranSeconds)
        {
            json.WritePropertyName("ranMinutes"u8);
            RunningTimesColumn.Write(json, ranSeconds);
        }

        if (state.Needs is { } needs)
        {
            json.WritePropertyName("needs"u8);
            JsonSerializer.Serialize(json, needs, StoredStateJson.Default.StoredNeeds);
        }

        if (state.Holds is { } holds)
        {
            json.WritePropertyName("holds"u8);
            JsonSerializer.Serialize(json, holds, StoredStateJson.Default.StoredHolds);
        }

        if (state.Journal is { } journal)
        {
            json.WriteNumber("journal"u8, journal);
        }

        json.WriteEndObject();
    }

    /// <summary>
    /// Most devices have only an id, a state and a time, and are quicker written by hand. Returns 0 for any other.
    /// </summary>
    private static int FormatPlain(in StoredDevice device, Span<byte> text)
    {
        var isPlain = device is { Override: null, OverrideEndsAtMs: null, Unavailable: null }
            && device is { PowerKw: null, Cost: null, Order: null, Relay: null };
        if (!isPlain || device.Id.Length > Limits.MaxIdLength || device.Id.AsSpan().ContainsAnyExcept(NeedNoEscape))
        {
            return 0;
        }

        var length = Append("{\"id\":\""u8, text, 0);
        length += Encoding.ASCII.GetBytes(device.Id, text[length..]);
        length = Append(device.On ? "\",\"on\":true"u8 : "\",\"on\":false"u8, text, length);
        if (device.SwitchedAtMs is { } switchedAtMs)
        {
            length = Append(",\"switchedAtMs\":"u8, text, length);
            Utf8Formatter.TryFormat(switchedAtMs, text[length..], out var digits);
            length += digits;
        }

        return Append("}"u8, text, length);

        static int Append(ReadOnlySpan<byte> piece, Span<byte> text, int length)
        {
            piece.CopyTo(text[length..]);
            return length + piece.Length;
        }
    }

    private static void Write(Utf8JsonWriter json, in StoredDevice device)
    {
        json.WriteStartObject();
        json.WriteString("id"u8, device.Id);
        json.WriteBoolean("on"u8, device.On);
        Write(json, "switchedAtMs"u8, device.SwitchedAtMs);
        if (device.Override is { } mode)
        {
            json.WriteString("override"u8, Enum.GetName(mode));
        }

        Write(json, "overrideEndsAtMs"u8, device.OverrideEndsAtMs);
        if (device.Unavailable is { } unavailable)
        {
            json.WriteBoolean("unavailable"u8, unavailable);
        }

        Write(json, "powerKw"u8, device.PowerKw);
        Write(json, "cost"u8, device.Cost);
        if (device.Order is { } order)
        {
            json.WriteString("order"u8, Enum.GetName(order));
        }

        if (device.Relay is { } relay)
        {
            json.WritePropertyName("relay"u8);
            json.WriteRawValue(JsonSerializer.SerializeToUtf8Bytes(relay, StoredStateJson.Default.StoredRelay));
        }

        json.WriteEndObject();
    }

    private static void Write(Utf8JsonWriter json, ReadOnlySpan<byte> name, long? timeMs)
    {
        if (timeMs is not null)
        {
            json.WriteNumber(name, timeMs.Value);
        }
    }

    private static void Write(Utf8JsonWriter json, ReadOnlySpan<byte> name, AmendedFigure? figure)
    {
        if (figure is not null)
        {
            json.WriteStartObject(name);
            json.WriteNumber("listed"u8, figure.Listed);
            json.WriteNumber("value"u8, figure.Value);
            json.WriteEndObject();
        }
    }
}
