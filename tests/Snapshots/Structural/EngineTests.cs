using System.Globalization;
using System.Text;
using System.Text.Json;
using Credence.Filtering;
using Credence.Market;
using Credence.Models.Structural;
using MathNet.Numerics.Distributions;

namespace Credence.Tests.Snapshots.Structural;

/// <summary>The three engines against each other, against the Kalman filter, and as their grids are refined.</summary>
public sealed class EngineTests
{
    private static readonly IFormatProvider Invariant = CultureInfo.InvariantCulture;

    [Theory]
    [InlineData("duffie-lando-four-reports", 140, 6400)]
    [InlineData("frey-schmidt-news", 300, 1600)]
    [InlineData("survival-only", 300, 1600)]
    [InlineData("signal", 300, 1600)]
    [InlineData("signal-and-dividends", 300, 1600)]
    public void The_three_engines_agree(string name, double upperAsset, int stepsPerYear)
    {
        var inputs = StructuralInputs.Own(name);
        Posterior<AssetBelief> Run(AssetFilter filter) => filter.Run(StructuralInputs.Prior(inputs), StructuralInputs.Steps(inputs));
        var firm = StructuralInputs.Firm(inputs);
        var exact = Run(AssetFilter.Quadrature(firm));
        var (galerkin, chain) = (
            Run(AssetFilter.Galerkin(firm, GalerkinBasis.Splines(128, upperAsset))),
            Run(AssetFilter.Chain(firm, stepsPerYear))
        );
        foreach (var output in StructuralInputs.Summary(exact.Belief).Keys)
        {
            Assert.InRange(Gap(galerkin.Belief, exact.Belief, output), 0, output == "intensity" ? 1e-3 : 1e-6);
            Assert.InRange(Gap(chain.Belief, exact.Belief, output), 0, output == "intensity" ? 0.02 : 0.002);
        }

        Assert.Equal(exact.LogLikelihood, galerkin.LogLikelihood, 1e-5);
        Assert.Equal(exact.LogLikelihood, chain.LogLikelihood, 2e-3);
    }

    [Fact]
    public void The_thesis_basis_misses_as_the_reference_says()
    {
        var reference = ReferenceCase.Own(StructuralInputs.File, "signal");
        var inputs = reference.GetProperty("inputs");
        var exact = StructuralInputs.Posterior(inputs, firm => AssetFilter.Quadrature(firm));
        var thesis = StructuralInputs.Posterior(
            inputs,
            firm => AssetFilter.Galerkin(firm, GalerkinBasis.ThesisFine, tolerance: double.PositiveInfinity)
        );
        foreach (var gap in reference.GetProperty("crossCheck").GetProperty("relativeGapOfGalerkinThesisBasis32").EnumerateObject())
        {
            Assert.Equal(gap.Value.GetDouble(), Gap(thesis, exact, gap.Name), 0.05 * gap.Value.GetDouble());
        }
    }

