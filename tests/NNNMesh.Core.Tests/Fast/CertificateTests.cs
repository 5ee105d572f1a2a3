using NNNMesh.Core.Fast;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Mesh.Agents;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.Graphs;
using NNNMesh.Core.Methods;
using NNNMesh.Core.Problems;
using NNNMesh.Core.Steps;
using NNNMesh.Core.Tests.Mesh;
using NNNMesh.Simulation;
using NNNMesh.Testing;

namespace NNNMesh.Core.Tests.Fast;

public sealed class CertificateTests
{
    [Theory]
    [InlineData(Method.NnnDFast, true, 1500)]
    [InlineData(Method.NnnDFast, false, 500)]
    [InlineData(Method.NnnDDa, false, 30)]
    [InlineData(Method.NnnD, false, 30)]
    public void The_bound_is_never_above_the_optimum_and_optimal_is_never_claimed_falsely(Method method, bool polish, int seeds)
    {
        for (var seed = 0; seed < seeds; seed++)
        {
            var fleet = AwkwardFleets.Draw(1 + (seed % 12), (ulong)seed);
            var mesh = new InMemoryMesh(fleet.Devices, 1 + (seed % 7), seed % 3 == 0 ? Topology.Ring : Topology.Auto);
            var problem = new FleetProblem(fleet.Devices, fleet.TargetKw, fleet.Gamma);
            var optimum = Enumeration.Optimum(problem.Free);

            var result = mesh.Run(fleet.Request() with { Method = method, Polish = polish, Seed = (ulong)seed });

            var (outcome, on) = (result.Outcome, mesh.StatesOf(result));
            bool[] choice = [.. on.Where((_, i) => fleet.Devices[i].Mode == DeviceMode.Auto)];
            var cost = problem.Free.CostOf(choice);
            var rounding = (1e-11 * Math.Abs(cost)) + (1e-13 * fleet.Devices.Sum(device => Math.Abs(device.Cost) + Math.Abs(device.BaseCost)));
            var facts = $"seed {seed}: {outcome}; true cost {cost}, optimum {optimum}";
            Assert.True(on.SequenceEqual(problem.Expand(choice)), facts);
            Assert.True(Math.Abs(outcome.Cost - cost) <= rounding, facts);
            Assert.True(outcome.LowerBound <= optimum + rounding, facts);
            Assert.True(outcome.LowerBound <= outcome.Cost, facts);
            Assert.True(!(outcome.Optimal || polish) || cost <= optimum + (1e-9 * Math.Abs(optimum)) + rounding, facts);
        }
    }

    [Fact]
    public void A_large_agent_offers_the_cheapest_flips_and_prices_the_cheapest_that_it_leaves_out()
    {
        var devices = FleetFamily.Tight.Generate(5000, 1).Devices;
        var problem = new AgentProblem();
        problem.Load(new DeviceSet([.. devices, .. devices.Select(device => device with { Id = $"twin of {device.Id}" })], [], 0), seed: 1, 0);
        var step = new GatherStep(double.MaxValue, 32, PriceSearch.Around(100));
        var flips = devices.Select(device => (device.PowerKw, Reduced: device.Cost - (100 * device.PowerKw)))
            .Select(flip => new FlipGroup(flip.Reduced < 0 ? -flip.PowerKw : flip.PowerKw, Math.Abs(flip.Reduced), 2)).ToList();
        var expected = flips.GroupBy(flip => flip.PowerKw > 0)
            .SelectMany(way => way.OrderBy(flip => flip.Cost).Take(32).Union(way.OrderBy(flip => flip.Cost / Math.Abs(flip.PowerKw)).Take(32))).ToHashSet();

        var offer = PolishFlips.Offer(problem.Free, step, new bool[problem.Free.Count]);

        Assert.Equal(expected, offer.Groups.Select(group => group with { Turns = null }).ToHashSet());
        Assert.Equal(flips.Except(expected).Min(flip => flip.Cost), offer.CheapestLeftOut);
    }

    [Fact]
    public void Fleets_larger_than_the_first_core_get_the_optimum_and_a_true_bound()
    {
        for (var seed = 0ul; seed < 100; seed++)
        {
            var fleet = AwkwardFleets.Draw(400, seed);
            var optimum = fleet.Optimum();

            var outcome = new InMemoryMesh(fleet.Devices, 6).Run(fleet.Request()).Outcome;

            var facts = $"seed {seed}: {outcome}; optimum {optimum}";
            Assert.True(outcome.LowerBound <= optimum + (1e-11 * Math.Abs(optimum)), facts);
            Assert.True(outcome.Cost <= optimum + ((outcome.Optimal ? 1.001e-9 : 1e-6) * Math.Abs(optimum)), facts);
        }
    }
}
