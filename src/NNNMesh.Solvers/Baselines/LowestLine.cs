namespace NNNMesh.Solvers.Baselines;

/// <summary>
/// Finds the lowest of a shrinking set of lines at a moving point. It is a knockout tournament in which each match
/// remembers the range over which its result stands, so a small move replays few matches.
/// </summary>
internal sealed class LowestLine
{
    private const int Nobody = -1;

    private readonly double[] intercepts;
    private readonly double[] slopes;

    /// <summary>A binary heap of matches, whose second half holds the lines.</summary>
    private readonly Match[] matches;

    private readonly int[] leafOf;

    public LowestLine(double[] intercepts, double[] slopes)
    {
        (this.intercepts, this.slopes) = (intercepts, slopes);
        matches = new Match[2 * slopes.Length];
        leafOf = new int[slopes.Length];

        // Lines of like slope meet first. They cross far apart, so the many early matches are seldom replayed.
        var bySlope = Enumerable.Range(0, slopes.Length).ToArray();
        Array.Sort((double[])slopes.Clone(), bySlope);
        for (var rank = 0; rank < slopes.Length; rank++)
        {
            leafOf[bySlope[rank]] = slopes.Length + rank;
            (matches[rank], matches[slopes.Length + rank]) = (Match.Unplayed, Match.Bye(bySlope[rank]));
        }
    }

    /// <summary>The first of the lowest lines, and its height. At least one line must be left.</summary>
    public (int Line, double Height) At(double point)
    {
        var line = Play(1, point).Winner;
        return (line, Height(line, point));
    }

    public void Remove(int line)
    {
        matches[leafOf[line]] = Match.Bye(Nobody);
        for (var node = leafOf[line] / 2; node > 0; node /= 2)
        {
            matches[node] = Match.Unplayed;
        }
    }

    private double Height(int line, double point) => intercepts[line] + (slopes[line] * point);

    private Match Play(int node, double point)
    {
        if (matches[node].From < point && point < matches[node].To)
        {
            return matches[node];
        }

        var (left, right) = (Play(2 * node, point), Play((2 * node) + 1, point));
        var (from, to) = (Math.Max(left.From, right.From), Math.Min(left.To, right.To));
        var (first, second) = (Math.Min(left.Winner, right.Winner), Math.Max(left.Winner, right.Winner));
        if (first == Nobody)
        {
            return matches[node] = new Match(second, from, to);
        }

        var (winner, loser) = Height(first, point) <= Height(second, point) ? (first, second) : (second, first);
        if (slopes[winner] != slopes[loser])
        {
            var crossing = (intercepts[loser] - intercepts[winner]) / (slopes[winner] - slopes[loser]);
            (from, to) = slopes[winner] > slopes[loser] ? (from, Math.Min(to, crossing)) : (Math.Max(from, crossing), to);
        }

        return matches[node] = new Match(winner, from, to);
    }

    private readonly record struct Match(int Winner, double From, double To)
    {
        public static Match Unplayed => new(Nobody, 0, 0);

        public static Match Bye(int winner) => new(winner, double.NegativeInfinity, double.PositiveInfinity);
    }
}
