using NNNMesh.Core.Mesh.Devices;

namespace NNNMesh.Agent.Relays.Mqtt;

internal readonly record struct Publication(string Topic, string Payload);

/// <summary>How to speak to one relay over MQTT. Commands name a state; none toggles.</summary>
internal abstract class RelayProtocol
{
    /// <summary>The topics on which the relay speaks.</summary>
    public abstract IEnumerable<string> Topics { get; }

    /// <summary>Two devices for which this is the same would switch one relay.</summary>
    public abstract string Address { get; }

    /// <summary>Something between the broker and the relay has said that it is down.</summary>
    public virtual bool IsCutOff => false;

    public abstract RelayTraits Traits(RelayTiming timing);

    public abstract IEnumerable<Publication> Write(RelayRequest request);

    /// <summary>Reads a message on one of the <see cref="Topics"/>. One that makes no sense says nothing.</summary>
    /// <param name="retained">
    /// The broker stored it, so it may be of any age. Of a relay that can be asked, only presence counts.
    /// </param>
    public abstract RelayNews Read(string topic, Payload payload, bool retained);

    /// <summary>Online or offline, as a bare word or as the state in a JSON object.</summary>
    protected static bool? Presence(Payload payload) => (payload.Field("state").Text() ?? payload.Text).Choice("online", "offline");
}
