using Grpc.Core;
using Microsoft.Extensions.Logging;
using NNNMesh.Agent.Running;
using NNNMesh.Agent.Streams.Carrying;
using NNNMesh.Core.Input;
using NNNMesh.Core.Mesh.Agents;
using NNNMesh.Files.Text;
using NNNMesh.Hosting.Settings;
using NNNMesh.Protos.Mesh.V1;

namespace NNNMesh.Agent.Streams;

/// <summary>A stream that a peer has opened.</summary>
/// <param name="LinkOf">Makes the link to the agent that the greeting names, or throws if the caller is not that agent.</param>
internal sealed record IncomingCall(
    IAsyncStreamReader<LinkMessage> Messages, Func<LinkMessage, Task> Write, Action Abort, Func<string, PeerLink> LinkOf);

/// <summary>The answering end of a link, on any route.</summary>
internal sealed class PeerAnswerer(AgentOptions options, HostSettings host, PeerLinks links, Mailbox mailbox, ILogger logger)
{
    /// <summary>A caller may have heard of the new graph before this agent has.</summary>
    private static readonly TimeSpan AssignmentWait = TimeSpan.FromSeconds(2);

    /// <summary>Lasts as long as the stream. A refusal is an <see cref="RpcException"/> or an <see cref="InputException"/>.</summary>
    public async Task AnswerAsync(IncomingCall call, CancellationToken cancellation)
    {
        if (await ReadFirstAsync(call.Messages, cancellation) is not { } first)
        {
            return;
        }

        var greeting = first.Greeting ?? throw new InputException("A link must start with a greeting.", "greeting");
        var link = call.LinkOf(greeting.From);
        if (greeting.To != options.Name)
        {
            var mistake = $"This is the agent {SafeText.Quote(options.Name)}, not {SafeText.Quote(greeting.To)}.";
            throw new RpcException(new Status(StatusCode.FailedPrecondition, mistake));
        }

        link.Send(new LinkMessage { Greeting = new() { From = options.Name, To = link.Peer } });
        try
        {
            await OpenAsync(link, cancellation);
            var reason = await link.RunAsync(() => link.ReadAsync(call.Messages, mailbox), call.Write, call.Abort, cancellation);
            logger.LinkEnded(link.Peer, reason);
        }
        finally
        {
            await mailbox.PostAsync((node, now) => links.Remove(link, node, now));
        }
    }

    /// <summary>The peer is the one that the tunnel's own handshake proves, whatever the dispatcher or the greeting says.</summary>
    public async Task AnswerAsync(Tunnel tunnel)
    {
        try
        {
            await using var messages = await TunnelMessages.OpenAsync(tunnel, host.Credentials, isCaller: false, CancellationToken.None);
            var link = new PeerLink(tunnel.Peer, LinkRoute.Carried);
            await AnswerAsync(new IncomingCall(messages, messages.WriteAsync, tunnel.Close, _ => link), CancellationToken.None);
        }
        catch (Exception error) when (error is IOException or RpcException or InputException or OperationCanceledException)
        {
            logger.LinkEnded(tunnel.Peer, error.Message);
        }
        finally
        {
            tunnel.Close();
        }
    }

    /// <summary>Null when the caller hangs up, or says nothing in time.</summary>
    private static async Task<LinkMessage?> ReadFirstAsync(IAsyncStreamReader<LinkMessage> messages, CancellationToken cancellation)
    {
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        patience.CancelAfter(PeerLink.GreetingTimeout);
        try
        {
            return await messages.MoveNext(patience.Token) ? messages.Current : null;
        }
        catch (Exception error) when (error is IOException or OperationCanceledException or InvalidOperationException)
        {
            return null;
        }
    }

    private async Task OpenAsync(PeerLink link, CancellationToken cancellation)
    {
        var timeout = Task.Delay(AssignmentWait, cancellation);
        while (!timeout.IsCompleted)
        {
            var (isOpen, isAssigned, reassigned) = await mailbox.AskAsync(
                (node, now) => (links.TryOpen(link, node, now), links.IsAssigned(link.Peer), links.Reassigned));
            if (isOpen)
            {
                return;
            }

            if (isAssigned)
            {
                break;
            }

            await Task.WhenAny(reassigned, timeout);
        }

        throw new RpcException(new Status(
            StatusCode.PermissionDenied,
            $"The agent {SafeText.Quote(options.Name)} expects no call from {SafeText.Quote(link.Peer)}: "
            + "the dispatcher has not made them peers, or they have a stream."));
    }
}
