using Credence.Market;
using Credence.Numerics;

namespace Credence.Files;

/// <summary>A discount curve in a saved model: its forward rates, and the times at which they change.</summary>
internal static class SavedCurve
{
    public static object Fields(DiscountCurve discount) => new { discount.Curve.Breaks, ForwardRates = discount.Curve.Rates };

    public static DiscountCurve Read(SavedField field) =>
        field.Build(() =>
        {
            var breaks = Times(field["breaks"]);
            var rates = Check.Each(field["forwardRates"].Numbers(), (rate, name) => Check.Between(rate, -10, 10, name), "forwardRates");
            Check.Count(rates.Count, breaks.Count + 1, "forwardRates");
            return new DiscountCurve(new LogLinearCurve(breaks, rates));
        });

    /// <summary>Rising times, of which there may be none.</summary>
    public static ValueList<double> Times(SavedField field) =>
        field.Items().Count == 0 ? [] : field.Build(() => Check.RisingTimes(field.Numbers(), "the times"));
}
