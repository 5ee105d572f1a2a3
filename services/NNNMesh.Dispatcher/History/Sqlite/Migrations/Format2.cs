using Microsoft.EntityFrameworkCore.Infrastructure;
using Microsoft.EntityFrameworkCore.Migrations;

namespace NNNMesh.Dispatcher.History.Sqlite.Migrations;

/// <summary>Adds the term, the release, the agents counted at their fallbacks, and each share's range of power. No row is rewritten.</summary>
[DbContext(typeof(HistorySchema))]
[Migration("00000000000002_Format2")]
internal sealed class Format2 : Migration
{
    protected override void Up(MigrationBuilder migrationBuilder)
    {
        migrationBuilder.CreateTable(
            "state",
            table => new
            {
                id = table.Column<int>(),
                history_id = table.Column<long>(),
                term = table.Column<long>(),
                first_epoch = table.Column<long>(),
                released_through = table.Column<long>(nullable: true),
                released_by = table.Column<string>(nullable: true),
            },
            constraints: table => table.PrimaryKey("pk_state", row => row.id));

        migrationBuilder.AddColumn<byte[]>("ranges", "dispatches", nullable: true);
        migrationBuilder.AddColumn<byte[]>("fallbacks", "conditions", nullable: true);
        migrationBuilder.Sql("PRAGMA user_version = 2");
    }
}
