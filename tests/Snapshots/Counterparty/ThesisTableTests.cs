using System.Globalization;
using Credence.Counterparty;
using Credence.Market;
using Credence.Numerics;

namespace Credence.Tests.Snapshots.Counterparty;

/// <summary>Tables 2.3 to 2.8 of Rösler (2016). Each cell has our value, and the printed one in brackets.</summary>
public sealed class ThesisTableTests
{
    private const string Refitted = "Symmetric is our own fit: the thesis does not print its parameters, and its quotes do not fix them.";

    private static readonly CounterpartyModel Base = CounterpartyModel.Roesler(DiscountCurve.Flat(Rate.FromPercent(1.5)));
    private static readonly CdsTerms FiveYears = CdsTerms.Continuous(5);
    private static readonly Simulation Paths = new(16_384);
    private static readonly CollateralStrategy None = CollateralStrategy.None;

    private static readonly (string Name, CounterpartyRisk Risk)[] Scenarios =
    [
        ("Base", Scenario(Base, 1000)),
        ("Base2", Scenario(Reassign(Base.Seller, Base.Reference, Base.Buyer), 1000)),
        ("Symmetric", Scenario(Symmetric(), 1000)),
        ("RiskyPB", Scenario(Reassign(Base.Reference, Base.Seller, Base.Buyer), 500)),
        ("RiskyPS", Scenario(Reassign(Base.Buyer, Base.Seller, Base.Reference), 500)),
    ];

    private static CounterpartyRisk BaseRisk => Scenarios[0].Risk;

    [Fact]
    public Task Table_2_3() =>
        Table(
            $"Adjustments without collateral, in bp. {Refitted}",
            ["full CVA", "DVA", "BCVA", "incomplete CVA", "DVA", "BCVA"],
            Scenarios.Select(one => (one.Name, BothWays(one.Risk, risk => risk.Adjust(None, Paths)))),
            [
                [94, 1, 92, 83, 1, 82],
                [10, 26, -16, 9, 15, -6],
                [74, 5, 68, 72, 4, 68],
                [6, 45, -39, 6, 27, -21],
                [115, 1, 114, 97, 1, 96],
            ]
        );

    [Fact]
    public Task Table_2_4() =>
        Table(
            $"Probabilities of defaulting first. The printed ones cannot follow from Table 2.2. {Refitted}",
            ["buyer", "reference", "seller"],
            Scenarios.Select(one => (one.Name, CaseInputs.Parties.Select(one.Risk.Model.FirstDefault(5).Probability))),
            [
                [0.0293, 0.4238, 0.2463],
                [0.2463, 0.4238, 0.0293],
                [0.1851, 0.3972, 0.1851],
                [0.4238, 0.2463, 0.0293],
                [0.0293, 0.2463, 0.4263],
            ],
            decimals: 4
        );

    [Fact]
    public Task Table_2_5() =>
        Table(
            "Base without collateral, by signal strength, in bp.",
            ["CVA", "DVA", "BCVA"],
            new[] { 0, 1, 2, 5 }.Select(c =>
                ($"c = {c}", Three(Scenario(Base.WithSignalStrength(c), 1000).Adjust(None, c < 5 ? Paths : new(4096))))
            ),
            [
                [68, 0, 68],
                [83, 1, 82],
                [89, 1, 88],
                [92, 1, 90],
            ]
        );

    [Fact]
    public Task Table_2_6() =>
        Table(
            "Base: the law of the state at the first default.",
            [.. Enumerable.Range(1, 8).Select(state => $"x{state}")],
            new[] { Party.Buyer, Party.Seller }.Select(party =>
                ($"{party} first", Base.FirstDefault(5).StateGiven(party).Probabilities.AsEnumerable())
            ),
            [
                [0.0001, 0.0144, 0.0740, 0.0500, 0.0208, 0.0221, 0.0982, 0.7203],
                [0.0011, 0.0309, 0.1188, 0.0713, 0.0277, 0.0279, 0.1074, 0.6149],
            ],
            decimals: 4
        );

