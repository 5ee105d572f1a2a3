using System.Diagnostics;
using System.Runtime.CompilerServices;
using Grpc.Core;

namespace NNNMesh.Deployment.Tests;

internal static class Wait
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(3);

    /// <summary>Cancelled when the test run is.</summary>
    public static CancellationToken Token => TestContext.Current.CancellationToken;

    public static Task UntilAsync(Func<bool> condition, [CallerArgumentExpression(nameof(condition))] string what = "") =>
        UntilAsync(() => Task.FromResult(condition()), what);

    /// <summary>A server that cannot be reached yet counts as the condition not holding yet.</summary>
    public static async Task UntilAsync(Func<Task<bool>> condition, [CallerArgumentExpression(nameof(condition))] string what = "")
    {
        RpcException? last = null;
        for (var waited = Stopwatch.StartNew(); waited.Elapsed < Patience; await Task.Delay(200, Token))
        {
            try
            {
                if (await condition())
                {
                    return;
                }
            }
            catch (RpcException error) when (error.StatusCode is StatusCode.Unavailable or StatusCode.Internal)
            {
                last = error;
            }
        }

        Assert.Fail($"This never came true: {what} {last?.Status}");
    }
}
