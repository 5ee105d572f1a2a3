using Grpc.Core;
using NNNMesh.Client.Transport;
using NNNMesh.Core.Mesh.Agents;
using NNNMesh.Hosting.Serving;
using NNNMesh.Protos.Mesh.V1;

namespace NNNMesh.Agent.Streams;

/// <summary>Takes the calls of peers that dial this agent.</summary>
internal sealed class LinkRpc(AgentOptions options, PeerAnswerer answerer) : LinkService.LinkServiceBase
{
    public override Task Link(
        IAsyncStreamReader<LinkMessage> requestStream, IServerStreamWriter<LinkMessage> responseStream, ServerCallContext context)
    {
        var call = new IncomingCall(requestStream, responseStream.WriteAsync, context.GetHttpContext().Abort, LinkOf);
        return answerer.AnswerAsync(call, context.CancellationToken);

        PeerLink LinkOf(string caller)
        {
            context.RequireCaller(Role.Agent, caller);
            return new PeerLink(caller, PeerRoutes.SortsFirst(caller, options.Name) ? LinkRoute.Forward : LinkRoute.Reverse);
        }
    }
}
