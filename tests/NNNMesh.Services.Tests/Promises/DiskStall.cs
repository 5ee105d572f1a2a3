using Microsoft.Data.Sqlite;

namespace NNNMesh.Services.Tests.Promises;

/// <summary>Holds SQLite's write lock on a history. To the dispatcher that is a disk that does not answer.</summary>
internal sealed class DiskStall : IDisposable
{
    private readonly SqliteConnection connection;

    public DiskStall(string dataFolder)
    {
        connection = new SqliteConnection($"Data Source={Path.Combine(dataFolder, "history.db")};Mode=ReadWrite;Pooling=false");
        connection.Open();
        using var begin = connection.CreateCommand();
        begin.CommandText = "BEGIN IMMEDIATE";
        begin.ExecuteNonQuery();
    }

    public void End() => connection.Close();

    public void Dispose() => connection.Dispose();
}