    [Fact]
    public Task Kalman_benchmark()
    {
        var table = new StringBuilder("L1 distance from the Kalman density after ten years\n");
        foreach (var name in new[] { "kalman-c1-dt0.001", "kalman-c2-dt0.005" })
        {
            var reference = ReferenceCase.Own(StructuralInputs.File, name);
            var (inputs, errors) = (reference.GetProperty("inputs"), reference.GetProperty("galerkinL1DensityError"));
            table.Append(name).Append('\n');

            // Our distance counts the Kalman mass that the thesis's functions cannot reach. The reference's range is not stated.
            var exact = StructuralInputs.Kalman(inputs);
            var beyondBasis = 1 - LogNormal.CDF(exact.LogMean, Math.Sqrt(exact.LogVariance), 105);
            void Row(string label, AssetBelief belief, double? expected)
            {
                var distance = DistanceFromKalman(belief, exact);
                var allowed = (0.01 * distance) + (label.StartsWith("thesis", StringComparison.Ordinal) ? beyondBasis : 0);
                Assert.True(
                    expected is not { } known || Math.Abs(distance - known) < allowed,
                    $"{name}, {label}: {distance}, not {expected}."
                );
                table.Append(Invariant, $"  {label,-34}{distance:0.0e+0}\n");
            }

            foreach (var (scheme, key) in Enum.GetValues<TimeScheme>().Zip(["splitting", "euler", "milstein", "matrixExponential"]))
            {
                Row(
                    $"thesis 32, {scheme}",
                    RunKalman(inputs, 1e-4, Unchecked(GalerkinBasis.ThesisFine, scheme)),
                    errors.GetProperty("thesisBasis32").Number(key)
                );
            }

            Row(
                "thesis 32, Euler, centred",
                RunKalman(inputs, 1e-4, Unchecked(GalerkinBasis.ThesisFine, TimeScheme.Euler), centre: 25),
                null
            );
            Row("thesis 17, SplittingUp", RunKalman(inputs, 1e-4, Unchecked(GalerkinBasis.ThesisCoarse, TimeScheme.SplittingUp)), null);
            Row(
                "64 splines, SplittingUp",
                RunKalman(inputs, 0.5, Unchecked(GalerkinBasis.Splines(64, 800), TimeScheme.SplittingUp)),
                errors.GetProperty("splines64").Number("splitting")
            );
        }

        return Verify(table.ToString());
    }

    [Fact]
    public void Quadrature_matches_the_Kalman_filter_over_two_thousand_steps()
    {
        var inputs = StructuralInputs.Own("kalman-c2-dt0.005");
        var (belief, exact) = (RunKalman(inputs, 0.5, firm => AssetFilter.Quadrature(firm)), StructuralInputs.Kalman(inputs));
        Assert.Equal(exact.Mean, belief.Mean, 1e-7);
        Assert.Equal(exact.StandardDeviation, belief.StandardDeviation, 1e-7);
    }

    [Fact]
    public Task Convergence_orders()
    {
        var table = new StringBuilder("Relative errors as the grid is refined, and the order fitted to them\n");
        void Row(string label, double[] sizes, IEnumerable<double> errors, double least, double most)
        {
            double[] all = [.. errors];
            var order = -MathNet.Numerics.Fit.Line([.. sizes.Select(size => Math.Log(size))], [.. all.Select(error => Math.Log(error))]).B;
            Assert.True(order >= least && order <= most, $"{label}: order {order} from {string.Join(' ', all)}.");
            table.Append(
                Invariant,
                $"{label,-44}{string.Join(' ', all.Select(error => error.ToString("0.0e+00", Invariant)))}  order {order:0.0}\n"
            );
        }

        void Study(
            string label,
            string name,
            double[] sizes,
            Func<Firm, double, AssetFilter> engine,
            params (string Output, double Least, double Most)[] expected
        )
        {
            var exact = StructuralInputs.Posterior(StructuralInputs.Own(name), firm => AssetFilter.Quadrature(firm, 4));
            var beliefs = sizes.Select(size => StructuralInputs.Posterior(StructuralInputs.Own(name), firm => engine(firm, size))).ToList();
            foreach (var (output, least, most) in expected)
            {
                Row($"{label}, {output}", sizes, beliefs.Select(belief => Gap(belief, exact, output)), least, most);
            }
        }

        Study("Quadrature x0.5 to x1", "signal", [0.5, 0.7, 1], (firm, n) => AssetFilter.Quadrature(firm, n), ("intensity", 6, 30));
        Study(
            "Splines 24 to 96",
            "signal",
            [24, 48, 96],
            (firm, n) => AssetFilter.Galerkin(firm, GalerkinBasis.Splines((int)n, 300), tolerance: 1),
            ("sd", 4, 9),
            ("intensity", 2.5, 4.5)
        );
        Study(
            "Chain 1600 to 6400",
            "frey-schmidt-news",
            [1600, 3200, 6400],
            (firm, n) => AssetFilter.Chain(firm, (int)n),
            ("sd", 0.8, 1.2),
            ("intensity", 0.3, 0.7)
        );
        int[] steps = [128, 256, 512, 1024];
        foreach (var (scheme, errors) in StrongErrors(steps))
        {
            var (least, most) = scheme == TimeScheme.Euler ? (0.35, 0.7) : (0.85, 1.25);
            Row($"{scheme} 128 to 1024 steps, strong", [.. steps.Select(n => (double)n)], errors, least, most);
        }

        return Verify(table.ToString());
    }

