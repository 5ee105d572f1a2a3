using System.CommandLine;
using NNNMesh.Protos.Dispatch.V1;

namespace NNNMesh.Cli.Operating;

internal sealed class CancelCommand : ServerCommand
{
    private readonly Argument<string> id = new("ID") { Description = "The dispatch, as history or watch names it." };

    public CancelCommand()
        : base("cancel", "Stops a dispatch that waits or runs, before it switches anything.", "nnnmesh cancel 42-8f3a1c2b") => Command.Arguments.Add(id);

    protected override async Task RunAsync(ParseResult parse, DispatchService.DispatchServiceClient client, CancellationToken cancellation)
    {
        var record = (await client.CancelDispatchAsync(new CancelDispatchRequest { Id = parse.GetRequiredValue(id) }, Soon(cancellation))).Record;
        Print(parse, FieldsOf.Dispatch(record), $"Dispatch {record.Id} is cancelled. Nothing was switched.");
    }
}
