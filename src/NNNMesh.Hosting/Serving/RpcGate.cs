using System.Diagnostics;
using System.Text;
using Grpc.AspNetCore.Server;
using Grpc.Core;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using NNNMesh.Client.Transport;
using NNNMesh.Hosting.Observing;

namespace NNNMesh.Hosting.Serving;

/// <summary>Every request passes here: it keeps gRPC and web pages each to their own port, checks the caller and opens the span.</summary>
internal sealed class RpcGate(IHostApplicationLifetime lifetime, ILogger<RpcGate> logger)
{
    private long nextRefusalLogAt;

    public Task InvokeAsync(HttpContext context, RequestDelegate next)
    {
        var endpoint = context.GetEndpoint();
        var method = endpoint?.Metadata.GetMetadata<GrpcMethodMetadata>()?.Method;
        if (context.Features.Get<RpcConnection>() is not { } connection)
        {
            return method is null ? next(context) : NotFound(context);
        }

        if (endpoint is null || method is null)
        {
            return context.Request.ContentType?.StartsWith("application/grpc", StringComparison.Ordinal) == true
                ? Refuse(context, new Status(StatusCode.Unimplemented, "This service has no such method. Is the address that of another service?"))
                : NotFound(context);
        }

        if (connection.Peer is { } peer && Access.Refusal(peer, endpoint, method) is { } refusal)
        {
            LogRefusal(context, method, refusal);
            return Refuse(context, refusal);
        }

        return IsBackground(method) ? EndWithHostAsync(context, next) : TraceAsync(context, next, method);
    }

    /// <summary>Health, reflection, the mesh's streams and watches. They have no end of their own, and are no part of one dispatch.</summary>
    private static bool IsBackground(IMethod method) =>
        method.ServiceName.StartsWith("grpc.", StringComparison.Ordinal)
        || (method.Type != MethodType.Unary
            && (method.ServiceName.StartsWith("nnnmesh.mesh.", StringComparison.Ordinal) || method.Name.StartsWith("Watch", StringComparison.Ordinal)));

    private static async Task TraceAsync(HttpContext context, RequestDelegate next, IMethod method)
    {
        using var span = Telemetry.StartSpan(method.FullName[1..], context.Request.Headers.TraceParent, ActivityKind.Server);
        span?.SetTag("rpc.system", "grpc").SetTag("rpc.service", method.ServiceName).SetTag("rpc.method", method.Name);
        await next(context);
    }

    private static Task NotFound(HttpContext context)
    {
        context.Response.StatusCode = StatusCodes.Status404NotFound;
        return Task.CompletedTask;
    }

    /// <summary>Only what the protocol requires is escaped, since Node's client leaves escaped punctuation as it is.</summary>
    public static string PercentEncode(string message) =>
        string.Concat(Encoding.UTF8.GetBytes(message).Select(code => code is >= 0x20 and <= 0x7E and not (byte)'%' ? $"{(char)code}" : $"%{code:X2}"));

    public static Task Refuse(HttpContext context, Status status)
    {
        context.Response.ContentType = "application/grpc";
        context.Response.Headers.GrpcStatus = status.StatusCode.ToString("D");
        context.Response.Headers.GrpcMessage = PercentEncode(status.Detail);
        return Task.CompletedTask;
    }

    private async Task EndWithHostAsync(HttpContext context, RequestDelegate next)
    {
        using var either = CancellationTokenSource.CreateLinkedTokenSource(context.RequestAborted, lifetime.ApplicationStopping);
        context.RequestAborted = either.Token;
        await next(context);
    }

    // One line a second at most, so that a refused client cannot fill the log.
    private void LogRefusal(HttpContext context, IMethod method, Status refusal)
    {
        var now = Environment.TickCount64;
        if (now >= Volatile.Read(ref nextRefusalLogAt))
        {
            Volatile.Write(ref nextRefusalLogAt, now + 1000);
            logger.Refused(method.FullName, context.Connection.RemoteIpAddress, refusal.Detail);
        }
    }
}
