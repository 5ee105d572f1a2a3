using System.Globalization;
using System.Numerics;
using System.Text.Json;
using NNNMesh.Core.Mesh.Devices;

namespace NNNMesh.Agent.State;

/// <summary>
/// The saves since a snapshot. Each is one line: a state that lists only the devices that changed, and then its CRC-32C.
/// <list type="bullet">
/// <item>A line counts only if it has its snapshot's number, so lines that a crash left from an earlier one do not.</item>
/// <item>Only the last line can be cut short, and nothing was acknowledged or switched for it.</item>
/// <item>Each start begins with a new snapshot, so no line ever follows a broken one.</item>
/// </list>
/// </summary>
internal static class StateJournal
{
    private const int CheckDigits = 8;

    /// <summary>Returns the journal's length once the line would survive a power cut.</summary>
    public static long Append(string path, StoredState changes)
    {
        using var line = new MemoryStream();
        StateWriter.Write(line, changes);
        line.Write(CheckOf(line.GetBuffer().AsSpan(0, (int)line.Length)));
        line.WriteByte((byte)'\n');
        using var file = File.OpenHandle(path, FileMode.Open, FileAccess.Write);
        var length = RandomAccess.GetLength(file);
        RandomAccess.Write(file, line.GetBuffer().AsSpan(0, (int)line.Length), length);
        RandomAccess.FlushToDisk(file);
        return length + line.Length;
    }

    /// <exception cref="InvalidDataException">Its message is the rest of a sentence that begins with the file.</exception>
    public static StoredState Replay(StoredState snapshot, ReadOnlySpan<byte> journal)
    {
        StoredDevice[] devices = [.. snapshot.Devices];
        var ran = snapshot.RanSeconds?.Select(seconds => (Seconds: seconds, AtMs: snapshot.SavedAtMs)).ToArray();
        Dictionary<string, int>? places = null;
        var latest = snapshot;
        foreach (var changes in Read(journal, snapshot.Journal))
        {
            places ??= devices.Index().DistinctBy(each => each.Item.Id).ToDictionary(each => each.Item.Id, each => each.Index);
            var ranSeconds = changes.RanSeconds?.ToArray();
            foreach (var (i, device) in changes.Devices.Index())
            {
                var place = places.TryGetValue(device.Id, out var found)
                    ? found
                    : throw new InvalidDataException("names an unknown device");
                devices[place] = device;
                ran?[place] = (ranSeconds?[i] ?? 0, changes.SavedAtMs);
            }

            latest = changes;
        }

        var ranNow = ran?.Select((each, i) => RunningTimes.After(each.Seconds, devices[i].On, latest.SavedAtMs - each.AtMs ?? 0));
        return latest with { Devices = devices, RanSeconds = ranNow?.ToArray() };
    }

    private static List<StoredState> Read(ReadOnlySpan<byte> journal, ulong? number)
    {
        var saves = new List<StoredState>();
        int? brokenAt = null;
        foreach (var range in journal.Split((byte)'\n'))
        {
            var line = journal[range];
            if (line.Length <= CheckDigits || !line.EndsWith(CheckOf(line[..^CheckDigits])))
            {
                brokenAt ??= range.Start.Value;
            }
            else if (JsonSerializer.Deserialize(line[..^CheckDigits], StoredStateJson.Default.StoredState) is { } save
                && save.Journal == number)
            {
                saves.Add(brokenAt is null && save.IsSound
                    ? save
                    : throw new InvalidDataException($"is damaged near byte {brokenAt ?? range.Start.Value}"));
            }
        }

        return saves;
    }

    private static byte[] CheckOf(ReadOnlySpan<byte> text)
    {
        var check = uint.MaxValue;
        foreach (var letter in text)
        {
            check = BitOperations.Crc32C(check, letter);
        }

        var digits = new byte[CheckDigits];
        (~check).TryFormat(digits, out _, "x8", CultureInfo.InvariantCulture);
        return digits;
    }
}
