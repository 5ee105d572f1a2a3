using System.Collections.Concurrent;
using System.Data.Common;

namespace NNNMesh.Dispatcher.History.Tables;

/// <summary>The one thread that writes. Each batch is one transaction, and old dispatches are deleted between them.</summary>
internal sealed class HistoryWriter : IDisposable
{
    private const int WritesBetweenPrunings = 64;
    private static readonly TimeSpan BusyPruningDelay = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan IdlePruningDelay = TimeSpan.FromHours(1);

    private readonly IDatabase database;
    private readonly Retention retention;
    private readonly TimeProvider time;
    private readonly DbConnection connection;
    private readonly DispatchTable dispatches;
    private readonly RosterTable roster;
    private readonly StateTable state;
    private readonly SpellTable spells;
    private readonly Thread thread;

    /// <summary>It holds one batch at most, since the next comes only when that is written.</summary>
    private readonly BlockingCollection<(HistoryBatch Batch, TaskCompletionSource Written)> waiting = [];
    private int writesUntilPruning;

    public HistoryWriter(IDatabase database, Retention retention, TimeProvider time)
    {
        this.database = database;
        this.retention = retention;
        this.time = time;
        connection = database.Connect(forWriting: true);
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
        try
        {
            waiting.Add((batch, written));
        }
        catch (InvalidOperationException)
        {
            written.SetException(HistoryException.Closed());
        }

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
            database.Guard(connection, () => Commit(work));
            return null;
        }
        catch (HistoryException error)
        {
            return error;
        }
    }

    private bool Commit(Action work)
    {
        try
        {
            using var transaction = connection.BeginTransaction();
            work();
            database.Fence(connection);
            transaction.Commit();
            return true;
        }
        catch
        {
            dispatches.ForgetWritten();
            roster.ForgetWritten();
            state.ForgetWritten();
            throw;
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
        writesUntilPruning = dispatches.Prune(retention, database.UsedBytes(connection), time.GetUtcNow()) ? 0 : WritesBetweenPrunings;
        spells.Prune();
    }
}
