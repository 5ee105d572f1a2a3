using NNNMesh.Core.Randomness;

namespace NNNMesh.Core.Paper;

/// <summary>
/// One agent's devices under NNN-d. A step is two exchanges: the neighbours' mean y gives σ and moves x,
/// then their mean σ moves y. docs/paper-methods.md derives the step.
/// </summary>
internal sealed class PaperAgent
{
    private readonly PaperSetup setup;
    private readonly double[] powerKw;
    private readonly double[] cost;
    private readonly bool?[] fixedOn;
    private readonly ulong[] deviceSeeds;
    private readonly double[] linkWeights;
    private readonly double[] curvature;
    private readonly double[] logit;
    private readonly double[] activation;
    private readonly double[] auxiliary;
    private readonly double[] velocity;
    private readonly double[] sigma;

    /// <summary>The diagonal of L, before the agent's own mean is taken off.</summary>
    private readonly double selfWeight;

    private PaperStage stage = new(0, 1, 0, 0, 0);
    private bool sendsSigma;
    private PaperSums sums;

    /// <param name="fixedOn">Each fixed device's state, or null where it is free. A fixed device still relays.</param>
    /// <param name="givenCurvatures">One a_i for each device, or null to follow the setup's rule.</param>
    /// <param name="linkWeights">For each neighbour, the smaller of the two agents' device counts.</param>
    public PaperAgent(
        PaperSetup setup,
        double[] powerKw,
        double[] cost,
        bool?[] fixedOn,
        ulong[] deviceSeeds,
        double[]? givenCurvatures,
        double[] linkWeights)
    {
        this.setup = setup;
        this.powerKw = powerKw;
        this.cost = cost;
        this.fixedOn = fixedOn;
        this.deviceSeeds = deviceSeeds;
        this.linkWeights = linkWeights;
        var count = powerKw.Length;
        var law = new CurvatureLaw(setup.CurvatureOffset, setup.CurvaturePerKwSquared);
        curvature = givenCurvatures ?? Array.ConvertAll(powerKw, law.At);
        logit = new double[count];
        activation = new double[count];
        auxiliary = new double[count];
        velocity = new double[count];
        sigma = new double[count];
        selfWeight = 1 + (linkWeights.Sum() / count);
        for (var i = 0; i < count; i++)
        {
            var start = 0.5 + new SeededRandom(deviceSeeds[i]).Uniform(-setup.StartRadius, setup.StartRadius);
            activation[i] = fixedOn[i] is { } on ? (on ? 1 : 0) : start;
            logit[i] = Neuron.Logit(activation[i]);
        }
    }

    /// <summary>The value to send to every neighbour in the next exchange.</summary>
    public double Outgoing { get; private set; }

    public double Activation(int i) => activation[i];

    /// <summary>The paper's y_i.</summary>
    public double Auxiliary(int i) => auxiliary[i];

    /// <summary>The sums as of the last whole step.</summary>
    public PaperSums Sums() => stage.Steering?.WithSoftness(sums, powerKw, activation) ?? sums;

    public void BeginStage(PaperStage next)
    {
        stage = next;
        sendsSigma = false;
        Outgoing = Mean(auxiliary);
    }

    /// <param name="neighbourValues">Each neighbour's <see cref="Outgoing"/>, in the order of the link weights.</param>
    public void Exchange(ReadOnlySpan<double> neighbourValues)
    {
        var heard = 0.0;
        for (var link = 0; link < linkWeights.Length; link++)
        {
            heard += linkWeights[link] * neighbourValues[link];
        }

        // For both y and σ, (Lv)_i = selfWeight·v_i − pull.
        var pull = Outgoing + (heard / powerKw.Length);
        if (sendsSigma)
        {
            MoveAuxiliaries(pull);
        }
        else
        {
            MoveActivations(pull);
        }

        sendsSigma = !sendsSigma;
        Outgoing = Mean(sendsSigma ? sigma : auxiliary);
    }

    private static double Mean(double[] values)
    {
        var sum = 0.0;
        foreach (var value in values)
        {
            sum += value;
        }

        return sum / values.Length;
    }

    private void MoveActivations(double pull)
    {
        var unrest = 0.0;
        for (var i = 0; i < powerKw.Length; i++)
        {
            var inflowKw = (selfWeight * auxiliary[i]) - pull - setup.ShareKw;
            if (fixedOn[i] is null && stage.Steering is { } steering)
            {
                MoveSteered(i, inflowKw, steering);
            }
            else if (fixedOn[i] is null)
            {
                unrest = Math.Max(unrest, MoveActivation(i, inflowKw));
            }

            sigma[i] = (powerKw[i] * activation[i]) + inflowKw;
        }

        sums = sums with { Unrest = unrest };
    }

    /// <summary>Takes a PT-Newton step, and returns the unrest before it.</summary>
    private double MoveActivation(int i, double inflowKw)
    {
        var x = activation[i];
        var power = powerKw[i];
        var spread = x * (1 - x);
        var penaltySlope = setup.PenaltyWeight * power * ((power * x) + inflowKw);
        var slope = Neuron.OwnSlope(cost[i], curvature[i], stage.Theta, x, logit[i]) + penaltySlope;
        var hessian = curvature[i] + (setup.PenaltyWeight * power * power) + (stage.Theta / spread);
        var truncated = Math.Max(Math.Abs(hessian), setup.Truncation);
        var step = -Neuron.NewtonTime * (Neuron.Mobility(spread) / spread) * slope / truncated;
        var stiffness = Math.Abs(curvature[i]) + (setup.Gamma * power * power);
        var unrest = Neuron.Unrest(x, logit[i], slope, stiffness, stage.Theta);
        logit[i] = Math.Clamp(logit[i] + (stage.Pace * Neuron.Limited(step)), -Neuron.MaxLogit, Neuron.MaxLogit);
        activation[i] = Neuron.Activation(logit[i]);
        return unrest;
    }

    /// <summary>A whole PT-Newton step on the stage's energy.</summary>
    private void MoveSteered(int i, double inflowKw, Steering steering)
    {
        var x = activation[i];
        var power = powerKw[i];
        var price = steering.Price - (steering.Weight * ((power * x) + inflowKw));
        var (slope, ownCurvature) = steering.Derivatives(new SteeredNeuron(power, cost[i], deviceSeeds[i]), x, logit[i], price);
        var truncated = Math.Max(Math.Abs(ownCurvature + (steering.Weight * power * power)), steering.Truncation);
        logit[i] = Steering.Moved(logit[i], x, -slope / truncated);
        activation[i] = Neuron.Activation(logit[i]);
    }

    private void MoveAuxiliaries(double pull)
    {
        double sigmaKw = 0, sigmaSquared = 0;
        for (var i = 0; i < sigma.Length; i++)
        {
            var push = -stage.FlowStep * ((selfWeight * sigma[i]) - pull);
            velocity[i] = (stage.Momentum * velocity[i]) + push;
            auxiliary[i] += (stage.Momentum * velocity[i]) + push;
            sigmaKw += sigma[i];
            sigmaSquared += sigma[i] * sigma[i];
        }

        sums = new PaperSums(sigmaKw, sigmaSquared, sums.Unrest);
    }
}
