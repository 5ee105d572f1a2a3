using System.CommandLine;
using Microsoft.Extensions.Logging;
using NNNMesh.Cli.Embedding;
using NNNMesh.Cli.Operating;
using NNNMesh.Cli.Shell;
using NNNMesh.Core.Input;
using NNNMesh.OpenAdr;
using NNNMesh.OpenAdr.Events;
using NNNMesh.OpenAdr.Vtn;

namespace NNNMesh.Cli.OpenAdr;

internal sealed class OpenAdrCommand
{
    private const int MostShown = 200;

    private readonly Option<bool> dryRun = new("--dry-run")
    {
        Description = "Poll once and print the timeline. No dispatcher is reached, and no report is sent.",
    };

    private readonly Option<bool> json = CommonOptions.Json();
    private readonly SettingOptions settings;
    private readonly ServerOptions server;

    public OpenAdrCommand()
    {
        settings = new SettingOptions(Command, VenSettings.All);
        server = new ServerOptions(Command);
        Command.Options.Add(dryRun);
        Command.Options.Add(json);
        Command.WithExample(
            "nnnmesh openadr --vtn https://vtn.example.com/openadr3 --program peak --client-id garage --dry-run",
            "nnnmesh openadr --vtn https://vtn.example.com/openadr3 --program peak --client-id garage --server 127.0.0.1:7400");
        Command.SetAction(RunAsync);
    }

    public Command Command { get; } = new("openadr", "Follows a utility's OpenADR 3 events with a running mesh, until it is stopped.");

    private static async Task<Timeline> PollOnceAsync(VenSettings ven, long nowMs, CancellationToken cancellation)
    {
        using var vtn = new VtnClient(ven, TimeProvider.System);
        try
        {
            var (program, events) = await vtn.PollAsync(cancellation);
            return KnownProgram.After(before: null, program, events, ven, nowMs, Terminal.Warn).TimelineFor(ven);
        }
        catch (VtnException error)
        {
            throw new CommandException(error.Message, ExitCode.Unreachable);
        }
    }

    private static string? UntilOf(Stretch stretch) => stretch.UntilMs < IsoTime.Never ? IsoTime.Stamp(stretch.UntilMs) : null;

    private static Fields FieldsOf(Stretch stretch) => new()
    {
        { "from", IsoTime.Stamp(stretch.FromMs) },
        { "until", UntilOf(stretch) },
        { "targetKw", stretch.Goal.TargetKw is { } targetKw ? stretch.Goal.Clamp(targetKw) : null },
        { "maxKw", stretch.Goal.MaxKw },
        { "minKw", stretch.Goal.MinKw },
        { "level", stretch.Level },
        { "events", stretch.EventIds },
    };

    private static void Print(Timeline timeline, long nowMs, bool asJson)
    {
        var stretches = timeline.From(nowMs).Take(MostShown).ToList();
        if (asJson)
        {
            Terminal.PrintJson(new Fields { { "timeline", stretches.ConvertAll(FieldsOf) } }.WriteTo);
        }
        else
        {
            Terminal.PrintTable([["From", "Until", "The fleet", "Events"], .. stretches.Select(RowOf)]);
        }

        if (stretches[^1].UntilMs < IsoTime.Never)
        {
            Terminal.Note($"The timeline goes on. These are its first {MostShown} stretches.");
        }

        static string[] RowOf(Stretch stretch) =>
            [IsoTime.Stamp(stretch.FromMs), UntilOf(stretch) ?? "further notice",
                $"{stretch.Goal}", string.Join(", ", stretch.EventIds)];
    }

    private async Task RunAsync(ParseResult parse, CancellationToken cancellation)
    {
        var read = settings.Read(parse, VenSettings.Read);
        if (parse.GetValue(dryRun))
        {
            var nowMs = 1000 * DateTimeOffset.UtcNow.ToUnixTimeSeconds();
            Print(await PollOnceAsync(read, nowMs, cancellation), nowMs, parse.GetValue(json));
            return;
        }

        if (parse.GetValue(json))
        {
            throw new InputException("--json goes with --dry-run, which alone has a result to print.");
        }

        using var channel = server.Connect(parse);
        using var ven = new Ven(read, channel, TimeProvider.System, new TerminalLogs { Least = LogLevel.Information });
        await ven.RunAsync(cancellation);
    }
}
