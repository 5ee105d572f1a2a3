using System.Collections.Concurrent;
using Microsoft.Data.Sqlite;

namespace NNNMesh.Dispatcher.History.Sqlite;

/// <summary>The one thread that writes. Each batch is one transaction, and old dispatches are deleted between them.</summary>
internal sealed class HistoryWriter : IDisposable
{
    private const int WritesBetweenPrunings = 64;
    private static readonly TimeSpan BusyPruningDelay = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan IdlePruningDelay = TimeSpan.FromHours(1);

    private readonly HistoryFile file;
    private readonly Retention retention;
    private readonly TimeProvider time;
    private readonly SqliteConnection connection;
    private readonly DispatchTable dispatches;
    private readonly RosterTable roster;
    private readonly StateTable state;
    private readonly SpellTable spells;
    private readonly Thread thread;

    /// <summary>It holds one batch at most, since the next comes only when that is written.</summary>
    private readonly BlockingCollection<(HistoryBatch Batch, TaskCompletionSource Written)> waiting = [];
    private int writesUntilPruning;

    public HistoryWriter(HistoryFile file, Retention retention, TimeProvider time)
    {
        this.file = file;
        this.retention = retention;
        this.time = time;
        connection = file.Connect(SqliteOpenMode.ReadWrite);

        // FULL syncs the log at every commit, so that a commit also survives a power cut. macOS needs fullfsync for that.
        connection.Execute("PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA fullfsync = ON; PRAGMA journal_size_limit = 16000000");
        dispatches = new DispatchTable(connection);
        roster = new RosterTable(connection);
        state = new StateTable(connection);
        spells = new SpellTable(connection);
        thread = new Thread(Run) { Name = "History", IsBackground = true };
        thread.Start();
    }

    public Task WriteAsync(HistoryBatch batch)
    {
        var written = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        waiting.Add((batch, written));
        return written.Task;
    }

    public void Dispose()
    {
        waiting.CompleteAdding();
        thread.Join();
        connection.Dispose();
        waiting.Dispose();
    }

    private void Run()
    {
        while (!waiting.IsCompleted)
        {
            if (!waiting.TryTake(out var next, writesUntilPruning <= 0 ? BusyPruningDelay : IdlePruningDelay))
            {
                // The next batch will meet any fault of the disk too, and report it.
                _ = waiting.IsCompleted ? null : Transact(Prune);
            }
            else if (Transact(() => Write(next.Batch)) is { } error)
            {
                next.Written.SetException(error);
            }
            else
            {
                next.Written.SetResult();
            }
        }
    }

    private HistoryException? Transact(Action work)
    {
        try
        {
            file.Guard(() =>
            {
                using var transaction = connection.BeginTransaction();
                work();
                transaction.Commit();
                return true;
            });
            return null;
        }
        catch (HistoryException error)
        {
            dispatches.ForgetWritten();
            roster.ForgetWritten();
            state.ForgetWritten();
            return error;
        }
    }

    private void Write(HistoryBatch batch)
    {
        state.Write(batch.State);
        foreach (var dispatch in batch.Dispatches)
        {
            dispatches.Write(dispatch);
        }

        foreach (var told in batch.Spells)
        {
            spells.Write(told);
        }

        if (batch.Roster is { } agents)
        {
            roster.Write(agents);
        }

        if (--writesUntilPruning <= 0)
        {
            Prune();
        }
    }

    private void Prune()
    {
        writesUntilPruning = dispatches.Prune(retention, time.GetUtcNow()) ? 0 : WritesBetweenPrunings;
        spells.Prune();
    }
}
