using Google.Protobuf.Reflection;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Mesh.Graphs;
using NNNMesh.Protos.Mesh.V1;

namespace NNNMesh.Services.Tests.Agents;

public sealed class WhoLearnsWhatTests
{
    private static readonly Device[] Fleet = [.. Enumerable.Range(0, 6).Select(i => new Device($"d{i}", Math.Sqrt(2 + (3 * i)), Math.PI * Math.Sqrt(17 - i)))];

    [Fact]
    public async Task An_agent_exchanges_state_only_with_its_neighbours_on_one_stream_each()
    {
        (int, int)[] edges = [(0, 1), (0, 4), (1, 2), (1, 5), (2, 3), (3, 4)];
        await using var rig = await AgentRig.StartAsync(AgentRig.Steady with { Topology = Topology.OfDevices([.. edges.Select(edge => ($"d{edge.Item1}", $"d{edge.Item2}"))]) });
        var taps = Fleet.Select((_, i) => new WireTap(() => rig.AddressOf($"a{i}"))).ToList();
        await rig.JoinAsync(Fleet.Select((device, i) => rig.Options($"a{i}", device) with { Advertise = taps[i].Address }));

        await rig.DispatchAsync(8);

        var streams = taps.SelectMany(tap => tap.Sent).Select(sent => WireTap.Messages(sent, LinkMessage.Parser)).Where(messages => messages.Count > 0).ToList();
        var pairs = edges.Select(edge => $"a{edge.Item1} a{edge.Item2}").ToList();
        static string Pair(List<LinkMessage> messages) => $"{messages[0].Greeting.From} {messages[0].Greeting.To}";
        Assert.Equal(pairs, streams.Where(messages => messages.Any(message => message.HasValue)).Select(Pair).Order());
        Assert.All(streams, messages => Assert.Contains(Pair(messages), pairs));
        taps.ForEach(tap => tap.Dispose());
    }

    [Fact]
    public async Task No_cost_is_in_the_bytes_that_agents_send_the_dispatcher()
    {
        await using var rig = await AgentRig.StartAsync();
        using var tap = new WireTap(() => rig.Address);
        await rig.JoinAsync(Fleet.Select((device, i) => rig.Options($"a{i}", device) with { Dispatcher = tap.Address }));

        Assert.NotEmpty(await rig.DispatchAsync(8));
        Assert.NotEmpty(await rig.DispatchAsync(13));

        byte[] sent = [.. tap.Sent.SelectMany(bytes => bytes)];
        bool WasSent(double figure) => sent.AsSpan().IndexOf(BitConverter.GetBytes(figure)) >= 0;
        Assert.All(Fleet, device => Assert.True(WasSent(device.PowerKw), "The search must find a figure that is sent."));
        Assert.DoesNotContain(Fleet, device => WasSent(device.Cost) || WasSent(-device.Cost));
    }

    [Fact]
    public void A_report_tells_only_these_figures_of_devices_and_circuits()
    {
        var figures = Fields(JoinRequest.Descriptor, "", inList: false).Where(each => each.Field.FieldType is FieldType.Double or FieldType.Float or FieldType.Bytes).ToList();

        // Whatever is told of each device or circuit is listed here. Every other figure is the root's, about the whole fleet.
        Assert.Equal(
            [
                "acknowledgement.status.draw_kw",
                "acknowledgement.status.flows.flow_kw",
                "acknowledgement.status.measured_kw",
                "acknowledgement.status.readings.base_kw",
                "findings.circuits.prices",
                "hello.devices.power_kw",
                "hello.status.draw_kw",
                "hello.status.flows.flow_kw",
                "hello.status.measured_kw",
                "hello.status.readings.base_kw",
                "hello.wiring.circuits.base_kw",
                "hello.wiring.circuits.max_kw",
                "hello.wiring.circuits.min_kw",
                "need_answer.summary.outlook.least_kw",
                "need_answer.summary.outlook.least_kwh",
                "need_answer.summary.outlook.most_kw",
                "need_answer.summary.outlook.most_kwh",
                "need_answer.views.store.high",
                "need_answer.views.store.low",
                "need_answer.views.store.reading",
                "need_answer.views.window.done",
                "need_answer.views.window.need.amount",
                "need_answer.views.window.reachable_amount",
                "needs.summary.outlook.least_kw",
                "needs.summary.outlook.least_kwh",
                "needs.summary.outlook.most_kw",
                "needs.summary.outlook.most_kwh",
                "proposal.worths.worth_per_kw",
                "status.status.draw_kw",
                "status.status.flows.flow_kw",
                "status.status.measured_kw",
                "status.status.readings.base_kw",
            ],
            figures.Where(each => each.InList).Select(each => each.Path).Order());
        Assert.Equal(
            [
                "acknowledgement.status.flags",
                "acknowledgement.status.need_flags",
                "acknowledgement.status.shedding_price",
                "fragment.data",
                "hello.status.flags",
                "hello.status.need_flags",
                "hello.status.shedding_price",
                "need_answer.summary.asked_kwh",
                "need_answer.summary.delivered_kwh",
                "needs.summary.asked_kwh",
                "needs.summary.delivered_kwh",
                "proposal.on",
                "proposal.urgency",
                "status.status.flags",
                "status.status.need_flags",
                "status.status.shedding_price",
            ],
            figures.Where(each => !each.InList && !each.Path.StartsWith("findings.", StringComparison.Ordinal)).Select(each => each.Path).Order());
        Assert.DoesNotContain(Fields(JoinRequest.Descriptor, "", inList: false), each => each.Path.Contains("cost", StringComparison.Ordinal));
    }

    private static IEnumerable<(string Path, FieldDescriptor Field, bool InList)> Fields(MessageDescriptor message, string prefix, bool inList) =>
        message.Fields.InDeclarationOrder().SelectMany(field => field.FieldType == FieldType.Message
            ? Fields(field.MessageType, $"{prefix}{field.Name}.", inList || field.IsRepeated)
            : [(prefix + field.Name, field, inList || field.IsRepeated)]);
}
