using System.Data.Common;
using System.Globalization;
using NNNMesh.Dispatcher.History.Sqlite;
using NNNMesh.Dispatcher.History.Tables;
using Npgsql;

namespace NNNMesh.Dispatcher.History.Postgres;

/// <summary>Copies a data folder's history into PostgreSQL in one transaction, so that the database gets all of it or none.</summary>
internal static class HistoryMove
{
    /// <summary>Returns the number of rows of each table.</summary>
    /// <exception cref="HistoryException">Either side is in use or at fault, or the database has dispatches already.</exception>
    public static Dictionary<string, long> Run(string folder, DatabaseAddress address, CancellationToken cancellation)
    {
        using var file = new HistoryFile(folder);
        using var source = file.Connect(forWriting: false);
        using var target = new NpgsqlConnection();
        return file.Guard(source, () => address.Run(target, () => address.Migrate(target), () =>
        {
            using var transaction = target.BeginTransaction();
            RefuseUnlessFree(target, address);
            var counts = Schema.Tables.ToDictionary(table => table, table => Copy(table, source, target, cancellation));
            transaction.Commit();
            return counts;
        }));
    }

    private static void RefuseUnlessFree(NpgsqlConnection target, DatabaseAddress address)
    {
        if (Election.IsLed(target))
        {
            throw new HistoryException($"A dispatcher is using the database {address}. Stop them all first. Nothing was moved.");
        }

        if (target.Number("SELECT count(*) FROM (SELECT 1 FROM dispatches LIMIT 1) AS any_one") > 0)
        {
            throw new HistoryException($"The database {address} has a history already. Give an empty one. Nothing was moved.");
        }
    }

    private static long Copy(string table, DbConnection source, NpgsqlConnection target, CancellationToken cancellation)
    {
        // A dispatcher that was only tried on this database has left its term and its roster.
        target.Execute($"DELETE FROM {table}");
        var columns = ColumnsOf(table, target);
        var names = string.Join(", ", columns.Select(column => column.Name));
        using var query = source.CreateCommand();
        query.CommandText = $"SELECT {names} FROM {table}";
        using var rows = query.ExecuteReader();
        using var import = target.BeginBinaryImport($"COPY {table} ({names}) FROM STDIN (FORMAT BINARY)");
        import.Timeout = TimeSpan.FromMinutes(5);
        while (rows.Read())
        {
            cancellation.ThrowIfCancellationRequested();
            import.WriteRow([.. columns.Select((column, place) => CellOf(rows.GetValue(place), column.Type))]);
        }

        return (long)import.Complete();
    }

    private static (string Name, Type Type)[] ColumnsOf(string table, NpgsqlConnection target)
    {
        using var query = new NpgsqlCommand($"SELECT * FROM {table} LIMIT 0", target);
        using var none = query.ExecuteReader();
        return [.. Enumerable.Range(0, none.FieldCount).Select(place => (none.GetName(place), none.GetFieldType(place)))];
    }

    private static object CellOf(object value, Type type) => value switch
    {
        DBNull or byte[] => value,
        string text => Sql.WithoutNul(text),
        _ => Convert.ChangeType(value, type, CultureInfo.InvariantCulture),
    };
}
