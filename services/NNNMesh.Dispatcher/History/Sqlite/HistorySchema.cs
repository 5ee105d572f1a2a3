using Microsoft.EntityFrameworkCore;

namespace NNNMesh.Dispatcher.History.Sqlite;

/// <summary>Runs the migrations. Nothing else uses EF Core, so that a restart does not wait for it to load.</summary>
internal sealed class HistorySchema(string connectionString) : DbContext
{
    public static void Migrate(string connectionString)
    {
        using var schema = new HistorySchema(connectionString);

        // A migration that was killed leaves its lock behind, and the next would wait for ever. The folder's own lock stands in for it.
        schema.Database.ExecuteSqlRaw("DROP TABLE IF EXISTS __EFMigrationsLock");
        schema.Database.Migrate();
    }

    protected override void OnConfiguring(DbContextOptionsBuilder optionsBuilder) => optionsBuilder.UseSqlite(connectionString);
}
