using NNNMesh.Core.Problems;

namespace NNNMesh.Core.Exact;

/// <summary>Meets in the middle: finds the best of all pairs from two lists of states over different flips, in linear time.</summary>
internal static class StatePairing
{
    /// <summary>Both lists start from the mismatch <paramref name="baseKw"/>. The first is overwritten.</summary>
    public static (double Excess, int FirstEntry, int SecondEntry) Best(Span<State> first, ReadOnlySpan<State> second, double baseKw, double gamma)
    {
        var best = (Excess: double.PositiveInfinity, Trail.Root, Trail.Root);
        var envelope = LowerEnvelope(first, gamma);
        var at = 0;
        for (var i = second.Length - 1; i >= 0 && envelope.Length > 0; i--)
        {
            var idealKw = baseKw - second[i].MismatchKw;
            while (at + 1 < envelope.Length && Crossing(envelope[at], envelope[at + 1], gamma) < idealKw)
            {
                at++;
            }

            var excess = envelope[at].Cost + second[i].Cost + Problem.Penalty(gamma, envelope[at].MismatchKw - idealKw);
            if (excess < best.Excess)
            {
                best = (excess, envelope[at].Entry, second[i].Entry);
            }
        }

        return best;
    }

    /// <summary>Each state's cost is a parabola in its partner's power. Keeps the states that are lowest somewhere.</summary>
    private static Span<State> LowerEnvelope(Span<State> states, double gamma)
    {
        var count = 0;
        foreach (var state in states)
        {
            while (count >= 2 && Crossing(states[count - 1], state, gamma) <= Crossing(states[count - 2], states[count - 1], gamma))
            {
                count--;
            }

            states[count++] = state;
        }

        return states[..count];
    }

    private static double Crossing(State left, State right, double gamma) =>
        (0.5 * (left.MismatchKw + right.MismatchKw)) + ((right.Cost - left.Cost) / (gamma * (right.MismatchKw - left.MismatchKw)));
}
