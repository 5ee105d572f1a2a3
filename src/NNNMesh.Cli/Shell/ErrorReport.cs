using Grpc.Core;
using NNNMesh.Core.Input;
using NNNMesh.Hosting;

namespace NNNMesh.Cli.Shell;

/// <summary>The one place where an exception becomes a message and an exit code.</summary>
internal static class ErrorReport
{
    public static int Print(Exception error)
    {
        var (exitCode, message) = Describe(error);
        Terminal.Error(message);
        if (Environment.GetEnvironmentVariable("NNNMESH_DEBUG") is { Length: > 0 })
        {
            Terminal.Note(error.ToString());
        }

        return exitCode;
    }

    public static (int ExitCode, string Message) Describe(Exception error) => error switch
    {
        AggregateException { InnerException: { } first } => Describe(first),
        InputException => (ExitCode.BadInput, error.Message),
        CommandException failure => (failure.Code, failure.Message),
        RpcException call => Describe(call.Status, call.Reason()),
        OutOfMemoryException => (ExitCode.Failed, "There is not enough memory for this input."),
        IOException or UnauthorizedAccessException or TimeoutException => (ExitCode.Failed, error.Message),
        _ => (ExitCode.Failed, $"{error.Message} ({error.GetType().Name}; set NNNMESH_DEBUG=1 for details.)"),
    };

    private static (int, string) Describe(Status status, string cause)
    {
        return status.StatusCode switch
        {
            StatusCode.InvalidArgument or StatusCode.NotFound or StatusCode.OutOfRange or StatusCode.AlreadyExists => (ExitCode.BadInput, status.Detail),
            StatusCode.Unauthenticated or StatusCode.PermissionDenied => (ExitCode.Unreachable, $"Access is denied: {status.Detail}"),
            StatusCode.DeadlineExceeded => (ExitCode.Unreachable, "The server did not answer in time."),
            StatusCode.Unimplemented => (ExitCode.Unreachable, "The server does not offer this service. Check the port in --server."),

            // A failed TLS handshake arrives as Internal, with the transport's exception attached.
            _ when status.StatusCode == StatusCode.Unavailable || status.DebugException is HttpRequestException or IOException =>
                (ExitCode.Unreachable, $"The server is unreachable, or refused the connection: {cause}"),
            _ => (ExitCode.Failed, status.Detail is { Length: > 0 } ? status.Detail : $"The server answered {status.StatusCode}."),
        };
    }
}
