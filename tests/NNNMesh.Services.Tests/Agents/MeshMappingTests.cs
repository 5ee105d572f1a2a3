using System.Collections;
using System.Globalization;
using System.Reflection;
using Google.Protobuf;
using NNNMesh.Core.Input;
using NNNMesh.Core.Mesh.Messages;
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

    private static IEnumerable<Type> KindsOf(Type type) => type.Assembly.GetTypes().Where(kind => !kind.IsAbstract && kind.IsAssignableTo(type));

    private static IEnumerable<PropertyInfo> Settable(Type type) => type.GetProperties().Where(property => property.CanWrite);

    private static object Make(Type type, Random random)
    {
        type = Nullable.GetUnderlyingType(type) ?? type;
        if (type == typeof(DrawSums))
        {
            var choices = Enumerable.Range(0, random.Next(200)).Select(_ => (Totals)Make(typeof(Totals), random)).Append(default).ToArray();
            return new DrawSums(random.GetItems(choices, DrawSums.Count), random.NextDouble());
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

        return record;
    }

    private static string Describe(object? value) => value switch
    {
        null => "null",
        ExactSum sum => Describe(sum.Remainder().Append(sum.Value)),
        IConvertible plain => plain.ToString(CultureInfo.InvariantCulture),
        IEnumerable items => $"[{string.Join(", ", items.Cast<object>().Select(Describe))}]",
        _ => $"{value.GetType().Name}({string.Join(", ", Settable(value.GetType()).Select(property => $"{property.Name}: {Describe(property.GetValue(value))}"))})",
    };
}
