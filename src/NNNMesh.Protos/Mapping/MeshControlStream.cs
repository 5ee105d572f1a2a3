using System.Runtime.CompilerServices;
using Google.Protobuf;
using Grpc.Core;
using NNNMesh.Core.Input;
using NNNMesh.Core.Mesh.Messages;
using Wire = NNNMesh.Protos.Mesh.V1;

namespace NNNMesh.Protos.Mapping;

/// <summary>Both ends of the control stream, in Core's records. A message that grows with the fleet travels in fragments.</summary>
internal static class MeshControlStream
{
    /// <summary>Well under gRPC's limit of 4 MB, and off the large-object heap.</summary>
    private const int FragmentBytes = 64 * 1024;

    /// <summary>Room for the hello of an agent with some millions of devices.</summary>
    private const int MaxMessageBytes = 256 << 20;

    public static Task WriteReportAsync(this IAsyncStreamWriter<Wire.JoinRequest> stream, Report report, CancellationToken cancellation = default) =>
        WriteAsync(stream, report.ToWire(), fragment => new() { Fragment = fragment }, cancellation);

    public static Task WriteOrderAsync(this IAsyncStreamWriter<Wire.JoinResponse> stream, Order order, string traceParent, CancellationToken cancellation = default)
    {
        var wire = order.ToWire();
        wire.TraceParent = traceParent;
        return WriteAsync(stream, wire, fragment => new() { Fragment = fragment }, cancellation);
    }

    public static IAsyncEnumerable<Report> ReadReportsAsync(this IAsyncStreamReader<Wire.JoinRequest> stream, CancellationToken cancellation = default) =>
        ReadAsync(stream, Wire.JoinRequest.Parser, wire => wire.Fragment, wire => wire.ToCore(), cancellation);

    public static IAsyncEnumerable<TracedOrder> ReadOrdersAsync(this IAsyncStreamReader<Wire.JoinResponse> stream, CancellationToken cancellation = default) =>
        ReadAsync(stream, Wire.JoinResponse.Parser, wire => wire.Fragment, wire => wire.ToCore() is { } order ? new TracedOrder(order, wire.TraceParent) : null, cancellation);

    private static Task WriteAsync<T>(IAsyncStreamWriter<T> stream, T message, Func<Wire.Fragment, T> wrap, CancellationToken cancellation)
        where T : IMessage<T> =>
        message.CalculateSize() <= FragmentBytes ? stream.WriteAsync(message, cancellation) : WriteFragmentsAsync(stream, message.ToByteArray(), wrap, cancellation);

    private static async Task WriteFragmentsAsync<T>(IAsyncStreamWriter<T> stream, ReadOnlyMemory<byte> rest, Func<Wire.Fragment, T> wrap, CancellationToken cancellation)
    {
        while (!rest.IsEmpty)
        {
            var piece = rest[..Math.Min(FragmentBytes, rest.Length)];
            rest = rest[piece.Length..];
            await stream.WriteAsync(wrap(new Wire.Fragment { Data = UnsafeByteOperations.UnsafeWrap(piece), Last = rest.IsEmpty }), cancellation);
        }
    }

    private static async IAsyncEnumerable<TCore> ReadAsync<TWire, TCore>(
        IAsyncStreamReader<TWire> stream, MessageParser<TWire> parser, Func<TWire, Wire.Fragment?> fragmentOf, Func<TWire, TCore?> toCore,
        [EnumeratorCancellation] CancellationToken cancellation)
        where TWire : IMessage<TWire>
        where TCore : class
    {
        MemoryStream? pieces = null;
        while (await stream.MoveNext(cancellation))
        {
            var message = stream.Current;
            if (fragmentOf(message) is { } fragment)
            {
                Append(pieces ??= new MemoryStream(), fragment);
                if (!fragment.Last)
                {
                    continue;
                }

                (message, pieces) = (Parse(parser, pieces), null);
            }

            if (toCore(message) is { } known)
            {
                yield return known;
            }
        }
    }

    private static void Append(MemoryStream pieces, Wire.Fragment fragment)
    {
        if (pieces.Length + fragment.Data.Length > MaxMessageBytes)
        {
            throw new InputException($"A message on the control stream is larger than {MaxMessageBytes >> 20} MB. Spread the devices over more agents.", "fragment");
        }

        fragment.Data.WriteTo(pieces);
    }

    private static T Parse<T>(MessageParser<T> parser, MemoryStream pieces)
        where T : IMessage<T>
    {
        try
        {
            return parser.ParseFrom(pieces.GetBuffer(), 0, (int)pieces.Length);
        }
        catch (InvalidProtocolBufferException error)
        {
            throw new InputException($"The fragments do not make a message. {error.Message}", "fragment");
        }
    }
}

/// <summary>An order, with the traceparent of its dispatch or empty text.</summary>
internal sealed record TracedOrder(Order Order, string TraceParent);
