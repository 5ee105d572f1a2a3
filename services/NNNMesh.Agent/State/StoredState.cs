using System.Text.Json.Serialization;
using NNNMesh.Agent.Fleet;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Input;
using NNNMesh.Core.Mesh;
using NNNMesh.Core.Mesh.Devices;

namespace NNNMesh.Agent.State;

/// <summary>The state file's content. These names are stored data, so they stay apart from the state machine's.</summary>
internal sealed record StoredState(
    int Format,
    string LastDispatchId,
    bool UnderCommand,
    bool Releasing,
    long LeaseMs,
    long StaggerMs,
    IEnumerable<StoredDevice> Devices,
    ulong HistoryId = 0,
    long Term = 0)
{
    public const int CurrentFormat = 1;

    private const long MaxTimeMs = 1L << 60;

    [JsonIgnore]
    public bool IsSound => LeaseMs is > 0 and < MaxTimeMs && StaggerMs is >= 0 and < MaxTimeMs && Devices.All(device =>
        device.Id is not null
        && (device.SwitchedAtMs ?? 0) is > -MaxTimeMs and < MaxTimeMs
        && Enum.IsDefined(device.Override ?? DeviceMode.Auto)
        && Limits.PowerFault(device.PowerKw?.Value ?? 0) is null
        && Limits.FigureFault(device.Cost?.Value ?? 0) is null);

    public static StoredState Of(AgentMemory memory, IReadOnlyDictionary<string, Amendment> amendments) => new(
        CurrentFormat, memory.LastDispatchId, memory.UnderCommand, memory.Releasing, memory.LeaseMs, memory.StaggerMs,
        memory.Devices.Select(device => StoredDevice.Of(device, amendments.GetValueOrDefault(device.Id))),
        memory.Term.HistoryId, memory.Term.Number);

    public AgentMemory ToMemory() => new([.. Devices.Select(device => device.ToMemory())], LastDispatchId, UnderCommand, Releasing, LeaseMs, StaggerMs)
    {
        Term = new Term(HistoryId, Term),
    };
}

/// <summary>Times are in ms since 1970.</summary>
[method: JsonConstructor]
internal readonly record struct StoredDevice(
    string Id, bool On, long? SwitchedAtMs = null, DeviceMode? Override = null, long? OverrideEndsAtMs = null, bool? Unavailable = null,
    AmendedFigure? PowerKw = null, AmendedFigure? Cost = null)
{
    public static StoredDevice Of(DeviceMemory device, Amendment amendment) =>
        new(device.Id, device.IsOn, device.SwitchedAtMs, device.Override, device.OverrideEndsAtMs, device.Unavailable ? true : null, amendment.PowerKw, amendment.Cost);

    public DeviceMemory ToMemory() => new(Id, On, SwitchedAtMs, Override, OverrideEndsAtMs, Unavailable ?? false);
}

/// <summary>What every format has.</summary>
internal sealed record StoredFormat(int Format);

[JsonSourceGenerationOptions(
    GenerationMode = JsonSourceGenerationMode.Metadata,
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    UseStringEnumConverter = true,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true)]
[JsonSerializable(typeof(StoredState))]
[JsonSerializable(typeof(StoredFormat))]
internal sealed partial class StoredStateJson : JsonSerializerContext;
