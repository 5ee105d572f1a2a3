using MathNet.Numerics.LinearAlgebra;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Methods;
using NNNMesh.Core.Paper;
using NNNMesh.Core.Problems;
using NNNMesh.Core.Randomness;
using NNNMesh.Solvers.Hopfield;
using NNNMesh.Solvers.Study;
using NNNMesh.Solvers.Tests.Hopfield;
using NNNMesh.Testing;

namespace NNNMesh.Solvers.Tests;

/// <summary>The claims of Anderson and Martínez, one by one. <see cref="PaperErrataTests"/> has those that do not hold as printed.</summary>
public class PaperClaimsTests
{
    private static readonly Problem Signed = SmallProblems.Of(FleetFamily.Signed, 12, 1);
    private static readonly Energy SignedEnergy = new(Signed, Array.ConvertAll(Signed.PowerKw, p => -2 * p * p), 200);

    [Fact]
    public void The_PT_inverse_is_symmetric_and_positive_definite()
    {
        var inverse = new PtInverse(Signed.PowerKw, Signed.Gamma, 0.1);
        for (var seed = 0UL; seed < 20; seed++)
        {
            var diagonal = new double[Signed.Count];
            SignedEnergy.HessianDiagonal(NetworkState.At(RandomPoint(seed)), diagonal);
            inverse.Factor(diagonal);
            var columns = CreateMatrix.DenseIdentity<double>(Signed.Count).ToColumnArrays();
            Array.ForEach(columns, column => inverse.Apply([.. column], column));
            var matrix = CreateMatrix.DenseOfColumnArrays(columns);

            Assert.True(LeastEigenvalue(DenseOracle.Hessian(diagonal, Signed.PowerKw, Signed.Gamma)) < 0);
            Assert.InRange((matrix - matrix.Transpose()).L2Norm(), 0, 1e-10 * matrix.L2Norm());
            Assert.True(LeastEigenvalue(matrix) > 0 && matrix.L2Norm() <= 10);
        }
    }

    [Fact]
    public void The_gradient_and_the_Hessian_match_finite_differences()
    {
        const double Nudge = 1e-6;
        var x = RandomPoint(1);
        var diagonal = new double[x.Length];
        SignedEnergy.HessianDiagonal(NetworkState.At(x), diagonal);
        var hessian = DenseOracle.Hessian(diagonal, Signed.PowerKw, Signed.Gamma);
        var gradient = Gradient(SignedEnergy, NetworkState.At(x));
        for (var i = 0; i < x.Length; i++)
        {
            NetworkState Nudged(double by) => NetworkState.At([.. x.Select((value, j) => j == i ? value + by : value)]);
            var (below, above) = (Nudged(-Nudge), Nudged(Nudge));

            Assert.Equal(gradient[i], (SignedEnergy.At(above) - SignedEnergy.At(below)) / (2 * Nudge), 1e-7 * gradient.L2Norm());
            Assert.Equal(gradient[i], SignedEnergy.Change(below, above) / (2 * Nudge), 1e-7 * gradient.L2Norm());
            Assert.InRange((((Gradient(SignedEnergy, above) - Gradient(SignedEnergy, below)) / (2 * Nudge)) - hessian.Column(i)).L2Norm(), 0, 1e-7 * hessian.L2Norm());
        }
    }

    [Fact]
    public void At_the_corners_the_energy_is_the_cost()
    {
        var on = Array.ConvertAll(RandomPoint(2), x => x > 0.5);

        Assert.Equal(Signed.CostOf(on), SignedEnergy.At(NetworkState.At(Array.ConvertAll(on, isOn => isOn ? 1.0 : 0))), 1e-6);
    }

    [Theory]
    [InlineData("hnn")]
    [InlineData("nnn-c")]
    [InlineData("nnn-c-da")]
    public void The_energy_never_rises_and_the_open_cube_is_invariant(string method)
    {
        foreach (var family in FleetFamily.All)
        {
            var path = CentralPath(SmallProblems.Of(family, 20, 2), MethodNames.Parse(method), new());

            Assert.True(path.Count > 10);
            Assert.All(path, step => Assert.All(step.X, x => Assert.True(x is > 0 and < 1)));
            Assert.All(path.Zip(path.Skip(1)), pair =>
            {
                var before = pair.Second.Energy.At(NetworkState.At(pair.First.X));
                Assert.InRange(pair.Second.Energy.At(NetworkState.At(pair.Second.X)), double.MinValue, before + (1e-11 * Math.Abs(before)));
            });
        }
    }

