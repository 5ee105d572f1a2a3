using NNNMesh.Core.Fleets;
using NNNMesh.Core.Input;
using NNNMesh.Core.Methods;
using NNNMesh.Core.Problems;
using NNNMesh.Testing;

namespace NNNMesh.Solvers.Tests.Circuits;

public sealed class CircuitSolveTests
{
    private static readonly Device[] ThreeChargers =
    [
        new("cheap", 7, 1) { Circuit = "fuse" },
        new("middling", 7, 2) { Circuit = "fuse" },
        new("dear", 7, 4.1),
    ];

    public static TheoryData<Method> Methods => [Method.Exact, Method.BruteForce, Method.NnnDFast];

    public static TheoryData<string, int> References =>
        [.. CircuitCase.ReferenceNames.SelectMany(name => new[] { (name, 0), (name, 1) })];

    [Theory]
    [MemberData(nameof(References))]
    public void Exact_proves_each_reference_optimum(string name, int row)
    {
        var (known, optimum) = CircuitCase.Reference(name, row);

        var result = Solve(known, Method.Exact);

        Assert.Equal(StopReason.Optimal, result.Outcome.StopReason);
        Assert.Equal(optimum, result.Outcome.Cost, 1e-9 * optimum);
        Assert.Equal(optimum, known.CostOf(known.StatesOf(result.On)), 1e-9 * optimum);
        Assert.Empty(known.Broken(known.StatesOf(result.On)));
        Assert.Contains(result.Circuits, use => use.WorthPerKw > 0);
    }

    [Theory]
    [InlineData(Method.Exact, 3000)]
    [InlineData(Method.BruteForce, 500)]
    [InlineData(Method.NnnDFast, 1500)]
    public void Each_method_proves_the_optimum_that_trying_all_choices_finds(Method method, int count)
    {
        var faults = new List<string>();
        var binding = 0;
        for (var seed = 1UL; seed <= (ulong)count; seed++)
        {
            var drawn = RandomCircuits.Draw(seed, mostDevices: 11);
            var result = Solve(drawn, method);
            var on = drawn.StatesOf(result.On);
            var broken = drawn.Broken(on);
            var optimum = drawn.Optimum();
            var rounding = 1e-8 * (1 + Math.Abs(result.Outcome.Cost));
            binding += result.Circuits.Count > 0 ? 1 : 0;
            var isTrue = Math.Abs(drawn.CostOf(on) - result.Outcome.Cost) <= rounding
                && result.Outcome.Gap >= 0
                && broken.Order().SequenceEqual(result.Circuits.Where(use => use.IsExceeded).Select(use => use.Id).Order());
            var isBest = optimum is null
                || (broken.Count == 0 && result.Outcome.Optimal && Math.Abs(result.Outcome.Cost - optimum.Value) <= rounding);
            if (!isTrue || !isBest)
            {
                faults.Add($"Seed {seed}: {result.Outcome}, breaking {string.Join(' ', broken)}; the optimum is {optimum}.");
            }
        }

        Assert.True(faults.Count == 0, $"{faults.Count} of {count} are wrong.\n{string.Join('\n', faults.Take(5))}");
        Assert.InRange(binding, count / 2, count);
    }

