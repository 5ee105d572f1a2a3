using Microsoft.Data.Sqlite;
using NNNMesh.Core.Mesh.Dispatching;

namespace NNNMesh.Dispatcher.History.Sqlite;

/// <summary>The one thread that writes. All that waits goes into one transaction, and what could not be written is tried again.</summary>
internal sealed class HistoryWriter : IDisposable
{
    /// <summary>While writes fail, further dispatches are refused instead of kept for later.</summary>
    private const int MaxUnwritten = 1000;
    private const int WritesBetweenPrunings = 64;
    private static readonly TimeSpan RetryDelay = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan IdlePruningDelay = TimeSpan.FromHours(1);

    private readonly HistoryFile file;
    private readonly Retention retention;
    private readonly TimeProvider time;
    private readonly SqliteConnection connection;
    private readonly DispatchTable dispatches;
    private readonly RosterTable agents;
    private readonly Thread thread;
    private readonly AutoResetEvent wake = new(false);
    private readonly Lock gate = new();
    private Batch waiting = new();
    private int writesUntilPruning;
    private volatile bool isStopping;
    private volatile string? fault;

    public HistoryWriter(HistoryFile file, Retention retention, TimeProvider time)
    {
        (this.file, this.retention, this.time) = (file, retention, time);
        connection = file.Connect(SqliteOpenMode.ReadWrite);

        // FULL syncs the log at every commit, so that a commit also survives a power cut. macOS needs fullfsync for that.
        connection.Execute("PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA fullfsync = ON; PRAGMA journal_size_limit = 16000000");
        (dispatches, agents) = (new DispatchTable(connection), new RosterTable(connection));
        thread = new Thread(Run) { Name = "History", IsBackground = true };
        thread.Start();
    }

    public string? Fault => fault;

    public Task SaveAsync(StoredDispatch dispatch)
    {
        lock (gate)
        {
            if (isStopping || (fault is not null && waiting.Dispatches.Count >= MaxUnwritten && !waiting.Dispatches.ContainsKey(dispatch.Sequence)))
            {
                return Task.FromException(new HistoryException(fault ?? "The history is closed."));
            }

            waiting.Dispatches[dispatch.Sequence] = dispatch;
            wake.Set();
            return waiting.Written.Task;
        }
    }

    public void SaveRoster(IReadOnlyList<KnownAgent> roster)
    {
        lock (gate)
        {
            waiting.Roster = roster;
            if (!isStopping)
            {
                wake.Set();
            }
        }
    }

    public void Dispose()
    {
        lock (gate)
        {
            isStopping = true;
            wake.Set();
        }

        thread.Join();
        connection.Dispose();
        wake.Dispose();
    }

    private void Run()
    {
        for (var isLast = false; !isLast;)
        {
            var isIdle = !wake.WaitOne(fault is not null || writesUntilPruning <= 0 ? RetryDelay : IdlePruningDelay);
            Batch batch;
            lock (gate)
            {
                (batch, waiting, isLast) = (waiting, new Batch(), isStopping);
            }

            try
            {
                file.Guard(() => Write(batch, prune: --writesUntilPruning <= 0 || isIdle));
                fault = null;
                batch.Written.SetResult();
            }
            catch (HistoryException error)
            {
                fault = error.Message;
                KeepForLater(batch);
                batch.Written.SetException(error);
            }
        }
    }

    private bool Write(Batch batch, bool prune)
    {
        using var transaction = connection.BeginTransaction();
        foreach (var dispatch in batch.Dispatches.Values)
        {
            dispatches.Write(dispatch);
        }

        if (batch.Roster is { } roster)
        {
            agents.Write(roster);
        }

        if (prune)
        {
            writesUntilPruning = dispatches.Prune(retention, time.GetUtcNow()) ? 0 : WritesBetweenPrunings;
        }

        transaction.Commit();
        return true;
    }

    private void KeepForLater(Batch failed)
    {
        dispatches.ForgetLayout();
        agents.ForgetWritten();
        lock (gate)
        {
            waiting.Roster ??= failed.Roster;
            foreach (var (sequence, dispatch) in failed.Dispatches)
            {
                waiting.Dispatches.TryAdd(sequence, dispatch);
            }
        }
    }

    private sealed class Batch
    {
        public SortedDictionary<long, StoredDispatch> Dispatches { get; } = [];

        public IReadOnlyList<KnownAgent>? Roster { get; set; }

        public TaskCompletionSource Written { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);
    }
}
