using System.Data.Common;

namespace NNNMesh.Dispatcher.History.Tables;

/// <summary>What differs between the databases that can hold the history's tables.</summary>
internal interface IDatabase : IDisposable
{
    DbConnection Connect(bool forWriting);

    /// <summary>Runs work on a connection, perhaps twice, and words its faults as a <see cref="HistoryException"/>.</summary>
    T Guard<T>(DbConnection connection, Func<T> work);

    /// <summary>The last step of every write's transaction. It throws if this dispatcher may no longer write.</summary>
    void Fence(DbConnection connection);

    /// <summary>The size that the retention goes by. It falls as dispatches are deleted.</summary>
    long UsedBytes(DbConnection connection);
}
