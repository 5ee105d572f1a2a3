using Microsoft.EntityFrameworkCore.Infrastructure;
using Microsoft.EntityFrameworkCore.Migrations;

namespace NNNMesh.Dispatcher.History.Sqlite.Migrations;

[DbContext(typeof(HistorySchema))]
[Migration("00000000000001_Format1")]
internal sealed class Format1 : Migration
{
    protected override void Up(MigrationBuilder migrationBuilder)
    {
        migrationBuilder.CreateTable(
            "layouts",
            table => new { id = table.Column<long>(), devices = table.Column<byte[]>() },
            constraints: table => table.PrimaryKey("pk_layouts", row => row.id));

        migrationBuilder.CreateTable(
            "dispatches",
            table => new
            {
                sequence = table.Column<long>(),
                id = table.Column<string>(),
                request_id = table.Column<string>(nullable: true),
                created_unix_ms = table.Column<long>(),
                state = table.Column<int>(),
                commanded = table.Column<bool>(),
                unsettled = table.Column<bool>(),
                layout_id = table.Column<long>(nullable: true),
                record = table.Column<byte[]>(),
                stages = table.Column<byte[]>(),
                shares = table.Column<byte[]>(),
            },
            constraints: table => table.PrimaryKey("pk_dispatches", row => row.sequence));
        migrationBuilder.CreateIndex("ix_dispatches_request_id", "dispatches", "request_id", unique: true, filter: "request_id IS NOT NULL");
        migrationBuilder.CreateIndex("ix_dispatches_unsettled", "dispatches", "sequence", filter: "unsettled");
        migrationBuilder.CreateIndex("ix_dispatches_layout_id", "dispatches", "layout_id");

        migrationBuilder.CreateTable(
            "agents",
            table => new { name = table.Column<string>(), devices = table.Column<byte[]>() },
            constraints: table => table.PrimaryKey("pk_agents", row => row.name));

        migrationBuilder.CreateTable(
            "conditions",
            table => new { id = table.Column<int>(), flags = table.Column<byte[]>() },
            constraints: table => table.PrimaryKey("pk_conditions", row => row.id));

        migrationBuilder.Sql($"PRAGMA application_id = {HistoryFile.ApplicationId}");
        migrationBuilder.Sql("PRAGMA user_version = 1");
    }
}
