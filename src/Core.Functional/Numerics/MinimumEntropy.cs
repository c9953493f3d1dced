namespace Credence.Numerics;

/// <summary>The law in proportion to prior·exp(−Σⱼ μⱼ·gⱼ), for some functions gⱼ and multipliers μⱼ.</summary>
internal interface ITiltedLaw
{
    /// <summary>f(μ) = ln ∫ prior·exp(−Σⱼ μⱼ·gⱼ). Its gradient is −E[g], and its Hessian the covariance of g.</summary>
    double LogNormaliser { get; }

    /// <summary>E[gⱼ].</summary>
    double Mean(int j);

    /// <summary>About E|gⱼ|: the size of the terms that must cancel in the mean.</summary>
    double Size(int j);

    /// <summary>A vector for gⱼ, such that the covariance of two functions is the dot product of their vectors.</summary>
    double[] Deviations(int j);
}

/// <summary>
/// The one entropy solver: the law nearest a prior in relative entropy, subject to constraints E[gⱼ] ≤ 0 or E[gⱼ] = 0. That law is the
/// <see cref="ITiltedLaw"/> whose multipliers minimise the convex dual f, which Newton's method finds on the constraints that bind.
/// </summary>
internal sealed class MinimumEntropy
{
    private const int MaxIterations = 1000;
    private const int MaxHalvings = 120;
    private const double Tolerance = 1e-11;

    private readonly Func<double[], ITiltedLaw> tilt;
    private readonly bool[] isEquality;
    private readonly List<int> binding;
    private double[] multipliers;
    private ITiltedLaw law;

    private MinimumEntropy(Func<double[], ITiltedLaw> tilt, bool[] isEquality)
    {
        this.tilt = tilt;
        this.isEquality = isEquality;
        binding = [.. Enumerable.Range(0, isEquality.Length).Where(j => isEquality[j])];
        multipliers = new double[isEquality.Length];
        law = tilt(multipliers);
    }

    /// <summary>The probability vector π, for rows A·π ≤ 0 or A·π = 0; null if there is none.</summary>
    public static double[]? Solve(IReadOnlyList<Constraint> rows, double[] prior)
    {
        var logPrior = Array.ConvertAll(prior, p => Math.Log(p));

        // No vector is further from the prior than certainty of its least likely state.
        var mostEntropy = 1e-9 - logPrior.Min();
        return Solve(
            multipliers => new TiltedVector(rows, logPrior, multipliers),
            [.. rows.Select(row => row.IsEquality)],
            mostEntropy
        )?.Weights;
    }

    /// <summary>The law, or null if the constraints contradict each other or leave too thin a sliver to find.</summary>
    /// <param name="tilt">The law at given multipliers.</param>
    /// <param name="isEquality">For each constraint, whether its mean must be zero rather than at most zero.</param>
    /// <param name="mostEntropy">A bound on the relative entropy of any law. −f cannot pass it unless there is no solution.</param>
    public static TLaw? Solve<TLaw>(Func<double[], TLaw> tilt, bool[] isEquality, double mostEntropy = double.PositiveInfinity)
        where TLaw : class, ITiltedLaw => (TLaw?)new MinimumEntropy(tilt, isEquality).Search(mostEntropy);

    private ITiltedLaw? Search(double mostEntropy)
    {
        for (var iteration = 0; iteration < MaxIterations && -law.LogNormaliser <= mostEntropy; iteration++)
        {
            double[] misses = [.. isEquality.Select((_, j) => law.Mean(j) / (1e-3 + law.Size(j)))];
            if (binding.All(j => Math.Abs(misses[j]) <= Tolerance))
            {
                if (misses.All(miss => miss <= Tolerance))
                {
                    return law;
                }

                // One at a time: a bid and its ask are nearly opposite, and together would make the Hessian singular.
                binding.Add(Array.IndexOf(misses, misses.Max()));
            }

            if (!Advance(NewtonDirection()))
            {
                break;
            }
        }

        return null;
    }

