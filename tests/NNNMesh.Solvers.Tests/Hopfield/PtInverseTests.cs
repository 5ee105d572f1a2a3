using MathNet.Numerics.LinearAlgebra;
using NNNMesh.Core.Randomness;
using NNNMesh.Solvers.Hopfield;

namespace NNNMesh.Solvers.Tests.Hopfield;

public class PtInverseTests
{
    [Theory]
    [InlineData("indefinite")]
    [InlineData("definite")]
    [InlineData("negative")]
    [InlineData("truncated")]
    [InlineData("equal")]
    [InlineData("nearly equal")]
    [InlineData("weakly coupled")]
    public void It_agrees_with_the_dense_decomposition(string kind)
    {
        for (var seed = 0UL; seed < 60; seed++)
        {
            var random = new SeededRandom(seed);
            var count = 1 + random.Next(40);
            double[] Draw(Func<double> draw) => [.. Enumerable.Range(0, count).Select(_ => draw())];
            var powerKw = Draw(() => kind == "weakly coupled" ? Math.Pow(10, -random.Next(20)) : random.Next(9) - 3);
            var inverse = new PtInverse(powerKw, 0.7, 0.1);

            // The second round shows that nothing of the first is left behind.
            for (var round = 0; round < 2; round++)
            {
                var diagonal = Draw(() => kind switch
                {
                    "definite" => random.Uniform(0.1, 100),
                    "negative" => random.Uniform(-2000, -1000),
                    "truncated" => random.Uniform(-0.3, 0.3),
                    "equal" => random.Next(4) - 2,
                    "nearly equal" => (random.Next(2) == 0 ? -3 : 2) + (random.Next(9) * 5e-16),
                    _ => random.Uniform(-50, 50),
                });
                var (vector, result) = (Draw(() => random.Normal(0, 1)), new double[count]);

                inverse.Factor(diagonal);
                inverse.Apply(vector, result);

                var expected = DenseOracle.PtInverse(DenseOracle.Hessian(diagonal, powerKw, 0.7), 0.1) * CreateVector.Dense(vector);
                Assert.InRange((CreateVector.Dense(result) - expected).L2Norm() / expected.L2Norm(), 0, 1e-10);
            }
        }
    }
}
