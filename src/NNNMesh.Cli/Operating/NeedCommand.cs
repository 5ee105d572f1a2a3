using System.CommandLine;
using Grpc.Core;
using NNNMesh.Cli.Shell;
using NNNMesh.Core.Input;
using NNNMesh.Protos.Dispatch.V1;
using ITimeZone = NNNMesh.Core.Needs.ITimeZone;

namespace NNNMesh.Cli.Operating;

internal sealed class NeedCommand : ServerCommand
{
    private static readonly string[] Heading = ["Device", "State", "Progress", "When", "Note"];

    private readonly Argument<string?> id = new("ID")
    {
        Description = "The device. Without it the needs are listed.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private readonly Option<bool> clear = new("--clear")
    {
        Description = "End the device's need. Of the needs file, the present or next window is skipped.",
    };

    private readonly Option<bool> atRisk = new("--at-risk") { Description = "List only needs that are at risk." };
    private readonly Option<bool> attention = new("--attention")
    {
        Description = "List only needs that are at risk or were missed, and stores whose sensor is stale.",
    };

    private readonly Option<string?> search = new("--search")
    {
        HelpName = "TEXT",
        Description = "List only devices whose id or agent holds this text.",
    };

    private readonly NeedFlags flags;
    private readonly ListOutput output;

    public NeedCommand()
        : base(
            "need",
            "Sets, shows or clears one device's need, or lists them.",
            "nnnmesh need car-7 --energy 12kWh --by 07:00",
            "nnnmesh need pump --run 2h --from 22:00 --by 06:00 --daily --kind minimum",
            "nnnmesh need car-7 --clear",
            "nnnmesh need --at-risk")
    {
        Command.Arguments.Add(id);
        flags = new NeedFlags(Command);
        Array.ForEach<Option>([clear, atRisk, attention, search], Command.Options.Add);
        output = new ListOutput(Command);
    }

    protected override async Task RunAsync(
        ParseResult parse, DispatchService.DispatchServiceClient client, CancellationToken cancellation)
    {
        RefuseMixedUses(parse);
        var zone = flags.Zone(parse);
        try
        {
            if (parse.GetValue(id) is { } deviceId)
            {
                await RunForOneAsync(parse, client, deviceId, zone, cancellation);
            }
            else
            {
                List(parse, client, zone, cancellation);
            }
        }
        catch (RpcException error) when (error.StatusCode == StatusCode.Unimplemented)
        {
            throw new CommandException(
                "The server knows no needs. It is a dispatcher of version 1.0, or --server has the wrong port.",
                ExitCode.Unreachable);
        }
    }

    private static void WarnOfOutcome(NeedStatus status, ITimeZone zone)
    {
        var device = Terminal.Safe(status.Id);
        if (status.Window is { FromFile: true })
        {
            Terminal.Note($"The need is set. A window from the needs file comes first, so that is what {device} shows.");
        }
        else if (status is { State: NeedState.Short, Window: { } window })
        {
            Terminal.Warn(
                $"The need is set, but {device} can get only {NeedWords.Amount(window.Reachable)} of its "
                + $"{NeedWords.Amount(window.Amount)} by {NeedWords.Time(window.EndTime, zone)}. It gets all that it can.");
        }
        else if (status.AtRisk)
        {
            Terminal.Warn(NeedWords.Risk(status));
        }
    }

    private void RefuseMixedUses(ParseResult parse)
    {
        var deviceId = parse.GetValue(id);
        var sets = flags.AreGiven(parse);
        var clears = parse.GetValue(clear);
        var narrows = parse.GetValue(atRisk) || parse.GetValue(attention) || parse.GetValue(search) is not null;
        var fault = deviceId?.Length == 0 ? "The device's id is empty."
            : deviceId is null && sets ? "A need is set on a device, as in: nnnmesh need ID --energy 12kWh --by 07:00"
            : deviceId is null && clears ? "--clear needs a device, as in: nnnmesh need ID --clear"
            : sets && clears ? "Set a need or clear it, not both."
            : deviceId is not null && narrows ? "--at-risk, --attention and --search narrow the list, so they take no device."
            : null;
        if (fault is not null)
        {
            throw new InputException(fault);
        }
    }

    private async Task RunForOneAsync(
        ParseResult parse,
        DispatchService.DispatchServiceClient client,
        string deviceId,
        ITimeZone zone,
        CancellationToken cancellation)
    {
        var path = output.OutPath(parse);
        NeedStatus status;
        if (flags.AreGiven(parse))
        {
            var need = flags.Read(parse, zone, DateTimeOffset.UtcNow.ToUnixTimeMilliseconds());
            status = (await client.SetNeedAsync(new() { Id = deviceId, Need = need }, Soon(cancellation))).Need;
            WarnOfOutcome(status, zone);
        }
        else if (parse.GetValue(clear))
        {
            status = (await client.ClearNeedAsync(new() { Id = deviceId }, Soon(cancellation))).Need;
        }
        else
        {
            status = (await client.ListNeedsAsync(new() { Id = deviceId }, Soon(cancellation))).Needs[0];
        }

        Fields fields = [.. NeedFields.Of(status), ("timeZone", zone.Id)];
        if (WantsJson(parse))
        {
            Terminal.PrintJson(fields.WriteTo);
        }
        else
        {
            Terminal.PrintTable([.. NeedWords.Rows(status, zone).Where(row => row[1].Length > 0)]);
        }

        if (path is not null)
        {
            ListOutput.Save(path, fields.WriteTo, fields, [fields]);
        }
    }

    private void List(
        ParseResult parse, DispatchService.DispatchServiceClient client, ITimeZone zone, CancellationToken cancellation)
    {
        var request = new ListNeedsRequest
        {
            Search = parse.GetValue(search) ?? "",
            Filter = parse.GetValue(atRisk) ? NeedFilter.AtRisk
                : parse.GetValue(attention) ? NeedFilter.Attention
                : NeedFilter.Unspecified,
        };
        output.Print(parse, WantsJson(parse), new ListForm<NeedStatus>("needs", new(), NeedFields.Of, Heading, Row), Fetch);

        (IReadOnlyList<NeedStatus>, string) Fetch(int size, string token)
        {
            request.PageSize = size;
            request.PageToken = token;
            var page = client.ListNeeds(request, Soon(cancellation));
            return (page.Needs, page.NextPageToken);
        }

        string[] Row(NeedStatus status) =>
        [
            status.Id,
            FieldsOf.Name(status.State),
            NeedWords.Progress(status),
            NeedWords.When(status, zone),
            NeedWords.Note(status),
        ];
    }
}
