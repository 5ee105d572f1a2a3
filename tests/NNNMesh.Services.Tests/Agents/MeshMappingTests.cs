using System.Collections;
using System.Globalization;
using System.Reflection;
using Google.Protobuf;
using NNNMesh.Core.Circuits;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Input;
using NNNMesh.Core.Mesh.Agents;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.Holds;
using NNNMesh.Core.Mesh.Messages;
using NNNMesh.Core.Mesh.Needs;
using NNNMesh.Core.Needs;
using NNNMesh.Core.Problems;
using NNNMesh.Core.Steps;
using NNNMesh.Protos.Mapping;
using Wire = NNNMesh.Protos.Mesh.V1;

namespace NNNMesh.Services.Tests.Agents;

/// <summary>Messages are built by reflection, so that a new kind or field fails here until it is mapped.</summary>
public sealed class MeshMappingTests
{
    private const int Samples = 100;

    public static TheoryData<string> Kinds { get; } = [.. new[] { typeof(Order), typeof(Report), typeof(NeighbourMessage) }.SelectMany(KindsOf).Select(kind => kind.FullName!)];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Every_message_survives_the_wire(string kind)
    {
        var random = new Random(1);
        for (var sample = 0; sample < Samples; sample++)
        {
            var message = Make(typeof(Order).Assembly.GetType(kind)!, random);
            object? back = message switch
            {
                Order order => Wire.JoinResponse.Parser.ParseFrom(order.ToWire().ToByteArray()).ToCore(),
                Report report => Wire.JoinRequest.Parser.ParseFrom(report.ToWire().ToByteArray()).ToCore(),
                _ => Wire.LinkMessage.Parser.ParseFrom(((NeighbourMessage)message).ToWire().ToByteArray()).ToCore(),
            };
            Assert.Equal(Describe(message), Describe(back));
        }
    }

    [Fact]
    public void A_round_and_a_devices_draws_are_small()
    {
        var changes = Enumerable.Range(0, DrawSums.Count).Select(draw => draw % 2 == 0 ? new Totals(1.5, 2.5) : default).ToArray();
        NeighbourMessage sweep = new SweepMessage(1, 1, new SweepSums(0, [], default, default) { Draws = new DrawSums(changes) });

        Assert.InRange(new RoundValue(1_000_000, 100, 0.1).ToWire().CalculateSize(), 9, 16);
        Assert.InRange(sweep.ToWire().CalculateSize(), DrawSums.Count, DrawSums.Count + 40);
    }

    [Fact]
    public void Malformed_sums_become_figures_that_the_agent_rejects()
    {
        var picks = ByteString.CopyFrom([.. Enumerable.Repeat((byte)2, DrawSums.Count)]);
        var sweep = (SweepMessage)new Wire.LinkMessage { Sums = new() { Draws = new() { Changes = { 1, 2, 3 }, Picks = picks } } }.ToCore()!;

        Assert.True(double.IsNaN(sweep.Sums.Choice.Cost.Value));
        Assert.Equal(DrawSums.Count, sweep.Sums.Draws!.Changes.Length);
        Assert.All(sweep.Sums.Draws.Changes, totals => Assert.True(double.IsNaN(totals.Cost)));
    }

    [Fact]
    public void Malformed_reports_are_refused_and_unknown_kinds_skipped()
    {
        Assert.Throws<InputException>(() => new Wire.JoinRequest { Proposal = new() { DeviceCount = 9, On = ByteString.CopyFrom(1) } }.ToCore());
        Assert.Throws<InputException>(() => new Wire.JoinRequest { Findings = new() }.ToCore());
        Assert.Null(new Wire.JoinRequest().ToCore());
        Assert.Null(new Wire.JoinResponse { Step = new() }.ToCore());
    }

    [Fact]
    public void A_hello_tells_an_agent_without_circuits_from_one_that_cannot_know_them()
    {
        static Wiring? Sent(Wiring? wiring)
        {
            Report hello = new Hello("a", "", 1, [], new DeviceStatus([], [], [], false), "") { Wiring = wiring };
            return ((Hello)Wire.JoinRequest.Parser.ParseFrom(hello.ToWire().ToByteArray()).ToCore()!).Wiring;
        }

        Assert.Null(Sent(null));
        Assert.Same(Wiring.None, Sent(Wiring.None));
    }

