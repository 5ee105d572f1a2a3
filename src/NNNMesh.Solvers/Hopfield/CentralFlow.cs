using NNNMesh.Core.Paper;

namespace NNNMesh.Solvers.Hopfield;

/// <summary>Follows the flow of NNN-c, or without a PT-inverse that of HNN, in steps that each lower the energy.</summary>
internal sealed class CentralFlow(NetworkState start, IPtInverse? inverse)
{
    /// <summary>No x moves much further than this in a step, so that the steps trace the flow and do not jump to a corner.</summary>
    private const double MaxMove = 0.05;

    private const double SufficientDecrease = 0.1;
    private const int MaxHalvings = 60;

    private readonly double[] gradient = new double[start.X.Length];
    private readonly double[] scratch = new double[start.X.Length];
    private readonly double[] velocity = new double[start.X.Length];
    private NetworkState trial = new(start.X.Length);
    private double lastTime = double.PositiveInfinity;

    public NetworkState State { get; private set; } = start;

    /// <summary>Takes one step, or returns false when x is at rest or no step lowers the energy.</summary>
    public bool Step(Energy energy, double tolerance)
    {
        energy.Gradient(State, gradient);
        if (energy.Unrest(State, gradient) <= tolerance)
        {
            return false;
        }

        if (inverse is null)
        {
            for (var i = 0; i < velocity.Length; i++)
            {
                velocity[i] = -State.Spread[i] * gradient[i];
            }

            return Search(energy, 2 * lastTime);
        }

        energy.HessianDiagonal(State, scratch);
        inverse.Factor(scratch);
        return (AimAsPrinted(inverse) && Search(energy, Neuron.NewtonTime)) || (AimSymmetrically(inverse) && Search(energy, Neuron.NewtonTime));
    }

    /// <summary>−|H|⁻¹·D·∇E, which can point uphill.</summary>
    private bool AimAsPrinted(IPtInverse pt)
    {
        for (var i = 0; i < scratch.Length; i++)
        {
            scratch[i] = -Neuron.Mobility(State.Spread[i]) * gradient[i];
        }

        pt.Apply(scratch, velocity);
        return Descends();
    }

    /// <summary>−D^½·|H|⁻¹·D^½·∇E, which cannot.</summary>
    private bool AimSymmetrically(IPtInverse pt)
    {
        for (var i = 0; i < scratch.Length; i++)
        {
            scratch[i] = -Math.Sqrt(Neuron.Mobility(State.Spread[i])) * gradient[i];
        }

        pt.Apply(scratch, velocity);
        for (var i = 0; i < velocity.Length; i++)
        {
            velocity[i] *= Math.Sqrt(Neuron.Mobility(State.Spread[i]));
        }

        return Descends();
    }

    private bool Descends()
    {
        var slope = 0.0;
        for (var i = 0; i < velocity.Length; i++)
        {
            slope += gradient[i] * velocity[i];
        }

        return slope < 0;
    }

    /// <summary>Halves the step's time, which is in units of T, until the energy falls by a fair part of what the gradient promised.</summary>
    private bool Search(Energy energy, double longestTime)
    {
        var fastest = 0.0;
        foreach (var speed in velocity)
        {
            fastest = Math.Max(fastest, Math.Abs(speed));
        }

        var time = Math.Min(longestTime, MaxMove / fastest);
        for (var halving = 0; halving < MaxHalvings && double.IsFinite(time); halving++, time /= 2)
        {
            var promised = 0.0;
            for (var i = 0; i < velocity.Length; i++)
            {
                trial.Set(i, State.Logit[i] + Neuron.Limited(time * velocity[i] / State.Spread[i]));
                promised += gradient[i] * (trial.X[i] - State.X[i]);
            }

            if (promised < 0 && energy.Change(State, trial) <= SufficientDecrease * promised)
            {
                (State, trial, lastTime) = (trial, State, time);
                return true;
            }
        }

        lastTime = double.PositiveInfinity;
        return false;
    }
}
