using NNNMesh.Core.Paper;

namespace NNNMesh.Solvers.Hopfield;

/// <summary>A point of the open cube, with what the energy needs of each coordinate worked out once.</summary>
internal sealed class NetworkState(int count)
{
    public double[] Logit { get; } = new double[count];

    public double[] X { get; } = new double[count];

    /// <summary>x(1 − x).</summary>
    public double[] Spread { get; } = new double[count];

    /// <summary>x·log x + (1 − x)·log(1 − x), the integral of the logit.</summary>
    public double[] Barrier { get; } = new double[count];

    public static NetworkState At(params ReadOnlySpan<double> x)
    {
        var state = new NetworkState(x.Length);
        for (var i = 0; i < x.Length; i++)
        {
            state.Set(i, Neuron.Logit(x[i]));
        }

        return state;
    }

    public void Set(int i, double logit)
    {
        Logit[i] = Math.Clamp(logit, -Neuron.MaxLogit, Neuron.MaxLogit);
        var odds = Math.Exp(-Math.Abs(Logit[i]));
        var toCorner = odds / (1 + odds);
        X[i] = logit < 0 ? toCorner : 1 - toCorner;
        Spread[i] = toCorner * (1 - toCorner);

        // The series keeps the digits that 1 + odds would lose.
        var logSum = odds < 1e-5 ? odds * (1 - (odds / 2)) : Math.Log(1 + odds);
        Barrier[i] = -(toCorner * Math.Abs(Logit[i])) - logSum;
    }

    public bool[] Rounded() => Array.ConvertAll(X, x => x > 0.5);
}
