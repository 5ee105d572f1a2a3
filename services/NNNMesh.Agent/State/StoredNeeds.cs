using System.Text.Json.Serialization;
using NNNMesh.Core.Mesh.Needs;
using NNNMesh.Core.Needs;

namespace NNNMesh.Agent.State;

/// <summary>The needs' progress, and the needs that orders have set. Times are the calendar's, in ms since 1970.</summary>
internal sealed record StoredNeeds(
    long AtMs,
    [property: JsonConverter(typeof(ProgressColumn))] IEnumerable<NeedProgress> Progress,
    IReadOnlyList<StoredNeed> Asked)
{
    [JsonIgnore]
    public bool IsSound =>
        IsTime(AtMs)
        && Progress.All(progress => IsTime(progress.ByMs) && IsAmount(progress.Done))
        && Asked.All(IsSoundNeed);

    public static StoredNeeds Of(NeedMemory memory) =>
        new(memory.AtUnixMs, memory.Progress, [.. memory.Asked.Select(StoredNeed.Of)]);

    public NeedMemory ToMemory() => new(AtMs, Progress, [.. Asked.Select(need => need.ToMemory())]);

    private static bool IsTime(long timeMs) => timeMs is > -Need.LatestMs and < Need.LatestMs;

    private static bool IsAmount(double amount) => amount is >= 0 and <= double.MaxValue;

    private static bool IsSoundNeed(StoredNeed? need) =>
        need is not null
        && IsTime(need.FromMs)
        && IsTime(need.ByMs)
        && IsAmount(need.Amount)
        && Enum.IsDefined(need.Unit)
        && Enum.IsDefined(need.Kind);
}

/// <param name="DailyIn">The time zone of a daily need, whose times count from local midnight.</param>
internal sealed record StoredNeed(
    string Id,
    long FromMs,
    long ByMs,
    double Amount,
    NeedUnit Unit,
    NeedKind Kind,
    string? DailyIn = null,
    bool? Default = null)
{
    public static StoredNeed Of(AskedNeed asked)
    {
        var need = asked.Need;
        var zone = need.IsDaily ? asked.Zone : null;
        return new(need.DeviceId, need.FromMs, need.ByMs, need.Amount, need.Unit, need.Kind, zone, asked.IsDefault ? true : null);
    }

    public AskedNeed ToMemory()
    {
        var need = new Need(Id, FromMs, ByMs, Amount) { Unit = Unit, Kind = Kind, IsDaily = DailyIn is not null };
        return new AskedNeed(need, DailyIn ?? UtcZone.Instance.Id) { IsDefault = Default ?? false };
    }
}
