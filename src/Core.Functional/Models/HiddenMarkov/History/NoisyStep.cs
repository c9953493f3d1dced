using System.Runtime.CompilerServices;
using Credence.Filtering;
using Credence.Numerics;

namespace Credence.Models.HiddenMarkov;

/// <summary>
/// The steps of an extended Kalman filter whose hidden state is the market's belief. That belief is in proportion to πₖ·(1 + εₖ), where
/// π is our estimate and the relative errors ε are Gaussian, with mean m and covariance P. The manual derives each formula, in
/// docs/validation/hidden-markov-history.md. Each stage changes π, m and P.
/// </summary>
internal sealed class NoisyStep<TVector, TMatrix>
    where TVector : struct, IStateVector<TVector, TMatrix>
{
    // Keeps a divisor off zero.
    private const double Tiny = 1e-100;

    private readonly int states;
    private readonly TVector ones;
    private readonly TVector drifts;

    // The h and the gain of each quote of the day.
    private readonly (TVector H, TVector Gain)[] updates;

    private TVector pi;
    private TVector m;
    private TMatrix p;

    /// <summary>Stands at a belief. An empty covariance stands for zero.</summary>
    public NoisyStep(QuotedPool pool, ReadOnlySpan<double> probabilities, ReadOnlySpan<double> covariance)
    {
        var all = new double[states = pool.States];
        Array.Fill(all, 1);
        (ones, drifts, updates) = (TVector.Of(all), TVector.Of(pool.Drifts), new (TVector, TVector)[pool.Instruments.Count]);
        (pi, m, p) = (TVector.Of(probabilities), 0 * ones, TVector.MatrixOf(covariance, states));
    }

    public double[] Probabilities => TVector.ToArray(pi, states);

    /// <summary>P, row by row.</summary>
    public double[] Covariance => TVector.ToArray(p, states);

    /// <summary>
    /// Stage 1. π moves with the chain's transition matrix T and is weighed by the defaults. The errors follow through the Jacobian
    /// Aₖₗ = πₗ·Tₗₖ/(πT)ₖ − πₗ, so P = A·P·Aᵀ + Δt·(a − â)(a − â)ᵀ, where a is the signal's drift in each state and â its mean.
    /// </summary>
    /// <returns>The likelihood of the defaults, over the greatest that any state gives them.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Predict(QuoteDay<TVector, TMatrix> day)
    {
        var moved = TVector.Times(pi, day.Move) + Tiny;
        var (perMoved, minusPi) = (ones / moved, -1 * pi);
        var jacobian = TVector.PlusOuter(TVector.Scaled(perMoved, day.Arrivals, pi), ones, minusPi);
        var transposed = TVector.PlusOuter(TVector.Scaled(pi, day.Move, perMoved), minusPi, ones);
        var total = TVector.Dot(moved, day.Likelihoods);
        pi = 1 / total * (moved * day.Likelihoods);
        m = 0 * ones;
        var centred = drifts - (TVector.Dot(pi, drifts) * ones);
        p = TVector.PlusOuter(TVector.Times(TVector.Times(jacobian, p), transposed), day.Years * centred, centred);
        return total;
    }

    /// <summary>Stages 2 to 4. Returns the sum of the quotes' log-densities, and the first quote's standardised innovation.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (double LogLikelihood, double Innovation) Observe(Ratio<TVector>[] ratios, Measurement quotes, bool isFirstDay = false)
    {
        // With one maturity Milstein's term does not improve the likelihood, and it draws real fits to signals too strong for the filter.
        var takesMilstein = !isFirstDay && ratios.Length > 1;
        var priorVariances = takesMilstein ? TVector.Diagonal(p) : ones;
        var (seen, first, logLikelihood, firstInnovation) = (0, 0, 0.0, 0.0);
        for (var j = 0; j < ratios.Length; j++)
        {
            if (quotes.Has(j))
            {
                var (logDensity, innovation) = Condition(ratios[j], quotes[j], ref updates[seen]);
                logLikelihood += logDensity;
                (first, firstInnovation) = seen++ == 0 ? (j, innovation) : (first, firstInnovation);
            }
        }

        if (seen > 0)
        {
            if (takesMilstein)
            {
                AddMilsteinTerm(priorVariances, updates.AsSpan(0, seen));
            }

            Recentre(ratios[first]);
        }

        return (logLikelihood, firstInnovation);
    }

    // The derivative of the model's quote by each εₖ.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TVector Gradient(Ratio<TVector> ratio, TVector pi)
    {
        var perAnnuity = 1 / TVector.Dot(pi, ratio.Denominator);
        var quote = TVector.Dot(pi, ratio.Numerator) * perAnnuity;
        return perAnnuity * pi * (ratio.Numerator - (quote * ratio.Denominator));
    }

    // Stage 2, Kalman's update on one quote. A contract struck at the quote is worth h·(1 + ε), which is nothing but for the noise σ on
    // its annuity. So the innovation is v = −h·(1 + m), with variance S = hᵀ·P·h + (σ·π·D)², and the gain is P·h/S.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double LogDensity, double Innovation) Condition(Ratio<TVector> ratio, double quote, ref (TVector H, TVector Gain) update)
    {
        var noise = ratio.Noise * TVector.Dot(pi, ratio.Denominator);
        var h = pi * (ratio.Numerator - (quote * ratio.Denominator));
        var innovation = -TVector.Dot(h, m + 1);
        var ph = TVector.Times(h, p);
        var variance = Math.Max(TVector.Dot(h, ph), 0) + (noise * noise);
        var gain = 1 / variance * ph;
        m += innovation * gain;
        p = TVector.PlusOuter(p, gain, -1 * ph);
        (update.H, update.Gain) = (h, gain);

        // The annuity after the update is dv/dquote, which turns the density of v into that of the quote.
        var (annuity, perDeviation) = (TVector.Dot(pi * (m + 1), ratio.Denominator), Math.Sqrt(1 / variance));
        var standardised = innovation * perDeviation;
        return (Gaussian.LogDensity(standardised) + Math.Log(Math.Abs(annuity) * perDeviation), standardised);
    }

    // Stage 3. Bayes' rule multiplies πₖ by an exponential, of which 1 + mₖ is only Euler's step. The next term is sₖ = ½(mₖ² − ΔPₖ),
    // where ΔPₖ is the variance that the quotes took from εₖ. Kalman's update takes out of s whatever the quotes contradict.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddMilsteinTerm(TVector priorVariances, ReadOnlySpan<(TVector H, TVector Gain)> quotes)
    {
        var taken = priorVariances - TVector.Diagonal(p);
        var (square, learnt) = (m * m, TVector.IfAbove(taken, 0, taken, 0 * ones));

        // The divisor is of higher order. It keeps the term under ¼ after a move so large that the series fails.
        var term = 0.5 * (square - learnt) / (((square + learnt) * (square + learnt)) + 1);
        foreach (var (h, gain) in quotes)
        {
            term -= TVector.Dot(h, term) * gain;
        }

        m += term;
    }

    // Stage 4. Moves π to the mean, πₖ·(1 + mₖ), so that the next step starts with m = 0. That changes the quote's gradient g, so ε is
    // mapped to (I − a·cᵀ)·ε with c = (g_new − g_old)/(g·a), which leaves the quote as well known as stage 2 made it.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Recentre(Ratio<TVector> ratio)
    {
        // Below m = −½, 1 + m gives way to −1/(4m), which joins it smoothly and stays positive.
        var weights = pi * TVector.IfAbove(m, -0.5, m + 1, -0.25 * ones / m);
        var (before, after) = (Gradient(ratio, pi), Gradient(ratio, weights));
        pi = 1 / TVector.Dot(weights, ones) * weights;

        // g·a is the quote's response to the signal. The larger of the two keeps c bounded after a huge move.
        var response = Math.MaxMagnitude(TVector.Dot(after, drifts), TVector.Dot(before, drifts));
        var c = (Math.Abs(response) > Tiny ? 1 / response : 0) * (after - before);

        // P = (I − a·cᵀ)·P·(I − a·cᵀ)ᵀ, multiplied out.
        var pc = TVector.Times(c, p);
        p = TVector.PlusOuter(TVector.PlusOuter(p, pc, -1 * drifts), drifts, (TVector.Dot(c, pc) * drifts) - pc);
    }
}
