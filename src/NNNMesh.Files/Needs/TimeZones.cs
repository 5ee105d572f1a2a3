using NNNMesh.Core.Input;
using NNNMesh.Core.Needs;
using NNNMesh.Files.Text;

namespace NNNMesh.Files.Needs;

/// <summary>Finds time zones by their IANA names. The zone data is loaded only when one other than UTC is asked for.</summary>
internal static class TimeZones
{
    /// <summary>The system's zone, or UTC where that has no IANA name.</summary>
    public static ITimeZone Local =>
        TimeZoneInfo.Local.Id is "UTC" or "Etc/UTC" ? UtcZone.Instance : NamedZone.OfSystem() ?? UtcZone.Instance;

    /// <summary>Null for an unknown name.</summary>
    public static ITimeZone? Find(string id) => id == UtcZone.Instance.Id ? UtcZone.Instance : NamedZone.Find(id);

    /// <summary>The zone that the user names, in any letter case, or else the system's.</summary>
    /// <exception cref="InputException">There is no such zone.</exception>
    public static ITimeZone Parse(string? nameOrNullForLocal)
    {
        if (string.IsNullOrWhiteSpace(nameOrNullForLocal))
        {
            return Local;
        }

        var name = nameOrNullForLocal.Trim();
        return Find(name) ?? FindInAnyCase(name) ?? throw Refusal(name);
    }

    private static ITimeZone? FindInAnyCase(string name) =>
        NamedZone.Ids.FirstOrDefault(id => id.Equals(name, StringComparison.OrdinalIgnoreCase)) is { } found ? Find(found) : null;

    private static InputException Refusal(string name)
    {
        var city = "/" + name[(name.LastIndexOf('/') + 1)..].Replace(' ', '_');
        var advice = NamedZone.Ids.FirstOrDefault(id => id.EndsWith(city, StringComparison.OrdinalIgnoreCase)) is { } meant
            ? $"Did you mean {meant}?"
            : "Give an IANA name, such as Europe/Berlin, America/Los_Angeles or UTC.";
        return new InputException($"The time zone {SafeText.Quote(name)} is not known. {advice}", "time_zone");
    }
}
