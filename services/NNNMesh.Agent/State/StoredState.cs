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
    long Term = 0,
    long? SavedAtMs = null,
    StoredGrant? Grant = null,
    [property: JsonPropertyName("ranMinutes"), JsonConverter(typeof(RunningTimesColumn))] IEnumerable<float>? RanSeconds = null,
    StoredNeeds? Needs = null,
    StoredHolds? Holds = null,
    ulong? Journal = null)
{
    public const int WholeFormat = 1;

    /// <summary>The same with a journal, which a program that knows only the first format would miss.</summary>
    public const int JournalledFormat = 2;

    private const long MaxTimeMs = 1L << 60;

    [JsonIgnore]
    public bool IsSound =>
        LeaseMs is > 0 and < MaxTimeMs
        && StaggerMs is >= 0 and < MaxTimeMs
        && IsTime(SavedAtMs)
        && Grant is null or { IsSound: true }
        && Needs is null or { IsSound: true }
        && Holds is null or { IsSound: true }
        && (RanSeconds is null || (RanSeconds.Count() == Devices.Count() && RanSeconds.All(IsRunningTime)))
        && Devices.All(IsSoundDevice);

    public static StoredState Of(AgentMemory memory, IReadOnlyDictionary<string, Amendment> amendments) => new(
        WholeFormat, memory.LastDispatchId, memory.UnderCommand, memory.Releasing, memory.LeaseMs, memory.StaggerMs,
        memory.Devices.Select(device => StoredDevice.Of(device, amendments.GetValueOrDefault(device.Id))),
        memory.Term.HistoryId, memory.Term.Number, memory.SavedAtMs,
        memory.Grant is { } grant ? StoredGrant.Of(grant) : null,
        memory.RanSeconds,
        memory.Needs is { } needs ? StoredNeeds.Of(needs) : null,
        memory.Holds is { } holds ? StoredHolds.Of(holds) : null);

    /// <param name="number">Null for a state that stands alone.</param>
    public StoredState InJournal(ulong? number) => number is null ? this : this with { Format = JournalledFormat, Journal = number };

    public AgentMemory ToMemory()
    {
        DeviceMemory[] devices = [.. Devices.Select(device => device.ToMemory())];
        return new(devices, LastDispatchId, UnderCommand, Releasing, LeaseMs, StaggerMs)
        {
            Term = new Term(HistoryId, Term),
            SavedAtMs = SavedAtMs,
            Grant = Grant?.ToMemory(),
            RanSeconds = RanSeconds,
            Needs = Needs?.ToMemory(),
            Holds = Holds?.ToMemory(),
        };
    }

    public static bool IsTime(long? timeMs) => (timeMs ?? 0) is > -MaxTimeMs and < MaxTimeMs;

    private static bool IsRunningTime(float seconds) => seconds is >= 0 and <= float.MaxValue;

    private static bool IsSoundDevice(StoredDevice device) =>
        device.Id is not null
        && IsTime(device.SwitchedAtMs)
        && Enum.IsDefined(device.Override ?? DeviceMode.Auto)
        && Enum.IsDefined(device.Order ?? StandingOrder.None)
        && Limits.PowerFault(device.PowerKw?.Value ?? 0) is null
        && Limits.FigureFault(device.Cost?.Value ?? 0) is null
        && device.Relay?.Fault is null or RelayFault.Tripped or RelayFault.Welded
        && IsTime(device.Relay?.ButtonEndsAtMs)
        && Enum.IsDefined(device.Relay?.Car ?? CarState.Absent)
        && device.Relay?.DrawKw is null or > 0
        && Limits.PowerFault(device.Relay?.DrawKw ?? 0) is null;
}

/// <summary>Times are in ms since 1970.</summary>
[method: JsonConstructor]
internal readonly record struct StoredDevice(
    string Id,
    bool On,
    long? SwitchedAtMs = null,
    DeviceMode? Override = null,
    long? OverrideEndsAtMs = null,
    bool? Unavailable = null,
    AmendedFigure? PowerKw = null,
    AmendedFigure? Cost = null,
    StandingOrder? Order = null,
    StoredRelay? Relay = null)
{
    public static StoredDevice Of(DeviceMemory device, Amendment amendment) => new(
        device.Id,
        device.IsOn,
        device.SwitchedAtMs,
        device.Override,
        device.OverrideEndsAtMs,
        device.Unavailable ? true : null,
        amendment.PowerKw,
        amendment.Cost,
        device.Order,
        device.Relay is { } relay ? StoredRelay.Of(relay) : null);

    public DeviceMemory ToMemory() =>
        new(Id, On, SwitchedAtMs, Override, OverrideEndsAtMs, Unavailable ?? false) { Order = Order, Relay = Relay?.ToMemory() };
}

internal sealed record StoredRelay(
    double ListedKw,
    double? DrawKw = null,
    RelayFault? Fault = null,
    bool? ButtonOn = null,
    long? ButtonEndsAtMs = null,
    bool? Moving = null,
    CarState? Car = null)
{
    public static StoredRelay Of(RelayMemory relay) => new(
        relay.ListedKw,
        relay.DrawKw,
        relay.HeldFault == RelayFault.None ? null : relay.HeldFault,
        relay.Button?.IsOn,
        relay.Button?.EndsAtMs,
        relay.IsMoving ? true : null,
        relay.Car == CarState.Absent ? null : relay.Car);

    public RelayMemory ToMemory()
    {
        var button = ButtonOn is { } isOn && ButtonEndsAtMs is { } endsAtMs ? new ButtonPress(isOn, endsAtMs) : null;
        return new RelayMemory(Fault ?? RelayFault.None, button, DrawKw, ListedKw)
        {
            IsMoving = Moving ?? false,
            Car = Car ?? CarState.Absent,
        };
    }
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
[JsonSerializable(typeof(StoredRelay))]
[JsonSerializable(typeof(StoredGrant))]
[JsonSerializable(typeof(StoredNeeds))]
[JsonSerializable(typeof(StoredHolds))]
internal sealed partial class StoredStateJson : JsonSerializerContext;
