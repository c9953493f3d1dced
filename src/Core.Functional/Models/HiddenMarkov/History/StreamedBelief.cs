using Credence.Filtering;
using Credence.Numerics;

namespace Credence.Models.HiddenMarkov;

/// <summary>
/// A model's belief, moved in place between defaults with no allocation. A tick depends on the belief alone, so one that is saved
/// resumes exactly. A tick that is refused changes nothing.
/// </summary>
internal sealed class StreamedBelief(HiddenMarkovModel model)
{
    private readonly QuietStep quiet = new(model.Generator, Enumerable.Range(0, model.Belief.States).Select(model.Pool.TotalIntensity));
    private readonly double[] drifts = [.. model.SignalDrifts];
    private readonly double[] logs = new double[model.Belief.States];
    private readonly double[] trial = new double[model.Belief.States];
    private readonly double[] probabilities = [.. model.Belief.Span];

    public ReadOnlySpan<double> Probabilities => probabilities;

    public void Wait(double years)
    {
        Predict(years);
        trial.CopyTo(probabilities, 0);
    }

    public void ObserveSignal(double years, double increment)
    {
        Predict(years);
        for (var k = 0; k < trial.Length; k++)
        {
            trial[k] = Math.Log(trial[k]) + (drifts[k] * (increment - (0.5 * drifts[k] * years)));
        }

        Check.Finite(Vectors.NormaliseLogs(trial), "the signal's log-likelihood");
        trial.CopyTo(probabilities, 0);
    }

    /// <summary>Applies the signal that explains an exact quote, if there is one.</summary>
    public bool TryObserveQuote(double years, QuoteRatio ratio, double quote)
    {
        Predict(years);
        for (var k = 0; k < logs.Length; k++)
        {
            logs[k] = Math.Log(trial[k]) - (0.5 * drifts[k] * drifts[k] * years);
        }

        var isMet = SignalTilt.TryMatch(logs, model.SignalShape.Span, ratio, quote, trial);
        if (isMet)
        {
            trial.CopyTo(probabilities, 0);
        }

        return isMet;
    }

    private void Predict(double years)
    {
        probabilities.CopyTo(trial, 0);
        quiet.Apply(trial, Check.Years(years));
    }
}
