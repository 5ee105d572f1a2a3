using System.CommandLine;
using NNNMesh.Cli.Shell;
using NNNMesh.Dispatcher;
using NNNMesh.Dispatcher.History.Postgres;

namespace NNNMesh.Cli.Operating;

internal sealed class MoveHistoryCommand
{
    private readonly Option<bool> json = CommonOptions.Json();

    private readonly Option<string> data = new("--data")
    {
        HelpName = "DIR",
        Description = "The data folder of a dispatcher that has stopped. It keeps its history.",
        Required = true,
    };

    private readonly Option<string> database = new("--database")
    {
        HelpName = "URL",
        Description = $"An empty database, as {DatabaseAddress.Example}. Give its password in {DispatcherSettings.PasswordSetting.Variable}.",
        Required = true,
    };

    private readonly Option<string?> passwordFile = new(DispatcherSettings.PasswordFileSetting.Flag)
    {
        HelpName = "FILE",
        Description = DispatcherSettings.PasswordFileSetting.Help,
    };

    public MoveHistoryCommand()
    {
        Command = new Command("move-history", "Copies a data folder's whole history into PostgreSQL, for dispatchers with a standby.")
        {
            data, database, passwordFile, json,
        };
        Command.WithExample("nnnmesh move-history --data /var/lib/nnnmesh --database postgresql://nnnmesh@db.example.com/nnnmesh");
        Command.SetAction((parse, cancellation) => Task.Run(() => Run(parse, cancellation), cancellation));
    }

    public Command Command { get; }

    private void Run(ParseResult parse, CancellationToken cancellation)
    {
        var folder = parse.GetValue(data)!;
        HistoryCommand.RequireHistoryIn(folder);
        var password = Environment.GetEnvironmentVariable(DispatcherSettings.PasswordSetting.Variable);
        var givenPassword = password is { Length: > 0 } ? password : null;
        var address = DatabaseAddress.ParseFlag(parse.GetValue(database)!, givenPassword, parse.GetValue(passwordFile));
        var rows = HistoryMove.Run(folder, address, cancellation);
        if (parse.GetValue(json))
        {
            Fields fields = [("database", $"{address}"), ("dispatchCount", rows["dispatches"]), ("agentCount", rows["agents"])];
            Terminal.PrintJson(fields.WriteTo);
            return;
        }

        Terminal.Print($"Copied {rows["dispatches"]:N0} dispatch(es) and the roster of {rows["agents"]:N0} agent(s) to {address}.");
        Terminal.Note("Start the dispatchers with --database in place of --data. Start none on the folder again, since it would fight them for the fleet.");
    }
}
