using NNNMesh.Core.Mesh.Devices;

namespace NNNMesh.Agent.Relays.Mqtt;

/// <summary>
/// Any other relay that takes a payload on a topic.
/// It cannot be asked, so the agent goes by what it says unasked, and by the state that it has retained.
/// </summary>
internal sealed class CustomRelay(string name, CustomTopics templates) : RelayProtocol
{
    private readonly string? stateTopic = Fill(templates.State, name);
    private readonly string? powerTopic = Fill(templates.Power, name);
    private readonly string? presenceTopic = Fill(templates.Availability, name);

    public override IEnumerable<string> Topics => new[] { stateTopic, powerTopic, presenceTopic }.OfType<string>();

    /// <summary>The topics that say nothing of whom they are about, so that no two relays can share one.</summary>
    public IEnumerable<string> OwnTopics => new[] { stateTopic, powerTopic }.OfType<string>().Distinct();

    public override string Address { get; } = Fill(templates.Command, name)!;

    public override RelayTraits Traits(RelayTiming timing) => new(timing) { Confirms = stateTopic is not null, Answers = false };

    public override IEnumerable<Publication> Write(RelayRequest request) => request.Action switch
    {
        RelayAction.SwitchOn => [new(Address, templates.On)],
        RelayAction.SwitchOff => [new(Address, templates.Off)],
        _ => [],
    };

    public override RelayNews Read(string topic, Payload payload, bool retained)
    {
        if (topic == stateTopic)
        {
            // Some relays leave their last will on the state's own topic.
            var isOn = payload.Text.Choice(templates.On, templates.Off);
            return isOn is null ? new(IsOnline: Presence(payload)) : new(isOn) { IsAutomatic = retained };
        }

        if (topic == presenceTopic)
        {
            return new(IsOnline: Presence(payload) ?? payload.Text.Choice("true", "false") ?? payload.Text.Choice("1", "0"));
        }

        return retained ? default : new(PowerKw: payload.Field().PowerKw());
    }

    private static string? Fill(string? template, string name) => template?.Replace("{topic}", name, StringComparison.Ordinal);
}
