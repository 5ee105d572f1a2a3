using Grpc.Core;
using Microsoft.Extensions.Logging;
using NNNMesh.Agent.Running;
using NNNMesh.Client.Transport;
using NNNMesh.Core.Input;
using NNNMesh.Files.Text;
using NNNMesh.Hosting.Serving;
using NNNMesh.Protos.Mesh.V1;

namespace NNNMesh.Agent.Streams;

/// <summary>The answering end of a link.</summary>
internal sealed class LinkRpc(AgentOptions options, PeerLinks links, Mailbox mailbox, ILogger logger) : LinkService.LinkServiceBase
{
    /// <summary>A caller may have heard of the new graph before this agent has.</summary>
    private static readonly TimeSpan AssignmentWait = TimeSpan.FromSeconds(2);

    public override async Task Link(
        IAsyncStreamReader<LinkMessage> requestStream, IServerStreamWriter<LinkMessage> responseStream, ServerCallContext context)
    {
        if (await ReadFirstAsync(requestStream, context.CancellationToken) is not { } first)
        {
            return;
        }

        var link = new PeerLink(CallerOf(first, context));
        link.Send(new LinkMessage { Greeting = new() { From = options.Name, To = link.Peer } });
        try
        {
            await OpenAsync(link, context.CancellationToken);
            var reason = await link.RunAsync(
                () => link.ReadAsync(requestStream, mailbox),
                responseStream.WriteAsync,
                context.GetHttpContext().Abort,
                context.CancellationToken);
            logger.LinkEnded(link.Peer, reason);
        }
        finally
        {
            await mailbox.PostAsync((node, now) => links.Remove(link, node, now));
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

    private string CallerOf(LinkMessage first, ServerCallContext context)
    {
        var greeting = first.Greeting ?? throw new InputException("A link must start with a greeting.", "greeting");
        context.RequireCaller(Role.Agent, greeting.From);
        return greeting.To == options.Name
            ? greeting.From
            : throw new RpcException(new Status(
                StatusCode.FailedPrecondition,
                $"This is the agent {SafeText.Quote(options.Name)}, not {SafeText.Quote(greeting.To)}."));
    }

    private async Task OpenAsync(PeerLink link, CancellationToken cancellation)
    {
        var timeout = Task.Delay(AssignmentWait, cancellation);
        while (PeerLinks.Calls(link.Peer, options.Name) && !timeout.IsCompleted)
        {
            var (isOpen, reassigned) = await mailbox.AskAsync((node, now) => (links.TryOpen(link, node, now), links.Reassigned));
            if (isOpen)
            {
                return;
            }

            await Task.WhenAny(reassigned, timeout);
        }

        throw new RpcException(new Status(
            StatusCode.PermissionDenied,
            $"The dispatcher has not told {SafeText.Quote(options.Name)} to expect a call from {SafeText.Quote(link.Peer)}."));
    }
}