    [Fact]
    public Task Table_2_7() =>
        Table(
            "Base with thresholds, in bp. The printed last row does not follow from formula (2.5).",
            ["full CCVA", "CDVA", "BCCVA", "incomplete CCVA", "CDVA", "BCCVA"],
            [
                .. new[] { 0, 2, 5 }.Select(m =>
                    ($"M = {m}%", BothWays(BaseRisk, risk => risk.Adjust(CollateralStrategy.Threshold(m / 100.0, m / 100.0), Paths)))
                ),
                ("none", BothWays(BaseRisk, risk => risk.Adjust(None, Paths))),
                ("shortcut", BothWays(BaseRisk, risk => risk.IndependenceShortcut(Paths))),
            ],
            [
                [0, 0, 0, 35, 0, 35],
                [16, 0, 15, 45, 0, 45],
                [38, 1, 37, 60, 0, 60],
                [93, 1, 92, 83, 1, 82],
                [68, 6, 62, 54, 4, 49],
            ]
        );

    [Fact]
    public Task Table_2_8()
    {
        CollateralStrategy[] strategies =
        [
            CollateralStrategy.Optimal,
            CollateralStrategy.Market,
            CollateralStrategy.SpreadBased(ContagionEstimate.CovarianceOnly),
            CollateralStrategy.SpreadBased(),
        ];
        return Table(
            $"CCVA + CDVA under incomplete information, in bp. The thesis does not say how it estimates covariances. {Refitted}",
            ["optimal", "market", "(2.28) as printed", "(2.28) corrected"],
            Scenarios.Select(one => (one.Name, one.Risk.Compare(strategies, Paths).Select(found => found.Total.Value * 1e4))),
            [
                [2, 36, 24],
                [5, 7, 7],
                [2, 32, 22],
                [8, 8, 8],
                [0, 41, 27],
            ]
        );
    }

    // The thesis reads "roughly 20%" off its Figure 2.3, and the best margin off its Figure 2.5.
    [Fact]
    public void Figures_2_3_and_2_5()
    {
        var first = Base.FirstDefault(5);
        var large = BaseRisk.LossDistribution(CollateralStrategy.Market, Paths).OfBuyer.ProbabilityAbove(0.03).Value;
        Assert.InRange(large / (first.Probability(Party.Buyer) + first.Probability(Party.Seller)), 0.15, 0.25);

        var best = BaseRisk.BestInitialMargin(CollateralStrategy.Market, new(4096));
        Assert.Equal(0.12, best.Amount, 0.005);
        Assert.Equal(4.63e-4, best.Adjustments.Total.Value, 0.1e-4);
    }

    private static CounterpartyRisk Scenario(CounterpartyModel model, double coupon) =>
        new(model, NettingSet.Bought(FiveYears, Spread.FromBasisPoints(coupon)));

    private static CounterpartyModel Reassign(Obligor buyer, Obligor reference, Obligor seller) =>
        Base.WithObligor(Party.Buyer, buyer).WithObligor(Party.Reference, reference).WithObligor(Party.Seller, seller);

    private static CounterpartyModel Symmetric() =>
        new CounterpartyQuotes(FiveYears, new[] { 500.0, 1000, 500 }.Select(Spread.FromBasisPoints), [0.05, 0.03, 0.05])
            .Calibrate(Base)
            .OrThrow()[0];

    private static IEnumerable<double> Three(Adjustments found) =>
        [found.Cva.Value * 1e4, found.Dva.Value * 1e4, found.Bilateral.Value * 1e4];

    private static IEnumerable<double> BothWays(CounterpartyRisk risk, Func<CounterpartyRisk, Adjustments> compute) =>
        Three(compute(risk.WithInformation(Information.Full))).Concat(Three(compute(risk)));

    private static Task Table(
        string caption,
        string[] titles,
        IEnumerable<(string Name, IEnumerable<double> Values)> rows,
        double[][] printed,
        int decimals = 1
    )
    {
        static string Show(double value, int digits) =>
            (Math.Round(value, digits) + 0).ToString($"F{digits}", CultureInfo.InvariantCulture);
        static string Line(string name, IEnumerable<string> cells) =>
            name.PadRight(12) + string.Concat(cells.Select(cell => cell.PadLeft(19)));
        string Cell(double ours, double[] theirs, int column) =>
            Show(ours, decimals) + (column < theirs.Length ? $" [{Show(theirs[column], decimals == 1 ? 0 : decimals)}]" : "");
        var lines = rows.Select((row, i) => Line(row.Name, row.Values.Select((value, column) => Cell(value, printed[i], column))));
        return Verify(string.Join('\n', [caption, "Ours [printed]", "", Line("", titles), .. lines]));
    }
}