    /// <summary>
    /// Beyond six devices a branch is searched and not listed, which fleets small enough for the plain oracle seldom need.
    /// </summary>
    [Theory]
    [InlineData(Method.Exact)]
    [InlineData(Method.NnnDFast)]
    public void Larger_fleets_agree_with_brute_force(Method method)
    {
        for (var seed = 1UL; seed <= 600; seed++)
        {
            var drawn = RandomCircuits.Draw(seed, mostDevices: 20);
            var expected = Solve(drawn, Method.BruteForce);
            if (drawn.Broken(drawn.StatesOf(expected.On)).Count > 0)
            {
                continue;
            }

            var result = Solve(drawn, method);

            var isSame = Math.Abs(result.Outcome.Cost - expected.Outcome.Cost) <= 1e-8 * (1 + Math.Abs(expected.Outcome.Cost));
            Assert.True(isSame && result.Outcome.Optimal, $"Seed {seed}: {result.Outcome}, but brute force has {expected.Outcome.Cost}.");
            Assert.Empty(drawn.Broken(drawn.StatesOf(result.On)));
        }
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void A_binding_circuit_is_named_with_its_worth(Method method)
    {
        var result = Solve(new CircuitCase(ThreeChargers, [new Circuit("fuse", 12) { BaseKw = 2 }], 14, 1000), method);

        Assert.Equal(["cheap", "dear"], result.On);
        var fuse = Assert.Single(result.Circuits);
        Assert.Equal(("fuse", 9, 12, false), (fuse.Id, fuse.LoadKw, fuse.LimitKw, fuse.IsExceeded));
        Assert.Equal((4.1 - 2) / 7, fuse.WorthPerKw, 1e-9);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void Nothing_is_added_to_a_circuit_that_fixed_devices_overload(Method method)
    {
        Device[] devices = [ThreeChargers[0] with { Mode = DeviceMode.On }, .. ThreeChargers[1..]];

        var result = Solve(new CircuitCase(devices, [new Circuit("fuse", 5)], 21, 1000), method);

        Assert.Equal(["cheap", "dear"], result.On);
        Assert.True(result.Outcome.Optimal);
        Assert.Equal(("fuse", 7, true), result.Circuits.Select(use => (use.Id, use.LoadKw, use.IsExceeded)).Single());
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void Limits_that_no_choice_meets_are_named_and_never_overloaded(Method method)
    {
        var result = Solve(new CircuitCase(ThreeChargers, [new Circuit("fuse", 5) { MinKw = 3 }], 21, 1000), method);

        Assert.Equal(["dear"], result.On);
        Assert.Equal(("fuse", 3, true), result.Circuits.Select(use => (use.Id, use.LimitKw, use.IsExceeded)).Single());
    }

    [Theory]
    [InlineData(Method.Exact)]
    [InlineData(Method.NnnDFast)]
    public void A_chain_of_ten_thousand_circuits_is_solved(Method method)
    {
        const int Length = 10_000;
        var homes = FleetFamily.Homes.Generate(Length, seed: 1);
        Device[] devices = [.. homes.Devices.Select((device, i) => device with { Circuit = $"c{i}" })];
        Circuit[] chain = [.. devices.Select((_, k) =>
            new Circuit($"c{k}", 10 + (1.5 * (Length - k))) { Parent = k == 0 ? null : $"c{k - 1}" })];
        var deep = new CircuitCase(devices, chain, 14_000.03, 10);

        var result = Solve(deep, method);

        var on = deep.StatesOf(result.On);
        var belowKw = 0.0;
        for (var k = Length - 1; k >= 0; k--)
        {
            belowKw += on[k] ? devices[k].PowerKw : 0;
            Assert.True(belowKw <= chain[k].MaxKw + 1e-6, $"c{k} carries {belowKw} kW.");
        }

        Assert.InRange(result.Outcome.Gap, 0, 1e-3);
    }

    [Fact]
    public void A_stopped_search_keeps_the_limits_and_a_valid_bound()
    {
        var (known, optimum) = CircuitCase.Reference("street", 1);

        var result = FleetSolver.Solve(known.Devices, Options(known, Method.Exact), cancellationToken: new CancellationToken(canceled: true));

        Assert.Empty(known.Broken(known.StatesOf(result.On)));
        Assert.InRange(optimum, result.Outcome.LowerBound - 1e-9, result.Outcome.Cost + 1e-9);
    }

    [Theory]
    [InlineData(Method.Greedy)]
    [InlineData(Method.Sdp)]
    [InlineData(Method.Hnn)]
    [InlineData(Method.NnnC)]
    [InlineData(Method.NnnCDa)]
    [InlineData(Method.NnnD)]
    [InlineData(Method.NnnDDa)]
    public void The_other_methods_refuse_circuits_and_name_one_that_takes_them(Method method)
    {
        var error = Assert.Throws<InputException>(() => Solve(new CircuitCase(ThreeChargers, [new Circuit("fuse", 12)], 14, 1), method));

        Assert.Equal($"The method {method.Name()} cannot keep to circuits. Use exact, which does.", error.Message);
    }

    [Theory]
    [InlineData("fuse>a a>b b>a", "circuits[1].parent", "'a' feeds itself, in a loop through 'b'")]
    [InlineData("fuse>fuse", "circuits[0].parent", "its own parent")]
    [InlineData("fuse>street", "circuits[0].parent", "'street', which is not among the circuits")]
    [InlineData("fuse> fuse>", "circuits[1].id", "came before")]
    [InlineData("panel>", "devices[0].circuit", "'fuse', which is not among the circuits")]
    public void Circuits_that_make_no_tree_are_refused_with_their_place(string parents, string field, string cause)
    {
        var circuits = parents.Split(' ').Select(pair => pair.Split('>'))
            .Select(ids => new Circuit(ids[0], 10) { Parent = ids[1].Length == 0 ? null : ids[1] });

        var error = Assert.Throws<InputException>(() => Solve(new CircuitCase(ThreeChargers, [.. circuits], 14, 1), Method.Exact));

        Assert.Equal(field, error.Field);
        Assert.Contains(cause, error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Without_circuits_a_device_may_name_any()
    {
        Assert.Equal(["cheap", "middling"], Solve(new CircuitCase(ThreeChargers, [], 14, 1000), Method.Exact).On);
    }

    private static SolveOptions Options(CircuitCase given, Method method) =>
        new() { TargetKw = given.TargetKw, Gamma = given.Gamma, Method = method, Circuits = given.Circuits };

    private static SolveResult Solve(CircuitCase given, Method method) =>
        FleetSolver.Solve(given.Devices, Options(given, method), cancellationToken: TestContext.Current.CancellationToken);
}
