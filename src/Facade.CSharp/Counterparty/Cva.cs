using Credence.Counterparty;
using Credence.Market;
using Credence.Numerics;

namespace Credence;

/// <summary>The short way from three spreads and three default correlations to the counterparty risk of CDS.</summary>
public static class Cva
{
    /// <summary>Fits the eight-state chain of Rösler (2016) to the quotes, several times over, since the fit is not unique.</summary>
    /// <param name="quotes">The spreads and correlations.</param>
    /// <param name="discount">The curve, with times from the day of the quotes.</param>
    /// <param name="lossGivenDefault">That of each name, above 0 and at most 1.</param>
    /// <param name="collateralLoss">The share of excess collateral that is lost with its holder; 0 if it is segregated.</param>
    /// <param name="signalStrength">The c of the thesis, which the quotes do not determine.</param>
    /// <param name="fits">The most models to keep, from 1 to 100.</param>
    /// <exception cref="NoSolutionException">No model reaches the quotes; the message names the one that is missed the most.</exception>
    public static CounterpartyFit Calibrate(
        CounterpartyQuotes quotes,
        DiscountCurve discount,
        double lossGivenDefault = 0.6,
        double collateralLoss = 0.25,
        double signalStrength = 1,
        int fits = 5
    )
    {
        var start = CounterpartyModel.Parties.Aggregate(
            CounterpartyModel.Roesler(discount).WithSignalStrength(signalStrength),
            (model, party) => model.WithObligor(party, new(model.Of(party).Intensities, lossGivenDefault, collateralLoss))
        );
        return new(Check.NotNull(quotes).Calibrate(start, fits).OrThrow(), quotes.Terms.Years);
    }

    /// <summary>Opens the models that <see cref="CounterpartyFit.Save"/> wrote.</summary>
    /// <exception cref="InputException">The file cannot be used; the message names the line and the field.</exception>
    public static CounterpartyFit Load(string path) => CounterpartyFile.Read(path);

    /// <summary>Reads a table of standard contracts on one name, with the columns maturity, coupon, notional and side.</summary>
    /// <exception cref="InputException">The file cannot be used; the message names the line and the column.</exception>
    public static NettingSet ReadTrades(string path, DateOnly valuationDate, ReadOptions? options = null) =>
        NettingSetFile.Read(path, valuationDate, options);
}
