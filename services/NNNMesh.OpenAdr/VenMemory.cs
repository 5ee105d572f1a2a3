using System.Text.Json;
using System.Text.Json.Serialization;
using NNNMesh.Core.Input;
using NNNMesh.Files.Formats;
using NNNMesh.Files.Output;
using NNNMesh.Files.Text;
using NNNMesh.OpenAdr.Events;
using NNNMesh.OpenAdr.Following;
using NNNMesh.OpenAdr.Reports;

namespace NNNMesh.OpenAdr;

/// <summary>The state file's content. These names are stored data.</summary>
/// <param name="Source">The server and the programme that the rest is of.</param>
internal sealed record StoredVen(int Format, string Source, KnownProgram? Program, Course Course, Tally[] Tallies, DoneReport[] Done);

/// <summary>All that the client's tasks share. With a data folder it outlives a restart, in one file that is replaced whole.</summary>
internal sealed class VenMemory : IDisposable
{
    public const string FileName = "openadr-state.json";

    private const int CurrentFormat = 1;

    private readonly Lock gate = new();
    private readonly VenSettings settings;
    private readonly Trouble trouble;
    private readonly string? path;
    private readonly FileStream? folderLock;
    private volatile Timeline? timeline;
    private Course course;

    /// <exception cref="InputException">The folder is in use or cannot be written, or its file is damaged.</exception>
    public VenMemory(VenSettings settings, Action<string> warn)
    {
        this.settings = settings;
        trouble = new Trouble("disk", warn, () => { });
        path = settings.DataFolder is { } folder ? Path.GetFullPath(Path.Combine(folder, FileName)) : null;
        folderLock = settings.DataFolder is null ? null : DataFolder.Lock(settings.DataFolder, "openadr.lock", "OpenADR client");
        try
        {
            var stored = File.Exists(path) ? Read(path) : null;
            course = stored?.Course ?? new Course();
            stored = stored?.Source == Source ? stored : null;
            Program = stored?.Program;
            timeline = Program?.TimelineFor(settings);
            Reports = new ReportBook(stored?.Tallies ?? [], stored?.Done ?? []);
        }
        catch
        {
            folderLock?.Dispose();
            throw;
        }
    }

    public KnownProgram? Program { get; private set; }

    /// <summary>Null until the server has once been read.</summary>
    public Timeline? Timeline => timeline;

    public ReportBook Reports { get; }

    public Course Course
    {
        get => course;
        set
        {
            if (value != course)
            {
                course = value;
                Save();
            }
        }
    }

    private string Source => $"{settings.Vtn} {settings.Program}";

    public void Take(KnownProgram program)
    {
        Program = program;
        timeline = program.TimelineFor(settings);
        Reports.KeepOnly(program.Events.Select(known => known.Id).ToHashSet());
        Save();
    }

    /// <summary>A disk that fails is named, and the events are followed all the same.</summary>
    public void Save()
    {
        lock (gate)
        {
            try
            {
                if (path is not null && Reports.ToStored() is var (tallies, done))
                {
                    var stored = new StoredVen(CurrentFormat, Source, Program, course, tallies, done);
                    DurableFile.Replace(path, stream => JsonSerializer.Serialize(stream, stored, StoredVenJson.Default.StoredVen));
                }

                trouble.End();
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                trouble.Note(error.Message);
            }
        }
    }

    public void Dispose() => folderLock?.Dispose();

    private static StoredVen Read(string path)
    {
        var fault = "is damaged";
        try
        {
            var bytes = File.ReadAllBytes(path);
            var stored = JsonSerializer.Deserialize(bytes, StoredVenJson.Default.JsonElement);
            if (PeerJson.Field(stored, "format").WholeNumber() is > CurrentFormat and var format)
            {
                fault = $"has format {format}, which needs a newer version of NNNMesh";
            }
            else if (stored.Deserialize(StoredVenJson.Default.StoredVen) is { Format: CurrentFormat, Course.Goal: not null } state
                && !state.Tallies.Concat<object>(state.Done).Concat(state.Program?.Events ?? []).Contains(null))
            {
                return state;
            }
        }
        catch (Exception error) when (error is JsonException or IOException or UnauthorizedAccessException)
        {
            fault = error is JsonException ? fault : $"cannot be read: {error.Message.TrimEnd('.')}";
        }

        throw new InputException($"{SafeText.ForTerminal(path)} {fault}. It was left as it is. Move it away to start afresh.");
    }
}

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true)]
[JsonSerializable(typeof(StoredVen))]
[JsonSerializable(typeof(JsonElement))]
internal sealed partial class StoredVenJson : JsonSerializerContext;
