using Grpc.Core;
using Microsoft.Extensions.Logging;
using NNNMesh.Agent.Running;
using NNNMesh.Core.Input;
using NNNMesh.Core.Mesh.Messages;
using NNNMesh.Hosting;
using Wire = NNNMesh.Protos.Mesh.V1;

namespace NNNMesh.Agent.Streams;

/// <summary>The calling end of a link. It calls one peer, and calls again whenever the stream ends, until it is disposed of.</summary>
internal sealed class PeerCaller : IAsyncDisposable
{
    /// <summary>A peer that restarts, or that the dispatcher is about to drop, fails a few times without being worth a warning.</summary>
    private const int FailuresToWarn = 6;

    private readonly CancellationTokenSource stop = new();
    private readonly Wire.LinkMessage greeting;
    private readonly Peer peer;
    private readonly PeerLinks links;
    private readonly ChannelFactory channels;
    private readonly Mailbox mailbox;
    private readonly ILogger logger;
    private readonly Task running;
    private int failures;

    public PeerCaller(string ownName, Peer peer, PeerLinks links, ChannelFactory channels, Mailbox mailbox, ILogger logger)
    {
        (this.peer, this.links, this.channels, this.mailbox, this.logger) = (peer, links, channels, mailbox, logger);
        greeting = new() { Greeting = new() { From = ownName, To = peer.Name } };
        running = Task.Run(() => RunAsync(stop.Token));
    }

    public async ValueTask DisposeAsync()
    {
        await stop.CancelAsync();
        await running;
        stop.Dispose();
    }

    private async Task RunAsync(CancellationToken stopping)
    {
        while (true)
        {
            var reason = await CallAsync(stopping);
            logger.LinkEnded(peer.Name, reason);
            await Task.Delay(Backoff.After(++failures), stopping).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            if (stopping.IsCancellationRequested)
            {
                return;
            }

            AgentMetrics.CountReconnects("peer");
            if (failures == FailuresToWarn)
            {
                logger.NoPeer(peer.Name, peer.Address, reason);
            }
        }
    }

    private async Task<string> CallAsync(CancellationToken stopping)
    {
        var link = new PeerLink(peer.Name);
        try
        {
            var address = ServiceAddress.Parse(peer.Address, Uri.UriSchemeHttp) ?? throw new InputException("That is not an address.");
            using var channel = channels.Create(address, Role.Agent, peer.Name);
            using var call = new Wire.LinkService.LinkServiceClient(channel).Link(cancellationToken: CancellationToken.None);
            link.Send(greeting);
            return await link.RunAsync(() => ReadAsync(link, call.ResponseStream, stopping), call.RequestStream.WriteAsync, call.Dispose, stopping);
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

    private async Task ReadAsync(PeerLink link, IAsyncStreamReader<Wire.LinkMessage> messages, CancellationToken stopping)
    {
        if (await messages.MoveNext(CancellationToken.None).WaitAsync(PeerLink.GreetingTimeout, stopping)
            && messages.Current.Greeting?.From == peer.Name
            && await mailbox.AskAsync((node, now) => !stopping.IsCancellationRequested && links.TryOpen(link, node, now)))
        {
            failures = 0;
            await link.ReadAsync(messages, mailbox);
        }
    }
}
