using System.Text.Json;

namespace NNNMesh.Agent.Relays.Mqtt;

internal readonly record struct Publication(string Topic, string Payload);

/// <summary>What one message says of a relay. Null is what it leaves unsaid.</summary>
internal readonly record struct RelayNews(bool? IsOn = null, double? Watts = null, bool? IsOnline = null);

/// <summary>How to speak to one relay. Commands name a state; none toggles.</summary>
internal abstract record RelayProtocol
{
    /// <summary>The topics on which the relay speaks.</summary>
    public abstract IEnumerable<string> Topics { get; }

    /// <summary>Whether the relay tells its state, so that a command can be confirmed.</summary>
    public virtual bool Confirms => true;

    /// <summary>Whether it answers <see cref="Queries"/>, so that silence means that it is gone.</summary>
    public virtual bool Answers => true;

    public abstract Publication Command(bool isOn);

    /// <summary>Asks for the state and the power, and changes nothing.</summary>
    /// <param name="hasMeter">The relay has told its power before.</param>
    public abstract IEnumerable<Publication> Queries(bool hasMeter);

    /// <summary>Reads a message on one of the <see cref="Topics"/>. One that makes no sense says nothing.</summary>
    public abstract RelayNews Read(string topic, string payload);

    protected static bool? Choice(string? text, string yes, string no) =>
        yes.Equals(text?.Trim(), StringComparison.OrdinalIgnoreCase) ? true : no.Equals(text?.Trim(), StringComparison.OrdinalIgnoreCase) ? false : null;

    /// <summary>The value at a path of property names. Undefined when it is absent, or the payload is not JSON.</summary>
    protected static JsonElement Field(string payload, params ReadOnlySpan<string> path)
    {
        try
        {
            var value = JsonElement.Parse(payload);
            foreach (var name in path)
            {
                value = value.ValueKind == JsonValueKind.Object && value.TryGetProperty(name, out var inner) ? inner : default;
            }

            return value;
        }
        catch (JsonException)
        {
            return default;
        }
    }

    protected static bool? Choice(JsonElement value, string yes, string no) =>
        value.ValueKind == JsonValueKind.Undefined ? null : Choice(value.GetRawText().Trim('"'), yes, no);

    protected static double? Number(JsonElement value) => value.ValueKind == JsonValueKind.Number && value.TryGetDouble(out var number) && double.IsFinite(number) ? number : null;
}