    [Theory]
    [InlineData("a<b b<a", "loop")]
    [InlineData("a< b<c", "not among the circuits")]
    [InlineData("a< a<", "came before, on line 2")]
    [InlineData("b<a a<", "depth first")]
    public void A_hello_whose_circuits_make_no_tree_in_order_is_refused(string rows, string cause)
    {
        var circuits = rows.Split(' ')
            .Select(row => new Circuit(row[..1], 1) { Parent = row.Length > 2 ? row[2..] : null });
        var wiring = new Wire.Wiring { Circuits = { circuits.Select(circuit => circuit.ToWire()) }, Lines = { 2, 3 } };

        var error = Assert.Throws<InputException>(
            () => new Wire.JoinRequest { Hello = new() { Wiring = wiring } }.ToCore());
        Assert.Contains(cause, error.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(true, -1, 0, 1, 0)]
    [InlineData(false, -1, 0, 0, 1)]
    [InlineData(false, -1, 0, 3, 0)]
    [InlineData(false, -1, 0, -1, 0)]
    [InlineData(false, 0, 0, 1, 0)]
    [InlineData(false, -1, 0, 1)]
    [InlineData(false)]
    public void The_root_takes_only_a_whole_tree_of_limits_that_is_depth_first(bool isTaken, params int[] parents)
    {
        var limits = parents.Select(_ => KwRange.Unlimited).ToWire();
        var tree = parents.Length == 0 ? null : new Wire.LimitTree { Parents = { parents }, Limits = limits };
        var begin = new Wire.JoinResponse { BeginRun = new() { Circuits = new() { NodeCount = 4, Tree = tree } } };

        Assert.Equal(isTaken ? null : typeof(InputException), Record.Exception(() => begin.ToCore())?.GetType());
    }

    [Fact]
    public void Columns_of_unequal_length_are_refused()
    {
        var readings = new Wire.BaseReadings { Circuits = { 0, 1 }, BaseKw = { 1 } };
        Assert.Throws<InputException>(
            () => new Wire.JoinRequest { Status = new() { Status = new() { Readings = readings } } }.ToCore());
        Assert.Throws<InputException>(() => new Wire.JoinResponse { Allowance = new() { CircuitIds = { "a" } } }.ToCore());

        var node = new NodeSums(0, 1, default, default, 0, [new SupplyStep(1, 1)], 0, 0);
        var sums = new CircuitSums([node], default, ChoiceFits: true).ToWire();
        Assert.True(CircuitSumsCheck.IsPlausible(sums.ToCore(), nodeCount: 1, mostOffers: 0));
        foreach (var length in (int[])[-1, 0, 2, int.MaxValue])
        {
            sums.Nodes.CurveLengths[0] = length;
            Assert.False(CircuitSumsCheck.IsPlausible(sums.ToCore(), nodeCount: 1, mostOffers: 0));
        }
    }

    [Fact]
    public void The_flags_of_needs_travel_apart_and_only_when_there_are_any()
    {
        static Wire.JoinRequest Sent(params DeviceFlags[] flags) => new StatusReport(1, new(flags, [], [], false)).ToWire();

        Assert.Empty(Sent(DeviceFlags.On, DeviceFlags.Barred).Status.Status.NeedFlags);

        var report = Sent(DeviceFlags.On | DeviceFlags.SensorStale, DeviceFlags.HasNeed);
        Assert.Equal([1, 0, 0, 0], report.Status.Status.Flags.ToByteArray());
        Assert.Equal([0, 1, 1, 0], report.Status.Status.NeedFlags.ToByteArray());
        foreach (var length in (int[])[1, 3, 6])
        {
            report.Status.Status.NeedFlags = ByteString.CopyFrom(new byte[length]);
            Assert.Throws<InputException>(() => report.ToCore());
        }
    }

    [Fact]
    public void Malformed_needs_and_turns_become_figures_that_are_rejected()
    {
        Assert.False(((NeedReport)new Wire.JoinRequest { Needs = new() }.ToCore()!).Summary.IsSound);

        var views = Enumerable.Repeat(new Wire.NeedView(), NeedQuestion.MaxDevices + 1);
        Assert.Throws<InputException>(() => new Wire.JoinRequest { NeedAnswer = new() { Views = { views } } }.ToCore());

        var need = new Wire.Need { ByMs = 1, Unit = (Wire.NeedUnit)257, Kind = Wire.NeedKind.Session };
        var order = (NeedOrder)new Wire.JoinResponse { Need = new() { Need = need } }.ToCore()!;
        Assert.Equal("The need is of an unknown kind.", order.Need!.Need.Fault);

        var picks = ByteString.CopyFrom([.. Enumerable.Repeat((byte)2, DrawSums.Count)]);
        var draws = new Wire.DrawSums { Changes = { 1, 2, 3, 4 }, Turns = { 1 }, Picks = picks };
        var sweep = (SweepMessage)new Wire.LinkMessage { Sums = new() { Draws = draws } }.ToCore()!;
        Assert.Equal(DrawSums.Count, sweep.Sums.Draws!.Turns.Count(float.IsNaN));
    }

    private static IEnumerable<Type> KindsOf(Type type) => type.Assembly.GetTypes().Where(kind => !kind.IsAbstract && kind.IsAssignableTo(type));

    private static IEnumerable<PropertyInfo> Settable(Type type) => type.GetProperties().Where(property => property.CanWrite);

    private static object Make(Type type, Random random)
    {
        type = Nullable.GetUnderlyingType(type) ?? type;
        if (type == typeof(DrawSums))
        {
            var choices = Enumerable.Range(0, random.Next(200)).Select(_ => (Totals)Make(typeof(Totals), random)).Append(default).ToArray();
            var turns = random.Next(2) == 0 ? [] : random.GetItems([0, -0.25f, 3], DrawSums.Count);
            return new DrawSums(random.GetItems(choices, DrawSums.Count), random.NextDouble()) { Turns = turns };
        }

        if (type == typeof(AskedNeed))
        {
            // Only an agent's own charger opens a default need, so no order carries that mark.
            return new AskedNeed((Need)Make(typeof(Need), random), (string)Make(typeof(string), random));
        }

        if (type == typeof(CircuitTree))
        {
            return MakeCircuits(random);
        }

        if (type == typeof(LimitTree))
        {
            var limits = (KwRange[])Make(typeof(KwRange[]), random);
            return new LimitTree(
                openCount: 1, [.. limits.Select((_, node) => node > 0 && random.Next(3) == 0 ? 0 : node - 1)], limits);
        }

        if (type == typeof(ExactSum))
        {
            // Figures this far apart leave a remainder of several parts.
            return Enumerable.Range(0, random.Next(5)).Aggregate(default(ExactSum), (sum, i) => sum + (random.NextDouble() * Math.Pow(1e-14, i)));
        }

        if (type != typeof(string) && type.IsAssignableTo(typeof(IEnumerable)))
        {
            var items = Array.CreateInstance(type.GetElementType() ?? type.GenericTypeArguments[0], random.Next(1, 20));
            for (var i = 0; i < items.Length; i++)
            {
                items.SetValue(Make(items.GetType().GetElementType()!, random), i);
            }

            return items;
        }

        return type.IsEnum ? random.GetItems<object>([.. Enum.GetValues(type).Cast<object>()], 1)[0]
            : type == typeof(bool) ? random.Next(2) == 0
            : type.IsAssignableTo(typeof(IConvertible)) ? Convert.ChangeType(random.Next(4) == 0 ? 0 : 1e9 * random.NextDouble(), type, CultureInfo.InvariantCulture)
            : MakeRecord(random.GetItems<Type>([.. KindsOf(type)], 1)[0], random);
    }

    private static object MakeRecord(Type type, Random random)
    {
        var record = System.Runtime.CompilerServices.RuntimeHelpers.GetUninitializedObject(type);
        foreach (var property in Settable(type))
        {
            var isOptional = new NullabilityInfoContext().Create(property).ReadState == NullabilityState.Nullable;
            property.SetValue(record, isOptional && random.Next(3) == 0 ? null : Make(property.PropertyType, random));
        }

        return record switch
        {
            BeginRun { Circuits: { } circuits } begin => WithFittingTree(begin, circuits, random),
            HoldNotice notice => notice with { Run = 0, Ends = [.. notice.Ends.Take(HoldNotices.MaxEnds)] },
            HoldOffer offer => offer with { Run = 0 },
            _ => record,
        };
    }

    /// <summary>The root of a run must get a tree of the stated size.</summary>
    private static BeginRun WithFittingTree(BeginRun begin, RunCircuits circuits, Random random)
    {
        var tree = (LimitTree)Make(typeof(LimitTree), random);
        var isRoot = begin.Place.Parent is null;
        return begin with { Circuits = circuits with { NodeCount = tree.Count, Tree = isRoot ? tree : null } };
    }

    private static CircuitTree MakeCircuits(Random random) => CircuitTree.Of(
    [
        .. Enumerable.Range(0, random.Next(1, 20)).Select(k => new Circuit($"c{k}", 1 + random.NextDouble())
        {
            Parent = k == 0 || random.Next(4) == 0 ? null : $"c{random.Next(k)}",
            MinKw = random.Next(2) == 0 ? null : random.Next(-1, 2),
            BaseKw = random.NextDouble(),
            Meter = random.Next(2) == 0 ? null : $"meters/{k}",
            Line = random.Next(100),
        }),
    ]);

    private static string Describe(object? value) => value switch
    {
        null => "null",
        ExactSum sum => Describe(sum.Remainder().Append(sum.Value)),
        CircuitTree tree =>
            Describe(tree.Circuits.Select(circuit => $"{circuit} {circuit.Meter ?? "null"} {circuit.Line}")),
        LimitTree tree => Describe(new object[] { tree.OpenCount, tree.Parents, tree.Limits }),
        IConvertible plain => plain.ToString(CultureInfo.InvariantCulture),
        IEnumerable items => $"[{string.Join(", ", items.Cast<object>().Select(Describe))}]",
        _ => $"{value.GetType().Name}({string.Join(", ", Settable(value.GetType()).Select(property => $"{property.Name}: {Describe(property.GetValue(value))}"))})",
    };
}