    [Fact]
    public void The_distributed_energy_never_rises_under_plain_steps()
    {
        // Alpha is small enough here that y takes Euler steps. With momentum only the energy plus y's kinetic term falls.
        var ring = PaperLockstep.Ring(Signed.Count);
        var run = new PaperLockstep(Signed, Method.NnnD, new() { Alpha = 2e-4 }, ring);
        var curvatures = Array.ConvertAll(Signed.PowerKw, new CurvatureLaw(run.Schedule.Setup.CurvatureOffset, run.Schedule.Setup.CurvaturePerKwSquared).At);
        var laplacian = Laplacian(ring);
        var energies = new List<double>();

        run.Run(stage => energies.Add(new Energy(Signed with { Gamma = 0 }, curvatures, stage.Theta).At(NetworkState.At(run.X))
            + Problem.Penalty(run.Schedule.Setup.PenaltyWeight, Sigma(Signed, laplacian, run.X, run.Y).L2Norm())));

        Assert.True(energies[^1] < energies[0]);
        Assert.All(energies.Zip(energies.Skip(1)), pair => Assert.InRange(pair.Second, double.MinValue, pair.First + 1e-8));
    }

    [Theory]
    [InlineData(12)]
    [InlineData(5)]
    [InlineData(1)]
    public void NNN_d_conserves_the_sum_of_y_and_stays_in_the_open_cube(int hosts)
    {
        var run = new PaperLockstep(Signed, Method.NnnDDa, new(), PaperLockstep.TwoRings(hosts, 1));
        var held = new List<bool>();

        run.Run(_ => held.Add(Math.Abs(run.Y.Sum()) < 1e-8 && run.X.All(x => x is > 0 and < 1)));

        Assert.NotEmpty(held);
        Assert.All(held, Assert.True);
        Assert.True(run.Y.Max() > 1);
    }

    [Fact]
    public void Y_reaches_its_closed_form()
    {
        var graph = PaperLockstep.TwoRings(Signed.Count, 1);

        var run = new PaperLockstep(Signed, Method.NnnDDa, new(), graph).Run();

        var expected = BestY(Signed, Laplacian(graph), run.X);
        Assert.InRange((CreateVector.Dense(run.Y) - expected).L2Norm(), 0, 1e-4 * expected.L2Norm());
    }

    [Fact]
    public void P2_with_n_gamma_equals_P1_at_every_corner()
    {
        var laplacian = Laplacian(PaperLockstep.TwoRings(Signed.Count, 1));
        var weight = new PaperSchedule(Method.NnnD, new(), new PaperFleet(Signed.Count, Signed.TargetKw, Signed.Gamma, 0, 4), 1).Setup.PenaltyWeight;
        for (var seed = 0UL; seed < 20; seed++)
        {
            var x = Array.ConvertAll(RandomPoint(seed), Math.Round);
            var sigma = Sigma(Signed, laplacian, x, [.. BestY(Signed, laplacian, x)]);

            Assert.Equal(Signed.CostOf(Array.ConvertAll(x, value => value == 1)), x.Zip(Signed.Cost, (a, b) => a * b).Sum() + Problem.Penalty(weight, sigma.L2Norm()), 1e-6);
        }
    }

    [Fact]
    public void NNN_d_ends_at_a_local_minimum_of_the_central_energy()
    {
        var run = new PaperLockstep(Signed, Method.NnnD, new(), PaperLockstep.TwoRings(Signed.Count, 1)).Run();

        var (energy, state, diagonal) = (CentralPath(Signed, Method.NnnC, new())[0].Energy, NetworkState.At(run.X), new double[Signed.Count]);
        energy.HessianDiagonal(state, diagonal);
        Assert.InRange(energy.Unrest(state, [.. Gradient(energy, state)]), 0, 1e-3);
        Assert.True(LeastEigenvalue(DenseOracle.Hessian(diagonal, Signed.PowerKw, Signed.Gamma)) > 0);
    }

