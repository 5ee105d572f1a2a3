using Grpc.Core;
using Microsoft.Extensions.Logging;
using NNNMesh.Agent.Running;
using NNNMesh.Client.Transport;
using NNNMesh.Core.Input;
using NNNMesh.Core.Mesh.Messages;
using NNNMesh.Hosting.Settings;
using Wire = NNNMesh.Protos.Mesh.V1;

namespace NNNMesh.Agent.Streams;

/// <summary>The calling end of a link.</summary>
internal sealed class PeerCaller(string ownName, Peer peer, PeerLinks links, ChannelFactory channels, Mailbox mailbox, ILogger logger)
{
    /// <summary>A peer that restarts, or that the dispatcher is about to drop, fails a few times.</summary>
    private const int QuietFailures = 5;

    public Redialler Start() =>
        new Redialler("peer", QuietFailures, reason => logger.NoPeer(peer.Name, peer.Address, reason)).Start(CallAsync);

    private async Task<string> CallAsync(Redialler redialler, CancellationToken stopping)
    {
        var link = new PeerLink(peer.Name);
        try
        {
            var address = ServiceAddress.Parse(peer.Address, Uri.UriSchemeHttp) ?? throw new InputException("That is not an address.");
            using var channel = channels.Create(address, Role.Agent, peer.Name);
            using var call = new Wire.LinkService.LinkServiceClient(channel).Link(cancellationToken: CancellationToken.None);
            link.Send(new() { Greeting = new() { From = ownName, To = peer.Name } });
            return await link.RunAsync(
                () => ReadAsync(link, call.ResponseStream, redialler, stopping),
                call.RequestStream.WriteAsync,
                call.Dispose,
                stopping);
        }
        catch (InputException error)
        {
            return error.Message;
        }
        finally
        {
            await mailbox.PostAsync((node, now) => links.Remove(link, node, now));
        }
    }

    private async Task ReadAsync(
        PeerLink link, IAsyncStreamReader<Wire.LinkMessage> messages, Redialler redialler, CancellationToken stopping)
    {
        if (await messages.MoveNext(CancellationToken.None).WaitAsync(PeerLink.GreetingTimeout, stopping)
            && messages.Current.Greeting?.From == peer.Name
            && await mailbox.AskAsync((node, now) => !stopping.IsCancellationRequested && links.TryOpen(link, node, now)))
        {
            redialler.Succeed();
            await link.ReadAsync(messages, mailbox);
        }
    }
}
