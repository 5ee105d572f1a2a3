using System.Text.Json;
using System.Text.RegularExpressions;
using NNNMesh.Core.Input;
using NNNMesh.Files.Formats;
using NNNMesh.Files.Text;

namespace NNNMesh.OpenAdr.Events;

/// <summary>An event as the server sent it. These names are stored data.</summary>
/// <param name="FirstSeenMs">What "now" means in it.</param>
internal sealed record KnownEvent(string Id, JsonElement Json, long FirstSeenMs);

/// <summary>The programme and its sound events, as of the last whole poll. These names are stored data.</summary>
internal sealed partial record KnownProgram(JsonElement Json, IReadOnlyList<KnownEvent> Events)
{
    public static string IdOf(JsonElement? json) => json.Field("id").Text() is { } id && PlainId().IsMatch(id) ? id : "";

    /// <summary>An event that is not listed is gone. One whose edit is malformed stays as it was.</summary>
    /// <param name="remark">Hears all that is malformed or not followed.</param>
    public static KnownProgram After(
        KnownProgram? before, JsonElement program, IEnumerable<JsonElement> listed, VenSettings settings, long nowMs,
            Action<string> remark)
    {
        var old = (before?.Events ?? []).DistinctBy(known => known.Id).ToDictionary(known => known.Id);
        var events = new Dictionary<string, KnownEvent>();
        foreach (var json in listed.Where(json => PeerJson.Field(json, "programID").Text() is not { } id || id == IdOf(program)))
        {
            var id = IdOf(json);
            var earlier = old.GetValueOrDefault(id);
            var name = id.Length == 0 ? "An event" : $"The event {SafeText.Quote(id)}";
            try
            {
                var known = new KnownEvent(id, json, StartsAfresh(earlier, json) ? nowMs : earlier!.FirstSeenMs);
                var read = id.Length > 0 ? Read(known, program, settings) : throw new InputException("It has no usable id.");
                events.TryAdd(id, known);
                foreach (var text in read.EndMs == 0 || nowMs < read.EndMs ? read.Remarks : [])
                {
                    remark($"{name}: {text}");
                }
            }
            catch (InputException error)
            {
                var isKept = earlier is not null && events.TryAdd(id, earlier);
                remark($"{name} is malformed, and {(isKept ? "stays as it was" : "is ignored")}. {error.Message}");
            }
        }

        return new KnownProgram(program, [.. events.Values]);

        // An edit leaves a running event where it is. One that starts now and is over, or was not yet, starts again.
        bool StartsAfresh(KnownEvent? earlier, JsonElement json) => earlier is null
            || (earlier.Json.GetRawText() != json.GetRawText() && TryRead(earlier, program, settings)?.RunningAt(nowMs).Any() != true);
    }

    public Timeline TimelineFor(VenSettings settings) =>
        new(Events.Select(known => TryRead(known, Json, settings)).OfType<VtnEvent>(), settings.Levels);

    public bool IsSameAs(KnownProgram? other) =>
        other is not null
        && Json.GetRawText() == other.Json.GetRawText()
        && Events.Select(known => known.Json.GetRawText()).SequenceEqual(other.Events.Select(known => known.Json.GetRawText()));

    private static VtnEvent Read(KnownEvent known, JsonElement program, VenSettings settings) =>
        new EventReader(known.Json, program, settings, known.FirstSeenMs).Read();

    /// <summary>A stored event may have been sound only under other settings.</summary>
    private static VtnEvent? TryRead(KnownEvent known, JsonElement program, VenSettings settings)
    {
        try
        {
            return Read(known, program, settings);
        }
        catch (InputException)
        {
            return null;
        }
    }

    [GeneratedRegex(@"\A[\x21-\x7E]{1,128}\z")]
    private static partial Regex PlainId();
}
