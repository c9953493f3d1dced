// Times QuantLib's ISDA engine on the market of Standard/CdsMarket.cs. The argument is "price" or "bootstrap".
#include <ql/math/interpolations/backwardflatinterpolation.hpp>
#include <ql/pricingengines/credit/isdacdsengine.hpp>
#include <ql/termstructures/credit/defaultprobabilityhelpers.hpp>
#include <ql/termstructures/credit/interpolatedhazardratecurve.hpp>
#include <ql/termstructures/credit/piecewisedefaultcurve.hpp>
#include <ql/termstructures/yield/discountcurve.hpp>
#include <ql/time/calendars/weekendsonly.hpp>
#include <ql/time/daycounters/actual360.hpp>
#include <ql/time/daycounters/actual365fixed.hpp>
#include <chrono>
#include <cstdio>
using namespace QuantLib;

const Date today(21, May, 2024);
const std::vector<int> tenors{6, 12, 24, 36, 48, 60, 84, 120};

// The seconds that one call takes, in the best of many rounds.
template <class Work> double seconds(int calls, Work work) {
    auto now = [] { return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count(); };
    double best = 1e9;
    for (double begin = now(); now() - begin < 3;) {
        double start = now();
        for (int i = 0; i < calls; i++) work();
        best = std::min(best, (now() - start) / calls);
    }
    return best;
}

Handle<YieldTermStructure> discountCurve() {
    std::vector<Date> dates{today};
    std::vector<Real> factors{1};
    for (int months : {1, 2, 3, 6, 9, 12, 24, 36, 48, 60, 72, 84, 96, 108, 120, 144, 180, 240, 360}) {
        dates.push_back(today + months * Months);
        factors.push_back(std::exp(-(0.03 + 0.00002 * months) * (dates.back() - today) / 365));
    }
    return Handle<YieldTermStructure>(ext::make_shared<DiscountCurve>(dates, factors, Actual365Fixed()));
}

void bootstrap() {
    auto discount = discountCurve();
    double survival = 0;
    printf("seconds=%.9g\n", seconds(5, [&] {
        std::vector<ext::shared_ptr<DefaultProbabilityHelper>> quotes;
        for (size_t i = 0; i < tenors.size(); i++)
            quotes.push_back(ext::make_shared<SpreadCdsHelper>(0.01 + 0.001 * i, tenors[i] * Months, 1, WeekendsOnly(), Quarterly, Following,
                DateGeneration::CDS2015, Actual360(), 0.4, discount, true, true, Date(), Actual360(true), true, CreditDefaultSwap::ISDA));
        survival = PiecewiseDefaultCurve<HazardRate, BackwardFlat>(today, quotes, Actual365Fixed()).survivalProbability(5.0);
    }));
    printf("value=%.15g\n", survival);
}

void price() {
    std::vector<Date> dates{today};
    std::vector<Real> hazards{0.02};
    for (size_t i = 0; i < tenors.size(); i++) {
        dates.push_back(Date(20, June, 2024) + tenors[i] * Months);
        hazards.push_back(0.02 + 0.003 * i);
    }
    Handle<DefaultProbabilityTermStructure> credit(ext::make_shared<InterpolatedHazardRateCurve<BackwardFlat>>(dates, hazards, Actual365Fixed()));
    Schedule schedule(today, Date(20, June, 2029), 3 * Months, WeekendsOnly(), Following, Unadjusted, DateGeneration::CDS2015, false);
    CreditDefaultSwap cds(Protection::Buyer, 1e7, 0.01, schedule, Following, Actual360(), true, true, today + 1, nullptr, Actual360(true), true, today);
    cds.setPricingEngine(ext::make_shared<IsdaCdsEngine>(credit, 0.4, discountCurve()));
    printf("seconds=%.9g\n", seconds(500, [&] { cds.recalculate(); }));
    printf("value=%.15g\n", cds.NPV());
}

int main(int, char** arguments) {
    Settings::instance().evaluationDate() = today;
    std::string(arguments[1]) == "price" ? price() : bootstrap();
}