    private static double Gap(AssetBelief belief, AssetBelief exact, string output) =>
        Math.Abs((StructuralInputs.Summary(belief)[output]() / StructuralInputs.Summary(exact)[output]()) - 1);

    private static Func<Firm, AssetFilter> Unchecked(GalerkinBasis basis, TimeScheme scheme) =>
        firm => AssetFilter.Galerkin(firm, basis, scheme, double.PositiveInfinity);

    // The barrier is too low to matter, and the lognormal prior is a known value that has diffused for a while.
    private static AssetBelief RunKalman(JsonElement inputs, double barrier, Func<Firm, AssetFilter> engine, double centre = 1)
    {
        var (model, prior, dt, strength) = (
            inputs.GetProperty("model"),
            inputs.GetProperty("prior"),
            inputs.Number("dt"),
            inputs.Number("signalStrength")
        );
        var firm = new Firm(barrier, model.Number("sigma"), Rate.FromDecimal(model.Number("rate")), model.Number("payout"));
        var years = Math.Pow(prior.Number("logSd") / firm.Volatility, 2);
        var start = AssetFilter
            .Quadrature(firm)
            .Update(AssetBelief.Known(firm, Math.Exp(prior.Number("logMean") - (firm.LogDrift * years))), new(years))
            .Belief;
        var signals = StructuralInputs
            .KalmanSignal(inputs)
            .Select(dz => AssetObservation.CentredSignal(dz - (strength * Math.Log(centre) * dt), strength, centre));
        return engine(firm).Run(start, signals.Select(signal => new AssetStep(dt, signal))).Belief;
    }

    private static double DistanceFromKalman(AssetBelief belief, LognormalAssets exact)
    {
        const double step = 0.002;
        var assets = Enumerable.Range(0, 3500).Select(i => 0.6 * Math.Exp(i * step));
        return assets.Sum(asset =>
            step * asset * Math.Abs(belief.Density(asset) - LogNormal.PDF(exact.LogMean, Math.Sqrt(exact.LogVariance), asset))
        );
    }

    // The mean gap in the posterior mean, over Brownian signals, from splitting-up with steps eight times finer than the finest.
    private static Dictionary<TimeScheme, double[]> StrongErrors(int[] steps)
    {
        const double years = 0.5;
        const int paths = 24;
        var (firm, finest, random) = (new Firm(20, 0.2, Rate.FromPercent(3), 0.02), 8 * steps[^1], new Random(1));
        var (prior, basis) = (AssetBelief.Around(firm, 32, 0.4), GalerkinBasis.Splines(12, 120));
        var filters = Enum.GetValues<TimeScheme>().ToDictionary(scheme => scheme, scheme => Unchecked(basis, scheme)(firm));
        double Mean(AssetFilter filter, double[] signal, int count) =>
            filter
                .Run(
                    prior,
                    signal
                        .Chunk(finest / count)
                        .Select(part => new AssetStep(years / count, AssetObservation.CentredSignal(part.Sum(), 5, 28)))
                )
                .Belief.Mean;
        var signals = Enumerable
            .Range(0, paths)
            .Select(_ => Normal.Samples(random, 0, Math.Sqrt(years / finest)).Take(finest).ToArray())
            .ToList();
        var exact = signals.ConvertAll(signal => Mean(filters[TimeScheme.SplittingUp], signal, finest));
        double Error(AssetFilter filter, int count) =>
            signals.Zip(exact, (signal, mean) => Math.Abs((Mean(filter, signal, count) / mean) - 1)).Average();
        return filters.ToDictionary(pair => pair.Key, pair => steps.Select(count => Error(pair.Value, count)).ToArray());
    }
}
