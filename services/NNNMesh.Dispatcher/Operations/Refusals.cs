using Grpc.Core;
using NNNMesh.Core.Input;
using NNNMesh.Dispatcher.History;
using NNNMesh.Files.Text;

namespace NNNMesh.Dispatcher.Operations;

/// <summary>The ways in which an operation says no.</summary>
internal static class Refusals
{
    public static RpcException Of(StatusCode code, string message) => new(new Status(code, message));

    public static RpcException NotFound(string kind, string name) => Of(StatusCode.NotFound, $"There is no {kind} {SafeText.Quote(name)}.");

    public static RpcException AgentMissing(string deviceId, string agent) => Of(
        StatusCode.FailedPrecondition,
        $"Device {SafeText.Quote(deviceId)} cannot be reached: its agent {SafeText.Quote(agent)} is missing.");

    public static string Required(string text, string field) => text.Length > 0 ? text : throw new InputException($"The {field} is required.", field);

    public static T Known<T>(T value, string field)
        where T : struct, Enum =>
        Enum.IsDefined(value) ? value : throw new InputException($"The {field} number {value} is unknown.", field);

    /// <summary>Reads from the history, and tells the caller when that is damaged or out of reach. A disk that hangs holds no caller.</summary>
    public static async Task<T> ReadAsync<T>(Func<T> query, CancellationToken cancellation)
    {
        try
        {
            return await Task.Run(query, cancellation).WaitAsync(cancellation);
        }
        catch (HistoryException error)
        {
            throw Of(error.IsOutage ? StatusCode.Unavailable : StatusCode.DataLoss, error.Message);
        }
    }
}
