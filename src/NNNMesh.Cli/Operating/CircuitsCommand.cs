using System.CommandLine;
using NNNMesh.Cli.Shell;
using NNNMesh.Protos.Dispatch.V1;

namespace NNNMesh.Cli.Operating;

internal sealed class CircuitsCommand : ServerCommand
{
    /// <summary>Deeper circuits are told apart by their level, so that a long chain stays on the screen.</summary>
    private const int MostIndents = 8;

    private static readonly string[] Heading = ["Level", "Circuit", "Load", "Limit", "Used", "Base", "Devices", "Note"];

    private readonly Argument<string?> id = new("ID")
    {
        Description = "List only this circuit and those below it.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private readonly Option<int?> levels = CommonOptions.Count("--levels", "List only this many levels.", 1, int.MaxValue);
    private readonly Option<string?> search = new("--search")
    {
        HelpName = "TEXT",
        Description = "List only circuits whose id holds this text.",
    };

    private readonly Option<bool> attention = new("--attention")
    {
        Description = "List only circuits that are overloaded, have a stale meter, or have devices that wait.",
    };

    private readonly ListOutput output;

    public CircuitsCommand()
        : base(
            "circuits",
            "Lists a running mesh's circuits as a tree, each with its load.",
            "nnnmesh circuits --all",
            "nnnmesh circuits street-4 --levels 2",
            "nnnmesh circuits --attention --json")
    {
        Command.Arguments.Add(id);
        Array.ForEach<Option>([levels, search, attention], Command.Options.Add);
        output = new ListOutput(Command);
    }

    protected override Task RunAsync(
        ParseResult parse, DispatchService.DispatchServiceClient client, CancellationToken cancellation)
    {
        var request = new ListCircuitsRequest
        {
            Within = parse.GetValue(id) ?? "",
            Levels = parse.GetValue(levels) ?? 0,
            Search = parse.GetValue(search) ?? "",
            Filter = parse.GetValue(attention) ? CircuitFilter.Attention : CircuitFilter.Unspecified,
        };
        var isTree = request.Search.Length == 0 && request.Filter == CircuitFilter.Unspecified;
        var topDepth = int.MaxValue;
        var form = new ListForm<CircuitStatus>("circuits", new() { Circuit = new() }, CircuitFields.Of, Heading, Row);
        output.Print(parse, WantsJson(parse), form, Fetch);
        return Task.CompletedTask;

        (IReadOnlyList<CircuitStatus>, string) Fetch(int size, string token)
        {
            request.PageSize = size;
            request.PageToken = token;
            var page = client.ListCircuits(request, Soon(cancellation));
            topDepth = page.Circuits.Select(circuit => circuit.Depth).Append(topDepth).Min();
            return (page.Circuits, page.NextPageToken);
        }

        string[] Row(CircuitStatus circuit) => RowOf(circuit, indents: isTree ? circuit.Depth - topDepth : 0);
    }

    private static string[] RowOf(CircuitStatus status, int indents) =>
    [
        $"{status.Depth}",
        new string(' ', 2 * Math.Min(indents, MostIndents)) + status.Circuit.Id,
        Words.Power(status.LoadKw),
        (status.Circuit.HasMinKw ? $"{Words.Power(status.Circuit.MinKw)} to " : "") + Words.Power(status.Circuit.MaxKw),
        CircuitWords.Used(status),
        Words.Power(status.TotalBaseKw),
        $"{status.DeviceCount:N0}",
        string.Join(", ", CircuitWords.Remarks(status)),
    ];
}
