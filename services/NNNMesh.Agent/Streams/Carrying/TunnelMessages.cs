using System.Buffers.Binary;
using Google.Protobuf;
using Grpc.Core;
using NNNMesh.Client.Transport;
using NNNMesh.Protos.Mapping;
using NNNMesh.Protos.Mesh.V1;

namespace NNNMesh.Agent.Streams.Carrying;

/// <summary>A link's messages in a tunnel, under the two agents' own mutual TLS, so that the dispatcher can neither read nor forge them.</summary>
internal sealed class TunnelMessages(Stream stream) : IAsyncStreamReader<LinkMessage>, IAsyncDisposable
{
    private const int LengthBytes = sizeof(int);

    private readonly byte[] length = new byte[LengthBytes];

    public LinkMessage Current { get; private set; } = new();

    /// <param name="credentials">Null on a mesh without certificates, where nothing is secret.</param>
    /// <exception cref="IOException">The other end is not the tunnel's peer.</exception>
    public static async Task<TunnelMessages> OpenAsync(Tunnel tunnel, Credentials? credentials, bool isCaller, CancellationToken cancellation)
    {
        if (credentials is null)
        {
            return new TunnelMessages(tunnel);
        }

        using var patience = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        patience.CancelAfter(PeerLink.GreetingTimeout);
        var tls = new MutualTls(credentials.Current, [Role.Agent], tunnel.Peer);
        return new TunnelMessages(await (isCaller ? tls.CallAsync(tunnel, host: "", patience.Token) : tls.AnswerAsync(tunnel, patience.Token)));
    }

    public async Task<bool> MoveNext(CancellationToken cancellationToken)
    {
        if (await stream.ReadAtLeastAsync(length, LengthBytes, throwOnEndOfStream: false, cancellationToken) < LengthBytes)
        {
            return false;
        }

        var size = BinaryPrimitives.ReadUInt32BigEndian(length);
        var bytes = size <= MeshLinkMapping.MaxMessageBytes ? new byte[size] : throw new IOException("A link's message is too large.");
        await stream.ReadExactlyAsync(bytes, cancellationToken);
        Current = LinkMessage.Parser.ParseFrom(bytes);
        return true;
    }

    public Task WriteAsync(LinkMessage message)
    {
        var bytes = new byte[LengthBytes + message.CalculateSize()];
        BinaryPrimitives.WriteInt32BigEndian(bytes, bytes.Length - LengthBytes);
        message.WriteTo(bytes.AsSpan(LengthBytes));
        return stream.WriteAsync(bytes).AsTask();
    }

    public ValueTask DisposeAsync() => stream.DisposeAsync();
}