    // Cov[g]⁻¹·E[g] on the binding constraints. The covariance is solved as a correlation matrix, with a tiny ridge.
    private double[] NewtonDirection()
    {
        double[][] deviations = [.. binding.Select(law.Deviations)];
        var scales = Array.ConvertAll(deviations, vector => 1 / Math.Sqrt(Vectors.Dot(vector, vector) + 1e-40));
        var correlation = new SmallSystem(binding.Count);
        var solution = new double[binding.Count];
        for (var i = 0; i < solution.Length; i++)
        {
            (correlation.Row(i)[i], solution[i]) = (1 + 1e-13, law.Mean(binding[i]) * scales[i]);
            for (var j = 0; j < i; j++)
            {
                correlation.Row(i)[j] = correlation.Row(j)[i] = Vectors.Dot(deviations[i], deviations[j]) * scales[i] * scales[j];
            }
        }

        correlation.Factorise();
        correlation.Solve(solution);
        var direction = new double[multipliers.Length];
        for (var i = 0; i < binding.Count; i++)
        {
            direction[binding[i]] = solution[i] * scales[i];
        }

        return direction;
    }

    // Halves the step until f falls by Armijo's rule. The first step stops where an inequality's multiplier reaches zero, which frees it.
    private bool Advance(double[] direction)
    {
        double StepToZero(int j) => isEquality[j] || direction[j] >= 0 ? double.PositiveInfinity : -multipliers[j] / direction[j];
        var firstToZero = binding.MinBy(StepToZero);
        var longest = StepToZero(firstToZero);
        var slope = -binding.Sum(j => direction[j] * law.Mean(j));
        var rounding = 1e-15 * (10 + multipliers.Sum(Math.Abs));
        var step = Math.Min(longest, 1);
        for (var halvings = 0; halvings < MaxHalvings; halvings++)
        {
            var freed = step == longest ? firstToZero : -1;
            double[] next = [.. multipliers.Select((value, j) => j == freed ? 0 : value + (step * direction[j]))];
            var trial = tilt(next);
            if (trial.LogNormaliser <= law.LogNormaliser + (0.1 * step * slope) + rounding)
            {
                (multipliers, law) = (next, trial);
                binding.Remove(freed);
                return true;
            }

            step /= 2;
        }

        return false;
    }

    /// <summary>A law on finitely many states, where gⱼ is a row of coefficients.</summary>
    private sealed class TiltedVector : ITiltedLaw
    {
        private readonly IReadOnlyList<Constraint> rows;
        private double[]? rootWeights;

        public TiltedVector(IReadOnlyList<Constraint> rows, double[] logPrior, double[] multipliers)
        {
            this.rows = rows;
            Weights = [.. logPrior];
            for (var j = 0; j < rows.Count; j++)
            {
                if (multipliers[j] != 0)
                {
                    Vectors.AddScaled(Weights, -multipliers[j], rows[j].Coefficients);
                }
            }

            LogNormaliser = Vectors.NormaliseLogs(Weights);
        }

        public double[] Weights { get; }

        public double LogNormaliser { get; }

        public double Mean(int j) => Vectors.Dot(rows[j].Coefficients, Weights);

        public double Size(int j)
        {
            var (row, size) = (rows[j].Coefficients, 0.0);
            for (var k = 0; k < row.Length; k++)
            {
                size += Weights[k] * Math.Abs(row[k]);
            }

            return size;
        }

        public double[] Deviations(int j)
        {
            rootWeights ??= Array.ConvertAll(Weights, Math.Sqrt);
            var mean = Mean(j);
            double[] deviations = [.. rows[j].Coefficients];
            for (var k = 0; k < deviations.Length; k++)
            {
                deviations[k] = (deviations[k] - mean) * rootWeights[k];
            }

            return deviations;
        }
    }
}
