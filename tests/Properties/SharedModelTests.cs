using Credence.Claims;
using Credence.Market;
using Credence.Models;
using Credence.Models.HiddenMarkov;
using Credence.Tests.Properties.HiddenMarkov;

namespace Credence.Tests.Properties;

public sealed class SharedModelTests
{
    [Fact]
    public void Ten_threads_that_share_models_get_the_answers_of_one()
    {
        var fit = Pools.Example;
        var copula = Portfolios.CalibrateBaseCorrelation(fit.Market, fit.Discount);
        double[] Answers(int job)
        {
            var tranche = Tranche.Percent(job, job + 4, Pools.Dated);
            var option = IndexOption.Plain(OptionRight.Payer, 0.25, 5, Spread.FromBasisPoints(70 + job));
            return
            [
                fit.ParSpread(tranche).Value,
                fit.Calibration.ParSpreadBounds(fit.Model.LegsByState(tranche)).High,
                fit.Model.SensitivityOf(tranche.Protection).NextDefault.Value,
                fit.Model.PriceOption(option, new(2000, job)).Price.Value,
                copula.ParSpread(tranche).Value,
                copula.Index.ParSpread(new Cds(Schedule.Quarterly(job + 1))).Value,
            ];
        }

        var together = new double[10][];
        using var start = new Barrier(together.Length);
        List<Thread> threads =
        [
            .. together.Select(
                (_, job) =>
                    new Thread(() =>
                    {
                        start.SignalAndWait();
                        together[job] = Answers(job);
                    })
            ),
        ];
        threads.ForEach(thread => thread.Start());
        threads.ForEach(thread => thread.Join());
        Assert.Equal(together.Select((_, job) => Answers(job)), together);
    }
}
