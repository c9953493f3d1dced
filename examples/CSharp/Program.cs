// dotnet run --project examples/CSharp -- examples/itraxx-2008-01-31.csv
using Credence;
using Credence.Claims;
using Credence.Market;
using Credence.Models;
using Credence.Models.HiddenMarkov;

var market = Quotes.Read(args[0]).On(new DateOnly(2008, 1, 31));
var fit = HiddenMarkov.Calibrate(market, Rate.FromPercent(4.2));
var fiveYears = market.ScheduleFor(Tenor.FromYears(5));
var mezzanine = Tranche.Percent(4, 8, fiveYears);
Show($"4-8% par spread: {fit.ParSpread(mezzanine).BasisPoints:0.0} bp");
Show($"After one default: {fit.AfterDefault(0.4).ParSpread(mezzanine).BasisPoints:0.0} bp");

var note = (1.25 * Claim.IfAlive(5)) + (0.5 * Claim.Loss(0, 2));
var position = 10_000_000 * note.On(mezzanine.Underlying);
Show($"A note on that layer: {fit.Value(position):N0}");

var index = new CreditIndex(fiveYears).AtCoupon(Spread.FromBasisPoints(77));
var hedge = fit.Model.SensitivityOf(position).HedgeWith(fit.Model.SensitivityOf(index));
Show($"Index protection that hedges it: {hedge.Notionals[0].Value:N0}");

static void Show(FormattableString line) => Console.WriteLine(FormattableString.Invariant(line));
