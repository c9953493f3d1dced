using Credence.Models.Structural;
using Credence.Numerics;

namespace Credence;

/// <summary>How noisy each kind of disclosure in a file is. A kind that the file holds must be described here.</summary>
public sealed class FirmDisclosures
{
    private readonly Dictionary<Disclosure, Func<double, AssetObservation>> readers;

    private FirmDisclosures(Dictionary<Disclosure, Func<double, AssetObservation>> readers) => this.readers = readers;

    /// <summary>Nothing is seen but survival.</summary>
    public static FirmDisclosures None { get; } = new([]);

    /// <summary>Describes the <c>report</c> column: see <see cref="AssetObservation.Report"/>.</summary>
    public FirmDisclosures WithReports(double noiseSd) => With(Disclosure.Report, asset => AssetObservation.Report(asset, noiseSd));

    /// <summary>Describes the <c>report</c> column: see <see cref="AssetObservation.BiasedReport"/>.</summary>
    public FirmDisclosures WithBiasedReports(double noiseMean, double noiseSd) =>
        With(Disclosure.Report, asset => AssetObservation.BiasedReport(asset, noiseMean, noiseSd));

    /// <summary>Describes the <c>news</c> column: see <see cref="AssetObservation.News"/>.</summary>
    public FirmDisclosures WithNews(IEnumerable<double> assetThresholds, double noiseSd)
    {
        var thresholds = Check.RisingTimes(assetThresholds);
        return With(Disclosure.News, grade => AssetObservation.News((int)grade, thresholds, noiseSd));
    }

    /// <summary>Describes the <c>dividend</c> column: see <see cref="AssetObservation.Dividend"/>.</summary>
    public FirmDisclosures WithDividends(double meanFraction, double fractionSd) =>
        With(Disclosure.Dividend, amount => AssetObservation.Dividend(amount, meanFraction, fractionSd));

    /// <summary>Describes the <c>capital_ratio</c> column: see <see cref="AssetObservation.CapitalRatio"/>.</summary>
    public FirmDisclosures WithCapitalRatios(CapitalRatioModel model) =>
        With(Disclosure.CapitalRatio, ratio => AssetObservation.CapitalRatio(ratio, model));

    /// <summary>
    /// Describes the <c>signal</c> column, which holds the increment since the date before: see <see cref="AssetObservation.Signal"/>.
    /// </summary>
    public FirmDisclosures WithSignal(double strength) =>
        With(Disclosure.Signal, increment => AssetObservation.Signal(increment, strength));

    internal Func<double, AssetObservation>? Reader(Disclosure kind) => readers.GetValueOrDefault(kind);

    private FirmDisclosures With(Disclosure kind, Func<double, AssetObservation> reader)
    {
        // 1 is a valid value of every kind, so this checks the noise now rather than at some line of a file.
        reader(1);
        return new(new(readers) { [kind] = reader });
    }
}

/// <summary>The kinds of value in a file of observations.</summary>
internal enum Disclosure
{
    Report,
    News,
    Dividend,
    CapitalRatio,
    Signal,
}
