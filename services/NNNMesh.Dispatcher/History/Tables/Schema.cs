namespace NNNMesh.Dispatcher.History.Tables;

/// <summary>A database's own names for the columns' types.</summary>
/// <param name="Unique">The word for an index that admits each value once, if that is wanted.</param>
internal sealed record ColumnTypes(string Long, string Int, string Flag, string Real, string Bytes, string Unique);

/// <summary>The history's formats. Each script leads from one to the next, and never changes once it is released.</summary>
internal static class Schema
{
    public const int Format = 2;

    public static readonly string[] Tables =
        ["layouts", "dispatches", "agents", "conditions", "state", "hold", "wirings", "holdings", "spells"];

    /// <summary>Run it in one transaction with the change of the format's number.</summary>
    public static string Migration(long fromFormat, ColumnTypes types) =>
        string.Concat(((string[])[Format1(types), Format2(types)]).Skip((int)fromFormat));

    private static string Format1(ColumnTypes type) => $"""
        CREATE TABLE layouts (id {type.Long} NOT NULL PRIMARY KEY, devices {type.Bytes} NOT NULL);
        CREATE TABLE dispatches (
            sequence {type.Long} NOT NULL PRIMARY KEY,
            id TEXT NOT NULL,
            request_id TEXT,
            created_unix_ms {type.Long} NOT NULL,
            state {type.Int} NOT NULL,
            commanded {type.Flag} NOT NULL,
            unsettled {type.Flag} NOT NULL,
            layout_id {type.Long},
            record {type.Bytes} NOT NULL,
            stages {type.Bytes} NOT NULL,
            shares {type.Bytes} NOT NULL);
        CREATE {type.Unique} INDEX ix_dispatches_request_id ON dispatches (request_id) WHERE request_id IS NOT NULL;
        CREATE INDEX ix_dispatches_unsettled ON dispatches (sequence) WHERE unsettled;
        CREATE INDEX ix_dispatches_layout_id ON dispatches (layout_id);
        CREATE TABLE agents (name TEXT NOT NULL PRIMARY KEY, devices {type.Bytes} NOT NULL);
        CREATE TABLE conditions (id {type.Int} NOT NULL PRIMARY KEY, flags {type.Bytes} NOT NULL);
        """;

    /// <summary>It rewrites no row.</summary>
    private static string Format2(ColumnTypes type) => $"""
        CREATE TABLE state (
            id {type.Int} NOT NULL PRIMARY KEY,
            history_id {type.Long} NOT NULL,
            term {type.Long} NOT NULL,
            first_epoch {type.Long} NOT NULL,
            released_through {type.Long},
            released_by TEXT);
        CREATE TABLE hold (
            dispatch_id TEXT NOT NULL PRIMARY KEY,
            caller TEXT NOT NULL,
            target_kw {type.Real} NOT NULL,
            gamma {type.Real},
            seed {type.Long} NOT NULL,
            ends_unix_ms {type.Long} NOT NULL);
        CREATE TABLE wirings (agent TEXT NOT NULL PRIMARY KEY, circuits {type.Bytes} NOT NULL, devices {type.Bytes} NOT NULL);
        CREATE TABLE holdings (id {type.Int} NOT NULL PRIMARY KEY, agents {type.Bytes} NOT NULL);
        CREATE TABLE spells (
            sequence {type.Long} NOT NULL,
            agent TEXT NOT NULL,
            from_unix_ms {type.Long} NOT NULL,
            until_unix_ms {type.Long} NOT NULL,
            switch_count {type.Int} NOT NULL,
            switches {type.Bytes} NOT NULL,
            PRIMARY KEY (sequence, agent, from_unix_ms));
        ALTER TABLE dispatches ADD circuits {type.Bytes};
        ALTER TABLE dispatches ADD ranges {type.Bytes};
        ALTER TABLE conditions ADD fallbacks {type.Bytes};
        ALTER TABLE conditions ADD draws {type.Bytes};
        """;
}
