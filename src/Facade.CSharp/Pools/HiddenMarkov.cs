using Credence.Market;
using Credence.Models.HiddenMarkov;
using Credence.Numerics;

namespace Credence;

/// <summary>The short way from tranche quotes to a hidden-Markov model.</summary>
public static class HiddenMarkov
{
    /// <summary>Implies the market's belief from one day's quotes, at a flat interest rate.</summary>
    /// <exception cref="NoSolutionException">No belief meets the quotes; the message names those that conflict.</exception>
    public static MarketModel Calibrate(TrancheMarket market, Rate rate, CalibrationSettings? settings = null) => Calibrate(market, DiscountCurve.Flat(rate), settings);

    /// <summary>Implies the market's belief from one day's quotes, on a curve with times from that day.</summary>
    /// <exception cref="NoSolutionException">No belief meets the quotes; the message names those that conflict.</exception>
    public static MarketModel Calibrate(TrancheMarket market, DiscountCurve discount, CalibrationSettings? settings = null)
    {
        settings ??= new();
        var quotes = Check.NotNull(market).Quotes.Select(quote => quote.Resolve(market.Date, discount, settings.Recovery));
        var result = settings.Chain == ChainKind.RegimeChange
            ? settings.RegimeChange.Calibrate(quotes, discount, settings.Names, settings.Tolerance, settings.PastRecoveries)
            : settings.PastRecoveries
                .Aggregate(HiddenMarkovModel.FreySchmidt(discount, settings.Names, settings.Recovery), (model, recovery) => model.WithPastDefaults(1, recovery))
                .WithSignal(RegimeChange.DefaultSignal)
                .Calibrate(quotes, settings.Tolerance);
        return result.Match(fit => new MarketModel(market, fit, settings.Recovery, SignalSource.Default), failure => throw Placed(failure, market));
    }

    /// <summary>Opens a model that <see cref="MarketModel.Save"/> wrote.</summary>
    /// <exception cref="InputException">The file cannot be used; the message names the line and the field.</exception>
    public static MarketModel Load(string path) => MarketModelFile.Read(path);

    // The core names quotes by their years; a user knows them by their lines.
    private static NoSolutionException Placed(Failure failure, TrancheMarket market)
    {
        var cause = failure.Culprits.Count > 0 ? $"{failure.Message[..failure.Message.IndexOf(':', StringComparison.Ordinal)]}: {market.Cite(failure.Culprits)}." : failure.Message;
        return new(new(failure.Kind, $"{(market.Source is { } source ? source.File + ": " : "")}{market}: {cause}", failure.Culprits));
    }
}
