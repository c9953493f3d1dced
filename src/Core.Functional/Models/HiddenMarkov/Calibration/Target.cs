using Credence.Claims;
using Credence.Filtering;
using Credence.Market;
using Credence.Numerics;

namespace Credence.Models.HiddenMarkov;

/// <summary>A quote together with its contract's legs in each state, which make it a linear constraint on the belief.</summary>
/// <param name="Name">How messages refer to it.</param>
/// <param name="Quote">The market's price.</param>
/// <param name="Outstanding">The share of the contract's notional that is left, to which an upfront applies.</param>
/// <param name="Legs">The legs per unit of original notional.</param>
internal sealed record Target(string Name, Quote Quote, double Outstanding, StateLegs Legs)
{
    public bool IsMid => Quote.Bid == Quote.Ask;

    /// <summary>What a miss is measured against: the quote itself, but for an upfront no less than one point.</summary>
    public double Size => Math.Max(Math.Abs(Quote.Mid), Quote.Kind == QuoteKind.Upfront ? 0.01 : 1e-8);

    public static List<Target> Of(HiddenMarkovModel model, IEnumerable<PoolQuote> quotes, Func<Schedule, SwapPricer> pricerOf) =>
        [
            .. quotes.Select(quote =>
            {
                var layer = Check.NotNull(quote, nameof(quotes)).Contract.Underlying;
                var outstanding = new PoolCurve(layer, isLoss: false, model.Pool).At(0, 0, 0);
                Check.That(outstanding > 0, nameof(quotes), $"The tranche {layer} is wiped out, so it cannot be quoted.");
                return new Target(quote.ToString(), quote.Quote, outstanding, pricerOf(quote.Contract.Schedule).Legs(layer));
            }),
        ];

    /// <summary>The model's figure, in the quote's own terms.</summary>
    public double At(Belief belief) =>
        Quote.Kind == QuoteKind.ParSpread ? Legs.At(belief).ParSpread.Value : Legs.At(belief).Upfront(Quote.Coupon) / Outstanding;

    /// <summary>The rows that keep the model's figure within the quote, once a mid is widened by a share of its size either way.</summary>
    public IEnumerable<Constraint> Rows(double widening, BeliefFamily family)
    {
        var slack = IsMid ? widening * Size : 0;
        return IsMid && slack == 0
            ? [Row(Quote.Mid, 1, true, family)]
            : [Row(Quote.Bid - slack, -1, false, family), Row(Quote.Ask + slack, 1, false, family)];
    }

    // The buyer's gain from trading at a level, in each member of the family, scaled to a largest entry of 1.
    private Constraint Row(double level, double sign, bool isEquality, BeliefFamily family)
    {
        var (running, cash) =
            Quote.Kind == QuoteKind.ParSpread ? (level, 0) : (Quote.Coupon.Value, level * Outstanding * Legs.SettlementDiscount);
        var gains = family.Mix([
            .. Legs.Protection.Values.Select((protection, state) => protection - (running * Legs.Annuity.Values[state]) - cash),
        ]);
        Vectors.Scale(gains, sign / Math.Max(gains.Max(Math.Abs), 1e-300));
        return new(gains, 0, isEquality);
    }
}
