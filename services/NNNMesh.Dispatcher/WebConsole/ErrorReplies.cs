using Grpc.Core;
using Microsoft.AspNetCore.Http;
using NNNMesh.Core.Input;

namespace NNNMesh.Dispatcher.WebConsole;

/// <summary>Turns what the operations throw into an HTTP status and a sentence that the page can show.</summary>
internal static class ErrorReplies
{
    public static async Task InvokeAsync(HttpContext context, RequestDelegate next)
    {
        try
        {
            await next(context);
        }
        catch (Exception error) when (!context.Response.HasStarted && ReplyTo(error) is { } reply)
        {
            await reply.ExecuteAsync(context);
        }
    }

    public static IResult Of(int status, string error) => Results.Json(new { error }, statusCode: status);

    private static IResult? ReplyTo(Exception error) => error switch
    {
        InputException => Of(StatusCodes.Status400BadRequest, error.Message),
        BadHttpRequestException bad => Of(bad.StatusCode, bad.Message),
        RpcException rpc => Of(StatusOf(rpc.StatusCode), rpc.Status.Detail),
        OperationCanceledException => Of(StatusCodes.Status503ServiceUnavailable, "The dispatcher is shutting down."),
        _ => null,
    };

    private static int StatusOf(StatusCode code) => code switch
    {
        StatusCode.InvalidArgument => StatusCodes.Status400BadRequest,
        StatusCode.Unauthenticated => StatusCodes.Status401Unauthorized,
        StatusCode.PermissionDenied => StatusCodes.Status403Forbidden,
        StatusCode.NotFound => StatusCodes.Status404NotFound,
        StatusCode.AlreadyExists or StatusCode.FailedPrecondition or StatusCode.Aborted => StatusCodes.Status409Conflict,
        _ => StatusCodes.Status503ServiceUnavailable,
    };
}
