using System.CommandLine;
using System.Text.Json;
using Grpc.Core;
using NNNMesh.Cli.Shell;
using NNNMesh.Protos.Dispatch.V1;

namespace NNNMesh.Cli.Operating;

internal sealed class WatchCommand : ServerCommand
{
    private readonly Argument<string?> id = new("ID") { Description = "One dispatch to follow to its end. Without it, all that come.", Arity = ArgumentArity.ZeroOrOne };
    private readonly Option<int?> count = CommonOptions.Count("--count", "Stop when this many dispatches have ended.", 1, int.MaxValue);
    private readonly Option<bool> noStages = new("--no-stages") { Description = "Show only how each dispatch ends." };

    public WatchCommand()
        : base("watch", "Follows dispatches stage by stage. With --json each line is one object.", "nnnmesh watch", "nnnmesh watch --no-stages --count 10 --json")
    {
        Command.Arguments.Add(id);
        Command.Options.Add(count);
        Command.Options.Add(noStages);
    }

    protected override async Task RunAsync(ParseResult parse, DispatchService.DispatchServiceClient client, CancellationToken cancellation)
    {
        using var call = client.WatchDispatches(new WatchDispatchesRequest { Id = parse.GetValue(id) ?? "" }, cancellationToken: cancellation);
        var endedCount = 0;
        await call.ResponseHeadersAsync;
        if (parse.GetValue(id) is null && !IsRefused(call))
        {
            Terminal.Note("Watching for dispatches; Ctrl-C stops.");
        }

        await foreach (var news in call.ResponseStream.ReadAllAsync(cancellation))
        {
            var hasEnded = news.Record?.State >= DispatchState.Completed;
            if (hasEnded || (!parse.GetValue(noStages) && news.NewsCase != WatchDispatchesResponse.NewsOneofCase.None))
            {
                Terminal.Print(WantsJson(parse) ? JsonLine(news) : $"{news.Id}  {(news.Stage is { } stage ? $"  {Words.Of(stage)}" : Words.Of(news.Record!))}");
            }

            if (hasEnded && ++endedCount == parse.GetValue(count))
            {
                return;
            }
        }
    }

    /// <summary>A refusal arrives in the headers, where a watch that has begun has no status yet.</summary>
    private static bool IsRefused(AsyncServerStreamingCall<WatchDispatchesResponse> call)
    {
        try
        {
            return call.GetStatus().StatusCode != StatusCode.OK;
        }
        catch (InvalidOperationException)
        {
            return false;
        }
    }

    private static string JsonLine(WatchDispatchesResponse news)
    {
        Fields fields = news.Stage is { } stage ? [("event", "stage"), ("id", news.Id), .. FieldsOf.Stage(stage)] : [("event", "state"), .. FieldsOf.Dispatch(news.Record)];
        using var line = new MemoryStream();
        using (var json = new Utf8JsonWriter(line))
        {
            json.WriteStartObject();
            fields.WriteTo(json);
            json.WriteEndObject();
        }

        return System.Text.Encoding.UTF8.GetString(line.ToArray());
    }
}
