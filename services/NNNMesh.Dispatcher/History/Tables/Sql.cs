using System.Data.Common;
using System.Globalization;
using Microsoft.Data.Sqlite;

namespace NNNMesh.Dispatcher.History.Tables;

/// <summary>Runs statements whose values are bound to $1, $2 and so on, alike on SQLite and PostgreSQL.</summary>
internal static class Sql
{
    public static int Execute(this DbConnection connection, string sql, params ReadOnlySpan<object?> values)
    {
        using var command = Command(connection, sql, values);
        return command.ExecuteNonQuery();
    }

    /// <summary>Adds a row, in place of any with the same key.</summary>
    /// <param name="key">The names of the key's columns, with commas between. Their values come first.</param>
    /// <param name="columns">Those of the others.</param>
    public static void Put(this DbConnection connection, string table, string key, string columns, params ReadOnlySpan<object?> values)
    {
        var row = $"{table} ({key}, {columns}) VALUES ({string.Join(", ", Enumerable.Range(1, values.Length).Select(place => $"${place}"))})";
        if (connection is SqliteConnection)
        {
            connection.Execute($"INSERT OR REPLACE INTO {row}", values);
            return;
        }

        var changes = columns.Split(',', StringSplitOptions.TrimEntries).Select(column => $"{column} = excluded.{column}");
        connection.Execute($"INSERT INTO {row} ON CONFLICT ({key}) DO UPDATE SET {string.Join(", ", changes)}", values);
    }

    /// <summary>The first cell of the answer, or 0 when there is none.</summary>
    public static long Number(this DbConnection connection, string sql, params ReadOnlySpan<object?> values)
    {
        using var command = Command(connection, sql, values);
        return command.ExecuteScalar() is not (null or DBNull) and var cell ? Convert.ToInt64(cell, CultureInfo.InvariantCulture) : 0;
    }

    /// <param name="read">It must run no statement of its own, since PostgreSQL takes one at a time.</param>
    public static List<T> Rows<T>(this DbConnection connection, Func<DbDataReader, T> read, string sql, params ReadOnlySpan<object?> values)
    {
        using var command = Command(connection, sql, values);
        using var reader = command.ExecuteReader();
        var rows = new List<T>();
        while (reader.Read())
        {
            rows.Add(read(reader));
        }

        return rows;
    }

    public static byte[] Blob(this DbDataReader row, int column) => row.GetFieldValue<byte[]>(column);

    /// <summary>PostgreSQL's text cannot hold a NUL, which a request id may. The record itself keeps the true text.</summary>
    public static string WithoutNul(string text) => text.Replace('\0', '\u2400');

    private static DbCommand Command(DbConnection connection, string sql, ReadOnlySpan<object?> values)
    {
        var isSqlite = connection is SqliteConnection;
        var command = connection.CreateCommand();
        command.CommandText = sql;
        for (var i = 0; i < values.Length; i++)
        {
            var parameter = command.CreateParameter();
            parameter.ParameterName = isSqlite ? $"${i + 1}" : "";
            parameter.Value = values[i] is string text && !isSqlite ? WithoutNul(text) : values[i] ?? DBNull.Value;
            command.Parameters.Add(parameter);
        }

        return command;
    }
}