    [Fact]
    public void A_start_near_a_saddle_leaves_it()
    {
        // Two equal devices and a target that one meets: the centre of the cube is a saddle, and the minima are (1, 0) and (0, 1).
        var twins = new Problem([10, 10], [0, 0], 10, 4);
        IEnumerable<double[]> Ends(double radius, ulong seed)
        {
            var options = new AnnealingOptions { StartRadius = radius };
            yield return CentralPath(twins, Method.NnnC, options, seed)[^1].X;
            yield return new PaperLockstep(twins, Method.NnnD, options, PaperLockstep.Ring(2), seed).Run().X;
        }

        Assert.All(Ends(0, 1), x => Assert.Equal([0.5, 0.5], x));
        Assert.All(Enumerable.Range(1, 10).SelectMany(seed => Ends(1e-3, (ulong)seed)), x => Assert.InRange(Math.Abs(x[0] - x[1]), 0.99, 1));
    }

    [Fact]
    public void Annealing_ends_on_a_corner()
    {
        var options = new AnnealingOptions { Stages = 25 };
        foreach (var problem in FleetFamily.All.Select(family => SmallProblems.Of(family, 20, 3)))
        {
            var central = CentralPath(problem, Method.NnnCDa, options)[^1].X;
            var distributed = new PaperLockstep(problem, Method.NnnDDa, options, PaperLockstep.TwoRings(20, 1)).Run().X;

            Assert.All(central.Concat(distributed), x => Assert.InRange(Math.Min(x, 1 - x), 0, 1e-3));
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Both_annealed_methods_reach_the_optimum_of_the_two_device_example(bool raiseTau)
    {
        var options = TwoDeviceExample.Options with { Cooling = raiseTau ? Cooling.RaiseTau : Cooling.LowerTemperature };
        for (var seed = 1UL; seed <= 10; seed++)
        {
            var central = CentralPath(TwoDeviceExample.Problem, Method.NnnCDa, options, seed)[^1].X;
            var distributed = new PaperLockstep(TwoDeviceExample.Problem, Method.NnnDDa, options, PaperLockstep.Ring(2), seed).Run().X;

            Assert.All([central, distributed], x => Assert.True(x is [> 0.99, < 0.01], $"Seed {seed} ends at ({x[0]}, {x[1]})."));
        }
    }

    private static List<(Energy Energy, double[] X)> CentralPath(Problem problem, Method method, AnnealingOptions options, ulong seed = 1)
    {
        var path = new List<(Energy, double[])>();
        CentralNetwork.Trace(problem, method, options, seed, step => path.Add((step.Energy, [.. step.State.X])), CancellationToken.None);
        return path;
    }

    private static double[] RandomPoint(ulong seed)
    {
        var random = new SeededRandom(seed);
        return Array.ConvertAll(Signed.Cost, _ => random.Uniform(0.05, 0.95));
    }

    private static Vector<double> Gradient(Energy energy, NetworkState state)
    {
        var gradient = new double[state.X.Length];
        energy.Gradient(state, gradient);
        return CreateVector.Dense(gradient);
    }

    private static double LeastEigenvalue(Matrix<double> matrix) => matrix.Evd(Symmetricity.Symmetric).EigenValues.Min(value => value.Real);

    private static Matrix<double> Laplacian(int[][] graph) =>
        CreateMatrix.Dense<double>(graph.Length, graph.Length, (i, j) => i == j ? graph[i].Length : graph[i].Contains(j) ? -1 : 0);

    private static Vector<double> DeliveredKw(Problem problem, double[] x) => CreateVector.Dense(problem.PowerKw).PointwiseMultiply(CreateVector.Dense(x));

    private static Vector<double> BestY(Problem problem, Matrix<double> laplacian, double[] x) => -laplacian.PseudoInverse() * DeliveredKw(problem, x);

    private static Vector<double> Sigma(Problem problem, Matrix<double> laplacian, double[] x, double[] y) =>
        DeliveredKw(problem, x) + (laplacian * CreateVector.Dense(y)) - (problem.TargetKw / problem.Count);
}
