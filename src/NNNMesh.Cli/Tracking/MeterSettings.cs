using NNNMesh.Agent.Relays.Mqtt;
using NNNMesh.Core.Tracking;

namespace NNNMesh.Cli.Tracking;

/// <summary>Where a site's meter speaks, and how to read it.</summary>
internal sealed record MeterSettings(MqttSettings Broker, string Topic, MeterFormat Format, MeterTuning Tuning);
