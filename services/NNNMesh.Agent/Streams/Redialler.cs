using NNNMesh.Client.Transport;

namespace NNNMesh.Agent.Streams;

/// <summary>Holds a connection, and makes it again after a short wait whenever it ends, until it is disposed of.</summary>
/// <param name="to">The kind of service at the other end, for the metrics.</param>
/// <param name="warn">Hears each new reason once.</param>
internal sealed class Redialler(string to, Action<string> warn) : IAsyncDisposable
{
    private readonly CancellationTokenSource stop = new();
    private Task running = Task.CompletedTask;
    private string? warnedReason;
    private int failures;

    /// <param name="connect">Lasts as long as one connection, and returns why it ended.</param>
    public Redialler Start(Func<Redialler, CancellationToken, Task<string>> connect)
    {
        running = Task.Run(() => RunAsync(connect, stop.Token));
        return this;
    }

    /// <summary>The other end has taken the connection.</summary>
    public void Succeed()
    {
        failures = 0;
        warnedReason = null;
    }

    public async ValueTask DisposeAsync()
    {
        await stop.CancelAsync();
        await running;
        stop.Dispose();
    }

    private async Task RunAsync(Func<Redialler, CancellationToken, Task<string>> connect, CancellationToken stopping)
    {
        AgentMetrics.CountReconnects(to, 0);
        while (!stopping.IsCancellationRequested && await connect(this, stopping) is var reason && !stopping.IsCancellationRequested)
        {
            failures++;
            if (reason != warnedReason)
            {
                warn(warnedReason = reason);
            }

            AgentMetrics.CountReconnects(to, 1);
            await Task.Delay(Backoff.After(failures), stopping).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }
}
