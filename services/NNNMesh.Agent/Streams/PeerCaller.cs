using Grpc.Core;
using NNNMesh.Agent.Running;
using NNNMesh.Agent.Streams.Carrying;
using NNNMesh.Client.Transport;
using NNNMesh.Core.Input;
using NNNMesh.Hosting.Settings;
using NNNMesh.Protos.Mesh.V1;

namespace NNNMesh.Agent.Streams;

/// <summary>The calling end of a link, on any route.</summary>
internal sealed class PeerCaller(AgentOptions options, HostSettings host, ChannelFactory channels, Carrier carrier, Mailbox mailbox)
{
    /// <summary>Lasts as long as the stream, and returns why that ended or never began.</summary>
    /// <param name="tryOpen">Called once the peer has answered.</param>
    public async Task<string> CallAsync(PeerLink link, string address, Func<Task<bool>> tryOpen, CancellationToken stopping)
    {
        link.Send(new() { Greeting = new() { From = options.Name, To = link.Peer } });
        try
        {
            return await (link.IsCarried ? TunnelAsync() : DialAsync());
        }
        catch (Exception error) when (error is InputException or IOException or OperationCanceledException)
        {
            return error.Message;
        }

        async Task<string> DialAsync()
        {
            var parsed = ServiceAddress.Parse(address, Uri.UriSchemeHttp) ?? throw new InputException("That is not an address.");
            using var channel = channels.Create(parsed, Role.Agent, link.Peer);
            using var call = new LinkService.LinkServiceClient(channel).Link(cancellationToken: CancellationToken.None);
            return await link.RunAsync(() => ReadAsync(call.ResponseStream), call.RequestStream.WriteAsync, call.Dispose, stopping);
        }

        async Task<string> TunnelAsync()
        {
            await using var tunnel = carrier.Call(link.Peer);
            await using var messages = await TunnelMessages.OpenAsync(tunnel, host.Credentials, isCaller: true, stopping);
            return await link.RunAsync(() => ReadAsync(messages), messages.WriteAsync, tunnel.Close, stopping);
        }

        async Task ReadAsync(IAsyncStreamReader<LinkMessage> messages)
        {
            if (await messages.MoveNext(CancellationToken.None).WaitAsync(PeerLink.GreetingTimeout, stopping)
                && messages.Current.Greeting?.From == link.Peer
                && await tryOpen())
            {
                await link.ReadAsync(messages, mailbox);
            }
        }
    }
}
