using Credence.Filtering;

namespace Credence.Models.HiddenMarkov;

/// <summary>What a <see cref="NoisyStep{TVector, TMatrix}"/> needs before its quotes. Most days share it with the day before.</summary>
internal sealed class QuoteDay<TVector, TMatrix>
    where TVector : struct, IStateVector<TVector, TMatrix>
{
    private readonly int survivors;
    private readonly int defaults;

    /// <summary>For a step that starts with some survivors.</summary>
    public QuoteDay(QuotedPool pool, int survivors, QuoteObservation step)
    {
        var states = pool.States;
        (this.survivors, defaults, Years, LogOfGreatest) = (survivors, step.Defaults, step.Years, double.NegativeInfinity);
        var likelihoods = new double[states];
        for (var k = 0; k < states; k++)
        {
            likelihoods[k] = pool.LogLikelihoodOfDefaults(k, survivors, step);
            LogOfGreatest = Math.Max(LogOfGreatest, likelihoods[k]);
        }

        foreach (ref var likelihood in likelihoods.AsSpan())
        {
            likelihood = Math.Exp(likelihood - LogOfGreatest);
        }

        var (move, arrivals) = (pool.Move(step.Years), new double[states * states]);
        for (var i = 0; i < move.Length; i++)
        {
            arrivals[(i % states * states) + (i / states)] = move[i];
        }

        (Move, Arrivals, Likelihoods) = (TVector.MatrixOf(move, states), TVector.MatrixOf(arrivals, states), TVector.Of(likelihoods));
        Ratios = RatiosOf(pool, survivors - defaults);
    }

    public double Years { get; }

    /// <summary>The chain's transition matrix.</summary>
    public TMatrix Move { get; }

    /// <summary>Its transpose.</summary>
    public TMatrix Arrivals { get; }

    /// <summary>In each state, the likelihood of the defaults and of the survival of the rest, over the greatest.</summary>
    public TVector Likelihoods { get; }

    /// <summary>The logarithm of that greatest; −∞ if no state allows the defaults.</summary>
    public double LogOfGreatest { get; }

    /// <summary>Each instrument's quote at the step's end, as a function of the belief.</summary>
    public Ratio<TVector>[] Ratios { get; }

    public static Ratio<TVector>[] RatiosOf(QuotedPool pool, int survivors) =>
        Array.ConvertAll(pool.Ratios(survivors), one => new Ratio<TVector>(
            TVector.Of(one.Numerator),
            TVector.Of(one.Denominator),
            one.Noise
        ));

    public bool Serves(int alive, QuoteObservation step) => alive == survivors && step.Years == Years && step.Defaults == defaults;
}

/// <summary>A <see cref="QuoteRatio"/> in a filter's own vectors.</summary>
internal sealed record Ratio<TVector>(TVector Numerator, TVector Denominator, double Noise);
