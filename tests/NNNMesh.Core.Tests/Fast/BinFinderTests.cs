using NNNMesh.Core.Fast;

namespace NNNMesh.Core.Tests.Fast;

public sealed class BinFinderTests
{
    [Fact]
    public void It_agrees_with_counting_the_edges_at_any_scale()
    {
        for (var seed = 0; seed < 200; seed++)
        {
            var random = new Random(seed);
            var spread = random.GetItems([0, 1e-11, 1, 60], 1)[0];
            double Price() => (random.Next(8) == 0 && seed % 2 == 0 ? -1 : 1) * Math.Pow(10, spread * (random.NextDouble() - 0.5));
            double[] edges = [.. Enumerable.Range(0, 66).Select(_ => Price()).Append(0).Append(1e61).Order()];
            double[] prices = [.. Enumerable.Range(0, random.Next(2000)).Select(_ => Price()), .. edges.Take(seed % 67)];

            var finder = new BinFinder(edges, prices);

            Assert.Equal(prices.Select(price => edges.Count(edge => edge <= price)), prices.Select(finder.BinOf));
        }
    }
}
