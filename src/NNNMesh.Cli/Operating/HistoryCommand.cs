using System.CommandLine;
using System.Text.Json;
using Grpc.Core;
using NNNMesh.Cli.Shell;
using NNNMesh.Client.Transport;
using NNNMesh.Core.Input;
using NNNMesh.Dispatcher;
using NNNMesh.Dispatcher.History;
using NNNMesh.Dispatcher.History.Sqlite;
using NNNMesh.Hosting.Serving;
using NNNMesh.Hosting.Settings;
using NNNMesh.Protos.Dispatch.V1;
using NNNMesh.Protos.Mapping;

namespace NNNMesh.Cli.Operating;

internal sealed class HistoryCommand : ServerCommand
{
    private readonly Argument<string?> id = new("ID") { Description = "One dispatch to show in full. Without it they are listed.", Arity = ArgumentArity.ZeroOrOne };
    private readonly Option<string?> data = new("--data") { HelpName = "DIR", Description = "The data folder of a mesh that is not running, in place of --server." };
    private readonly ListOutput output;

    public HistoryCommand()
        : base("history", "Lists or exports the dispatches, newest first, or shows one.", "nnnmesh history", "nnnmesh history 42-8f3a1c2b", "nnnmesh history --data mesh-data --out history.csv")
    {
        Command.Arguments.Add(id);
        Command.Options.Add(data);
        output = new ListOutput(Command);
    }

    public static void RequireHistoryIn(string folder)
    {
        if (!File.Exists(Path.Combine(folder, HistoryFile.Name)))
        {
            throw new InputException($"There is no {HistoryFile.Name} in the folder '{Terminal.Safe(folder)}'.");
        }
    }

    protected override Task ConnectAndRunAsync(ParseResult parse, CancellationToken cancellation) =>
        parse.GetValue(data) is not { } folder ? base.ConnectAndRunAsync(parse, cancellation)
        : Server.IsGiven(parse) ? throw new InputException("Give --data or --server, not both.")
        : RunOnFolderAsync(parse, folder, cancellation);

    protected override Task RunAsync(ParseResult parse, DispatchService.DispatchServiceClient client, CancellationToken cancellation)
    {
        if (parse.GetValue(id) is { } one)
        {
            return ShowAsync(parse, client, one, cancellation);
        }

        var form = new ListForm<DispatchRecord>("dispatches", new(), FieldsOf.Dispatch, ["Id", "Time", "State", "Target", "Power", "Cost", "Proof", "Caller", "Note"], RowOf);
        output.Print(parse, WantsJson(parse), form, (size, token) =>
            client.ListDispatches(new ListDispatchesRequest { PageSize = size, PageToken = token }, Soon(cancellation)) is var page ? (page.Dispatches, page.NextPageToken) : default);
        return Task.CompletedTask;
    }

    private static string[] RowOf(DispatchRecord record) =>
    [
        record.Id,
        Words.Time(record.CreateTime),
        record.State.Name(),
        Words.Power(record.Settings.TargetKw),
        .. record.Outcome is { } outcome ? [Words.Power(outcome.PowerKw), $"{outcome.Cost:g8}", Words.Proof(outcome)] : new[] { "", "", "" },
        record.Caller,
        record.Outcome is null ? record.Reason : string.Join(", ", Words.Remarks(record)),
    ];

    private static void PrintInFull(DispatchRecord record, DispatchAnswer answer, List<Stage> stages)
    {
        Terminal.PrintTable(
        [
            ["Asked", $"at {Words.Time(record.CreateTime)} by {record.Caller}{(record.RequestId.Length > 0 ? $", as {record.RequestId}" : "")}"],
            .. record.Outcome is null ? [["Dispatch", $"{record.Id}, {Words.Of(record)}"]] : ResultSummary.Rows(answer.Report(record)),
        ]);
        if (record.HeldAlone is { } alone)
        {
            HeldAloneReport.Print(alone);
        }

        if (stages.Count > 0)
        {
            Terminal.Print();
            stages.ForEach(stage => Terminal.Print(Words.Of(stage)));
        }
    }

    /// <summary>Reads through a dispatcher that has no agents and deletes nothing.</summary>
    private async Task RunOnFolderAsync(ParseResult parse, string folder, CancellationToken cancellation)
    {
        RequireHistoryIn(folder);
        await using var dispatcher = DispatcherHost.Build(new HostSettings(Role.Dispatcher), new DispatcherSettings { DataFolder = folder, Retention = Retention.KeepAll });
        await dispatcher.StartAsync(cancellation);
        try
        {
            using var channel = new ChannelFactory(null).Create(dispatcher.Address(), Role.Dispatcher);
            await RunAsync(parse, new DispatchService.DispatchServiceClient(channel), cancellation);
        }
        finally
        {
            await dispatcher.StopAsync(CancellationToken.None);
        }
    }

    private async Task ShowAsync(ParseResult parse, DispatchService.DispatchServiceClient client, string dispatchId, CancellationToken cancellation)
    {
        var path = output.OutPath(parse);
        using var call = client.GetDispatch(new GetDispatchRequest { Id = dispatchId }, cancellationToken: cancellation);
        var parts = await call.ResponseStream.ReadAllAsync(cancellation).ToListAsync(cancellation);
        var (record, answer) = (parts[^1].Record, new DispatchAnswer());
        var (stages, shares) = (parts.Select(part => part.Stage).OfType<Stage>().ToList(), parts.Select(part => part.Share).OfType<AgentShare>().ToList());
        shares.ForEach(answer.Add);

        Fields fields = [.. FieldsOf.Dispatch(record), .. answer.Lists(), ("on", shares.SelectMany(share => share.On)), ("stages", stages.Select(FieldsOf.Stage))];
        fields.Add("aloneSwitches", HeldAloneReport.Switches(record.HeldAlone));
        Action<Utf8JsonWriter> writeJson = fields.WriteTo;
        if (WantsJson(parse))
        {
            Terminal.PrintJson(writeJson);
        }
        else
        {
            PrintInFull(record, answer, stages);
        }

        if (path is not null)
        {
            ListOutput.Save(path, writeJson, DeviceRow(new AgentShare(), "", null), shares.SelectMany(share => share.On.Select(on => DeviceRow(share, on, "on"))
                .Concat(share.Off.Select(off => DeviceRow(share, off, "off"))).Concat(share.Missing.Select(device => DeviceRow(share, device.Id, null)))));
        }

        static Fields DeviceRow(AgentShare share, string device, string? state) =>
            [("id", device), ("state", state), ("agent", share.Agent), ("delivery", share.Held.Contains(device) ? "held" : share.State.Name())];
    }
}
