using NNNMesh.Core.Paper;
using NNNMesh.Core.Problems;

namespace NNNMesh.Solvers.Hopfield;

/// <summary>The paper's E: the relaxed cost, plus θ times a barrier that keeps x inside the cube.</summary>
internal sealed record Energy(Problem Problem, double[] Curvatures, double Theta)
{
    public double At(NetworkState state)
    {
        var total = Problem.BaseCost.Value + Problem.Penalty(Problem.Gamma, MismatchKw(state));
        for (var i = 0; i < Problem.Count; i++)
        {
            total += (Problem.Cost[i] * state.X[i]) - (0.5 * Curvatures[i] * state.Spread[i]) + (Theta * state.Barrier[i]);
        }

        return total;
    }

    /// <summary>E(to) − E(from), summed from differences so that a small move is not lost beside a large E.</summary>
    public double Change(NetworkState from, NetworkState to)
    {
        double change = 0, movedKw = 0;
        for (var i = 0; i < Problem.Count; i++)
        {
            var move = to.X[i] - from.X[i];
            movedKw += Problem.PowerKw[i] * move;
            change += (move * (Problem.Cost[i] + (0.5 * Curvatures[i] * (to.X[i] + from.X[i] - 1)))) + (Theta * (to.Barrier[i] - from.Barrier[i]));
        }

        return change + (Problem.Gamma * movedKw * (MismatchKw(from) + (0.5 * movedKw)));
    }

    public void Gradient(NetworkState state, Span<double> gradient)
    {
        var price = -Problem.Gamma * MismatchKw(state);
        for (var i = 0; i < gradient.Length; i++)
        {
            gradient[i] = Neuron.OwnSlope(Problem.Cost[i], Curvatures[i], Theta, state.X[i], state.Logit[i]) - (price * Problem.PowerKw[i]);
        }
    }

    /// <summary>The Hessian is this diagonal plus γppᵀ.</summary>
    public void HessianDiagonal(NetworkState state, Span<double> diagonal)
    {
        for (var i = 0; i < diagonal.Length; i++)
        {
            diagonal[i] = Curvatures[i] + (Theta / state.Spread[i]);
        }
    }

    public double Unrest(NetworkState state, ReadOnlySpan<double> gradient)
    {
        var unrest = 0.0;
        for (var i = 0; i < gradient.Length; i++)
        {
            var stiffness = Math.Abs(Curvatures[i]) + (Problem.Gamma * Problem.PowerKw[i] * Problem.PowerKw[i]);
            unrest = Math.Max(unrest, Neuron.Unrest(state.X[i], state.Logit[i], gradient[i], stiffness, Theta));
        }

        return unrest;
    }

    private double MismatchKw(NetworkState state)
    {
        var mismatchKw = -Problem.TargetKw;
        for (var i = 0; i < Problem.Count; i++)
        {
            mismatchKw += Problem.PowerKw[i] * state.X[i];
        }

        return mismatchKw;
    }
}
