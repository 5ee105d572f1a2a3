using NNNMesh.Core.Paper;

namespace NNNMesh.Core.Steps;

/// <summary>What a sweep measures: the bound at one price, and a histogram over a range, finer inside a focus.</summary>
internal sealed record PriceProbe(double Price, double Low, double High, double FocusLow, double FocusHigh);

/// <summary>One step of a run.</summary>
internal abstract record RunStep;

/// <summary>A step that ends with a sweep of sums up the tree.</summary>
internal abstract record SweptStep(PriceProbe Probe) : RunStep;

/// <summary>A stage of nnn-d-fast: some rounds at one temperature, then the draws.</summary>
/// <param name="Centre">The mean price to start the stage from.</param>
/// <param name="Shift">What to add to a price carried over from the last stage.</param>
/// <param name="Reach">No price strays further than this from the centre.</param>
/// <param name="Theta">The temperature that all devices share, in cost units.</param>
/// <param name="ThetaPerKw">The further temperature for each kW of a device's size.</param>
/// <param name="Rho">The ADMM weight of a link.</param>
/// <param name="Hardening">Each device's curvature is a = −Hardening·p².</param>
internal sealed record AnnealStep(
    double Gamma,
    int Rounds,
    double Centre,
    double Shift,
    double Reach,
    double Theta,
    double ThetaPerKw,
    double Rho,
    PriceProbe Probe,
    double Hardening) : SweptStep(Probe);

/// <summary>A polish sweep, which carries the cheapest flips to the root.</summary>
/// <param name="Slack">Only flips that cost less than this are offered.</param>
/// <param name="ListLength">How many flips of each kind are offered.</param>
/// <param name="IsRecount">The sweep offers no flips, and adds up the exact cost of the choice that the agents keep.</param>
internal sealed record GatherStep(double Slack, int ListLength, PriceProbe Probe, bool IsRecount = false)
    : SweptStep(Probe);

/// <summary>Some exchanges of the paper's dynamics.</summary>
/// <param name="Setup">Set in the run's first such step.</param>
/// <param name="Curvatures">Set with the setup, when the user gave one for each device.</param>
internal sealed record PaperStep(PaperSetup? Setup, double[]? Curvatures, PaperStage Stage, PriceProbe Probe)
    : SweptStep(Probe);

/// <summary>Tell the dispatcher the best choice, and stand ready to commit it.</summary>
internal sealed record ProposeStep : RunStep;
