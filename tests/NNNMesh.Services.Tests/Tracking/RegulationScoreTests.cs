using NNNMesh.Core.Tracking;

namespace NNNMesh.Services.Tests.Tracking;

public sealed class RegulationScoreTests
{
    [Fact]
    public void Only_every_tenth_second_counts_and_a_gap_holds()
    {
        var scores = new RegulationScore(baseKw: 100, rangeKw: 40);

        // The samples at 0, 10, 20 and 30 s have signals of 10, 20, 20 and 30 kW, and errors of 1, 2, 2 and 3 kW.
        foreach (var (seconds, targetKw, powerKw) in new[] { (0, 110, 111), (2, 140, 0), (8, 80, 78), (30, 130, 133), (32, 140, 0) })
        {
            scores.Add(seconds, targetKw, powerKw);
        }

        Assert.Equal(1 - (2.0 / 20), scores.Precision, 12);
        Assert.Equal(1 - (2.0 / 30), scores.Score, 12);
    }

    [Theory]
    [InlineData(100, 100, 0, 1, 1)]
    [InlineData(100, 101, 0, 0, 0)]
    [InlineData(100, 101, 10, 0.9, 0.8)]
    [InlineData(110, 50, 10, 0, 0)]
    public void Scores_stay_between_zero_and_one(double targetKw, double powerKw, double rangeKw, double precision, double score)
    {
        var scores = new RegulationScore(100, rangeKw);

        scores.Add(0, targetKw, powerKw);

        Assert.Equal((precision, score), (Math.Round(scores.Precision, 12), Math.Round(scores.Score, 12)));
    }
}
