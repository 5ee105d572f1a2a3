using Grpc.Core;
using Microsoft.Extensions.DependencyInjection;
using NNNMesh.Dispatcher.Dispatching;
using NNNMesh.Dispatcher.History;
using NNNMesh.Dispatcher.History.Sqlite;
using NNNMesh.Dispatcher.History.Tables;

namespace NNNMesh.Dispatcher.Leading;

/// <summary>One turn as the leader. Each starts from the history alone, as after a restart, and nothing of it is used again.</summary>
/// <param name="Term">0 without a database.</param>
internal sealed record Turn(long Term, IHistory History, CoordinatorHost Host, CancellationToken Ended);

/// <summary>How the dispatcher stands at one moment.</summary>
/// <param name="Reason">Why it does not lead, when it has no turn.</param>
internal sealed record Standing(Turn? Turn, string Reason)
{
    public TaskCompletionSource Changed { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public RpcException Refusal() => new(new Status(StatusCode.Unavailable, Reason));
}

/// <summary>Whether this dispatcher leads. Without a database it always does. Any thread may read it, and one changes it.</summary>
internal sealed class Leadership : IDisposable
{
    private readonly IServiceProvider services;
    private volatile Standing standing = new(Turn: null, "This dispatcher does not lead: it has yet to reach its database.");
    private CancellationTokenSource? ending;

    public Leadership(DispatcherSettings settings, TimeProvider time, IServiceProvider services)
    {
        this.services = services;
        if (settings.Database is null)
        {
            var history = settings.DataFolder is { } folder ? new SqlHistory(new HistoryFile(folder), settings.Retention, time) : null;
            Begin(term: 0, history ?? (IHistory)new MemoryHistory(), settings);
        }
    }

    public Standing Standing => standing;

    /// <summary>Throws the refusal of a standby.</summary>
    public Turn Turn => standing is var now && now.Turn is { } turn ? turn : throw now.Refusal();

    /// <summary>Reads the history, which it then owns.</summary>
    public void Begin(long term, IHistory history, DispatcherSettings settings)
    {
        try
        {
            var host = ActivatorUtilities.CreateInstance<CoordinatorHost>(services, settings, history);
            ending = new CancellationTokenSource();
            Change(new Standing(new Turn(term, history, host, ending.Token), Reason: ""));
        }
        catch
        {
            history.Dispose();
            throw;
        }
    }

    /// <summary>Ends any turn. Returns whether that, or the reason, is news.</summary>
    public bool StandBy(string reason)
    {
        var before = standing;
        if (before.Reason == reason)
        {
            return false;
        }

        Change(new Standing(Turn: null, reason));
        if (before.Turn is { } turn)
        {
            ending!.Cancel();
            turn.History.Dispose();
        }

        return true;
    }

    public void Dispose()
    {
        StandBy("The dispatcher is shutting down.");
        ending?.Dispose();
    }

    private void Change(Standing next)
    {
        var before = standing;
        standing = next;
        before.Changed.SetResult();
    }
}
