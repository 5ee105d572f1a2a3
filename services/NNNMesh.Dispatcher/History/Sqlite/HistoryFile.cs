using System.Data.Common;
using Microsoft.Data.Sqlite;
using NNNMesh.Core.Input;
using NNNMesh.Dispatcher.History.Tables;

namespace NNNMesh.Dispatcher.History.Sqlite;

/// <summary>The database in a data folder, held by one dispatcher. A file that is not a sound history is never written to.</summary>
internal sealed class HistoryFile : IDatabase
{
    public const string Name = "history.db";

    /// <summary>"NNNM" in the file's header.</summary>
    public const int ApplicationId = 0x4E4E4E4D;

    private const int SqliteBusy = 5;
    private const int SqliteCorrupt = 11;
    private const int SqliteFull = 13;
    private const int SqliteNotADatabase = 26;

    private static readonly ColumnTypes Types = new("INTEGER", "INTEGER", "INTEGER", "REAL", "BLOB", Unique: "UNIQUE");

    private readonly FileStream folderLock;
    private readonly string path;

    public HistoryFile(string folder)
    {
        path = Path.GetFullPath(Path.Combine(folder, Name));
        folderLock = LockFolder(Path.GetDirectoryName(path)!);
        try
        {
            Guard(Prepare);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public DbConnection Connect(bool forWriting) => Guard(() => Open(path, forWriting ? SqliteOpenMode.ReadWrite : SqliteOpenMode.ReadOnly));

    public T Guard<T>(DbConnection connection, Func<T> work) => Guard(work);

    /// <summary>The folder's lock keeps every other dispatcher out.</summary>
    public void Fence(DbConnection connection)
    {
    }

    public long UsedBytes(DbConnection connection) => connection.Number(
        "SELECT (page_count - freelist_count) * page_size FROM pragma_page_count, pragma_freelist_count, pragma_page_size");

    public void Dispose() => folderLock.Dispose();

    private T Guard<T>(Func<T> work)
    {
        try
        {
            return work();
        }
        catch (SqliteException error) when (error.SqliteErrorCode == SqliteFull)
        {
            throw new HistoryException($"The disk that holds the history {path} is full. Free some space; the history is intact.", error);
        }
        catch (SqliteException error) when (error.SqliteErrorCode == SqliteBusy)
        {
            throw new HistoryException($"Another program holds a lock on the history {path}.", error);
        }
        catch (Exception error) when (error is SqliteException { SqliteErrorCode: SqliteCorrupt or SqliteNotADatabase } || Blobs.IsDamage(error))
        {
            throw Damaged(error.Message);
        }
        catch (SqliteException error)
        {
            throw new HistoryException($"The history {path} cannot be used. Check the disk's free space and the folder's permissions. {error.Message}", error);
        }
    }

    private static SqliteConnection Open(string path, SqliteOpenMode mode)
    {
        // One that waits for a lock holds up every dispatch, so it gives up soon.
        var settings = new SqliteConnectionStringBuilder { DataSource = path, Mode = mode, Pooling = false, DefaultTimeout = 5 };
        var connection = new SqliteConnection(settings.ToString());
        connection.Open();
        if (mode != SqliteOpenMode.ReadOnly)
        {
            // FULL syncs the log at every commit, so that a commit also survives a power cut. macOS needs fullfsync for that.
            connection.Execute("PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA fullfsync = ON; PRAGMA journal_size_limit = 16000000");
        }

        return connection;
    }

    private static void Migrate(string path, long fromFormat)
    {
        using var connection = Open(path, SqliteOpenMode.ReadWriteCreate);
        using var transaction = connection.BeginTransaction();
        connection.Execute(Schema.Migration(fromFormat, Types));
        connection.Execute($"PRAGMA application_id = {ApplicationId}; PRAGMA user_version = {Schema.Format}");
        transaction.Commit();
    }

    // The system drops the lock when its process dies, however that happens.
    private static FileStream LockFolder(string folder)
    {
        var lockPath = Path.Combine(folder, "dispatcher.lock");
        try
        {
            Directory.CreateDirectory(folder);
            return new FileStream(lockPath, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (IOException error) when (error.HResult is 11 or 35 or unchecked((int)0x80070020))
        {
            // EWOULDBLOCK on Linux and on macOS, and Windows' sharing violation.
            throw new HistoryException($"Another dispatcher is using the data folder {folder}. Stop it, or give this one another --data.", error);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"--data is {folder}, which cannot be used as a folder: {error.Message}", "data");
        }
    }

    private bool Prepare()
    {
        if (!File.Exists(path))
        {
            Create();
        }

        if (Inspect() is < Schema.Format and var format)
        {
            Migrate(path, format);
        }

        return true;
    }

    // Made under another name, so that a file under this one is either whole or damaged, never half made.
    private void Create()
    {
        if (new FileInfo($"{path}-wal") is { Exists: true, Length: > 0 })
        {
            throw Damaged("The file is gone, but its log is still there.");
        }

        var draft = $"{path}.new";
        foreach (var leftover in Directory.GetFiles(Path.GetDirectoryName(path)!, $"{Name}.new*"))
        {
            File.Delete(leftover);
        }

        Migrate(draft, fromFormat: 0);
        File.Move(draft, path);
    }

    private long Inspect()
    {
        // SQLite would take an empty file for a new database, and delete its log.
        if (new FileInfo(path).Length == 0)
        {
            throw Damaged("The file is empty.");
        }

        using var connection = Open(path, SqliteOpenMode.ReadOnly);
        var format = connection.Number("PRAGMA user_version");
        if (connection.Number("PRAGMA application_id") != ApplicationId)
        {
            throw new HistoryException($"{path} is not an NNNMesh history, and was left as it is. Give another --data.");
        }

        if (format > Schema.Format)
        {
            throw new HistoryException($"The history {path} has format {format}, and this version reads formats up to {Schema.Format}. It was left as it is. Run a newer NNNMesh.");
        }

        return connection.Rows(row => row.GetString(0), "PRAGMA quick_check(1)") is [not "ok" and var fault] ? throw Damaged(fault.ReplaceLineEndings(" ")) : format;
    }

    private HistoryException Damaged(string detail) =>
        new($"The history {path} is damaged, and was left as it is. Restore a backup, or move all {Name}* files away to start a new one. {detail}");
}
