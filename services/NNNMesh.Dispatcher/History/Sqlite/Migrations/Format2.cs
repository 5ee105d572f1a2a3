using Microsoft.EntityFrameworkCore.Infrastructure;
using Microsoft.EntityFrameworkCore.Migrations;

namespace NNNMesh.Dispatcher.History.Sqlite.Migrations;

/// <summary>
/// Adds the term, the release, the held target, the agents counted at their fallbacks, what devices draw, each
/// share's range of power, circuits, and what agents did alone. No row is rewritten.
/// </summary>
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

        migrationBuilder.CreateTable(
            "hold",
            table => new
            {
                dispatch_id = table.Column<string>(),
                caller = table.Column<string>(),
                target_kw = table.Column<double>(),
                gamma = table.Column<double>(nullable: true),
                seed = table.Column<long>(),
                ends_unix_ms = table.Column<long>(),
            },
            constraints: table => table.PrimaryKey("pk_hold", row => row.dispatch_id));

        migrationBuilder.CreateTable(
            "wirings",
            table => new { agent = table.Column<string>(), circuits = table.Column<byte[]>(), devices = table.Column<byte[]>() },
            constraints: table => table.PrimaryKey("pk_wirings", row => row.agent));

        migrationBuilder.CreateTable(
            "holdings",
            table => new { id = table.Column<int>(), agents = table.Column<byte[]>() },
            constraints: table => table.PrimaryKey("pk_holdings", row => row.id));

        migrationBuilder.CreateTable(
            "spells",
            table => new
            {
                sequence = table.Column<long>(),
                agent = table.Column<string>(),
                from_unix_ms = table.Column<long>(),
                until_unix_ms = table.Column<long>(),
                switch_count = table.Column<int>(),
                switches = table.Column<byte[]>(),
            },
            constraints: table => table.PrimaryKey("pk_spells", row => new { row.sequence, row.agent, row.from_unix_ms }));

        migrationBuilder.AddColumn<byte[]>("circuits", "dispatches", nullable: true);
        migrationBuilder.AddColumn<byte[]>("ranges", "dispatches", nullable: true);
        migrationBuilder.AddColumn<byte[]>("fallbacks", "conditions", nullable: true);
        migrationBuilder.AddColumn<byte[]>("draws", "conditions", nullable: true);
        migrationBuilder.Sql("PRAGMA user_version = 2");
    }
}
