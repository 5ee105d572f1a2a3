using System.Security.Cryptography.X509Certificates;
using MQTTnet;
using MQTTnet.Formatter;

namespace NNNMesh.Agent.Relays.Mqtt;

/// <summary>Opens a clean session with the broker.</summary>
internal static class BrokerClient
{
    private const int TopicsPerSubscription = 100;

    private static readonly TimeSpan ConnectTimeout = TimeSpan.FromSeconds(10);

    /// <exception cref="IOException">The broker refuses the connection or a topic.</exception>
    public static async Task ConnectAndSubscribeAsync(
        this IMqttClient client, MqttSettings settings, string[] topics, CancellationToken cancellation)
    {
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        patience.CancelAfter(ConnectTimeout);
        var answer = (await client.ConnectAsync(OptionsOf(settings), patience.Token)).ResultCode;
        if (answer != MqttClientConnectResultCode.Success)
        {
            throw new IOException($"It refuses the connection ({answer}). Check the user name and the password.");
        }

        foreach (var some in topics.Chunk(TopicsPerSubscription))
        {
            var filters = some.Select(topic => new MqttTopicFilterBuilder().WithTopic(topic).Build());
            var result = await client.SubscribeAsync(new MqttClientSubscribeOptions { TopicFilters = [.. filters] }, cancellation);
            if (result.Items.FirstOrDefault(item => item.ResultCode > MqttClientSubscribeResultCode.GrantedQoS2) is { } refused)
            {
                throw new IOException($"It refuses a subscription to {refused.TopicFilter.Topic}.");
            }
        }
    }

    private static MqttClientOptions OptionsOf(MqttSettings settings)
    {
        var options = new MqttClientOptionsBuilder()
            .WithTcpServer(settings.Url.IdnHost, settings.Port)
            .WithProtocolVersion(MqttProtocolVersion.V311)
            .WithClientId($"nnnmesh{Random.Shared.NextInt64():x16}")
            .WithCleanSession()
            .WithKeepAlivePeriod(TimeSpan.FromSeconds(5))
            .WithTimeout(ConnectTimeout);
        if (settings.User is { } user)
        {
            options.WithCredentials(user, settings.Password);
        }

        if (settings.UsesTls)
        {
            options.WithTlsOptions(new MqttClientTlsOptions
            {
                UseTls = true,
                TargetHost = settings.Url.IdnHost,
                TrustChain = settings.Authorities,
                RevocationMode = X509RevocationMode.NoCheck,
                IgnoreCertificateRevocationErrors = true,
            });
        }

        return options.Build();
    }
}
