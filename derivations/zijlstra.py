"""Zijlstra: an age limit T and a repair time limit S, analysed through expected cost rate functions."""

import random

import sympy as sp

import symmaint as sm

paper = sm.Paper(
    "zijlstra",
    title="Optimization of repair limit replacement policies for one unit systems",
    authors="M. Zijlstra",
    source="RAIRO Recherche opérationnelle 15(4), 1981, 351-361",
    transcribed=True,
)

UNIT = sm.Exponential(rate=1)
general = sm.AgeAndRepairLimit()
discounted = sm.AgeAndRepairLimit(discount="alpha")
example = sm.AgeAndRepairLimit(
    failure=sm.Weibull(shape=2, scale=10), repair=UNIT, c1=30, c2=10, k1="u/10", k2="5 + 6*u"
)
paper.show(general)
paper.show(discounted, "With discounting")
paper.show(example, "Our example: a Weibull life and a repair cost that rises")

STRICT = "The paper's 'increasing' and 'decreasing' are read as strictly so."
CONTINUOUS = {"F_1": "continuous", "F_2": "continuous"}

# Section 2.

phase = paper.section("Expected cost rate functions", laws={"G": "finite mean"}, functions={"h": "bounded"})
phase.define("2.1", about="C is the expected cost of a cycle's two phases over their expected length")
phase.define("2.2", about="h is the expected cost per unit time, given that the phase has lasted so long")
phase.define("2.3-survival", about="G_bar is the chance that a phase lasts beyond a time")
phase.define("2.3-proof", about="A phase's cost as a sum over short steps, whose limit is (2.3)")
phase.claim(
    "2.3-second",
    r"\int_0^\infty h(u) \bar G(u) du = \int_0^\infty \left(\int_0^z h(u) du\right) dG(z)",
    functions={"h": ["1", "1 - t", "t^2"]},
    laws={"G": ["exponential(rate=2)", "uniform(low=1, high=3)", "deterministic(value=2)"]},
    about="The two forms of a phase's expected cost",
)

model = paper.section("The objective", model=general, laws=CONTINUOUS)
model.define("rates", about="r_i = f_i / F_i_bar; in the transcription one equals sign has become a minus")
model.define("phase-laws", about="G_1 and G_2 are the laws F_1 and F_2, cut off at T and at S")
model.claim(
    "phase-length",
    r"\int_0^T z f_1(z) dz + T \bar F_1(T) = \int_0^T \bar F_1(u) du",
    about="A phase's expected length",
)
model.claim(
    "2.3",
    r"\int_0^T (k z + c_1 - c_2) f_1(z) dz + (k T + m) \bar F_1(T)"
    r" = \int_0^T (k + (c_1 - c_2) r_1(u)) \bar F_1(u) du",
    assume=r"m \ge 0",
    requires="m = 0",
    about="Theorem 2.1, with costs of k per unit time, c_1 - c_2 at a failure and m at a planned stop",
    note="The limit (2.2) exists at every age and still misses a lump cost at the planned stop. "
    "The paper's own model has none, since it charges c_2 at the start of a cycle.",
)
model.claim(
    "2.4",
    r"C(T, S) = \frac{c_2 + \int_0^T h_1(u) \bar F_1(u) du + \int_0^S h_2(u) \bar F_2(u) du}"
    r"{\int_0^T \bar F_1(u) du + \int_0^S \bar F_2(u) du}",
    about="The long-run cost per unit time",
)
model.claim(
    "2.5-operation", "h_1(u) = k_1(u) + (c_1 - c_2) r_1(u)", about="The expected cost rate in operation"
)
model.claim("2.5-repair", "h_2(u) = k_2(u) - c_2 r_2(u)", about="The expected cost rate under repair")

# Section 3.


class Ratio(sm.RenewalModel):
    """The form (3.1), which C(T, S) has in either variable."""

    a = sm.FunctionParameter("a", "u", "the marginal cost")
    b = sm.FunctionParameter("b", "u", "the marginal length")
    gamma = sm.Parameter("gamma", "real", "the cost at 0")
    delta = sm.Parameter("delta", "positive", "the length at 0")
    v = sm.Decision("v", "the limit")

    def cycle_cost(self) -> sp.Expr:
        u = sp.Symbol("u", positive=True)
        return self.gamma + sp.Integral(self.a(u), (u, 0, self.v))

    def cycle_length(self) -> sp.Expr:
        u = sp.Symbol("u", positive=True)
        return self.delta + sp.Integral(self.b(u), (u, 0, self.v))


def rising_ratios() -> list[sm.Model]:
    """a/b rises, without bound or to a limit, and C starts below it, near it and far above it."""
    draw = random.Random(3)
    return [
        Ratio(a=a, b=b, gamma=gamma, delta=draw.randint(8, 12) / 10)
        for a, b in [("1 + u", "1"), ("(2 - exp(-u))*exp(-u)", "exp(-u)")]
        for gamma in (0.5, 1.5, 6)
    ]


ratio = paper.section("The form (3.1)", model=Ratio(), functions={"b": "positive"})
ratio.claim(
    "3.1",
    r"C(v) = \frac{\gamma + \int_0^v a(u) du}{\delta + \int_0^v b(u) du}",
    about="The form of the objective in one variable",
)
ratio.define(
    "D",
    r"D(v) = \frac{\delta a(v)}{b(v)} + \int_0^v \left\{\frac{a(v)}{b(v)} b(u) - a(u)\right\} du - \gamma",
)
ratio.claim(
    "3.2",
    r"\frac{d C(v)}{d v} = \frac{b(v) D(v)}{\left[\delta + \int_0^v b(u) du\right]^2}"
    r" = \frac{a(v) - C(v) b(v)}{\delta + \int_0^v b(u) du}",
    about="The derivative",
)
ratio.claim(
    "3.3",
    r"D(v) = \left(\delta + \int_0^v b(u) du\right) \left(\frac{a(v)}{b(v)} - C(v)\right)",
    about="D vanishes exactly where C equals a/b",
)
GROWTH = (
    r"D(w) - D(v) = \delta \left\{\frac{a(w)}{b(w)} - \frac{a(v)}{b(v)}\right\}"
    r" + \int_0^v \left\{\frac{a(w)}{b(w)} - \frac{a(v)}{b(v)}\right\} b(u) du + "
)
ratio.claim(
    "theorem-3.1-proof",
    GROWTH + r"\int_w^w \left\{\frac{a(w)}{b(w)} b(u) - a(u)\right\} du",
    correction=GROWTH + r"\int_v^w \left\{\frac{a(w)}{b(w)} b(u) - a(u)\right\} du",
    assume="w > v",
    slip=True,
    about="The growth of D from v to w, the paper's v'",
    note="The last integral has one letter for both its limits.",
)
ratio.claim(
    "theorem-3.1-slope",
    r"\frac{d D(v)}{d v} = \left(\delta + \int_0^v b(u) du\right) \frac{d}{d v} \frac{a(v)}{b(v)}",
    about="D rises and falls with a/b",
)

cases = ratio.section("Theorem 3.1 and its corollaries, on seeded cases", cases=rising_ratios)
AT_ZERO = r"C(0) \le a(0)/b(0)"
AT_INFINITY = r"\lim_{w \to \infty} \left\{C(w) - a(w)/b(w)\right\}"
cases.claim(
    "theorem-3.1",
    r"(w - v) D(w) \ge 0",
    assume=r"0 < v < \infty",
    about="D changes sign once, from below, at the minimum v",
    note=STRICT,
)
cases.claim(
    "corollary-3.2-after", r"v \le w", assume=r"C(w) \le a(w)/b(w)", about="No extreme after such a w"
)
cases.claim("corollary-3.2-before", "v > w", assume="C(w) > a(w)/b(w)", about="No extreme up to such a w")
cases.claim(
    "corollary-3.3-i",
    "v = 0",
    assume=AT_ZERO,
    about="The minimum is at 0",
    note="C(0) is the limit as v falls to 0; the transcription has an inequality sign for the arrow.",
)
cases.claim(
    "corollary-3.3-ii", r"v = \infty", assume=AT_INFINITY + " > 0", about="The minimum is at infinity"
)
cases.claim(
    "corollary-3.3-iii",
    r"v = \infty",
    cases=[Ratio(a="1 - exp(-u)", b=1, gamma=gamma, delta=1) for gamma in (3, 7)],
    about="The minimum is at infinity when C - a/b falls to 0, as it does in these cases",
)
cases.claim(
    "corollary-3.3-interior",
    r"0 < v < \infty",
    assume=["C(0) > a(0)/b(0)", AT_INFINITY + " < 0"],
    about="Otherwise the minimum is interior",
)

both = model.section("Two limits")
both.claim(
    "3.4-age",
    r"\frac{\partial C(T, S)}{\partial T} = \frac{\bar F_1(T) (h_1(T) - C(T, S))}{D(T, S)}",
    about="C is stationary in T where it equals h_1(T); D is the cycle's length",
)
both.claim(
    "3.4-repair",
    r"\frac{\partial C(T, S)}{\partial S} = \frac{\bar F_2(S) (h_2(S) - C(T, S))}{D(T, S)}",
    about="C is stationary in S where it equals h_2(S)",
)
both.claim(
    "theorem-3.4-edge-age",
    r"\frac{\partial}{\partial T} [D(T, S) (h_1(T) - C(T, S))] = D(T, S) \frac{d h_1(T)}{d T}",
    about="For a fixed S and a rising h_1, at most one minimum in T and no maximum",
)
both.claim(
    "theorem-3.4-edge-repair",
    r"\frac{\partial}{\partial S} [D(T, S) (h_2(S) - C(T, S))] = D(T, S) \frac{d h_2(S)}{d S}",
    about="For a fixed T and a falling h_2, at most one maximum in S and no minimum",
)


def opposed_rates() -> list[sm.Model]:
    """h_1 rises and h_2 falls."""
    draw = random.Random(4)
    law = sm.Weibull(shape=2, scale=1)
    return [
        sm.AgeAndRepairLimit(failure=law, repair=law, c1=draw.randint(4, 6), c2=1, k1=k1, k2=k2)
        for k1, k2 in [(0, 5), (0, 9), (1, 20), (8, 2)]
    ]


def rising_rates() -> list[tuple[sm.Model, dict[str, float]]]:
    """h_1 = p (1 - exp(-u)) and h_2 = q + u, so that V runs from (-ln(1 - q/p), 0) to (inf, p - q)."""
    draw = random.Random(5)
    shapes = [(c, {"p": draw.randint(28, 32) / 10, "q": q}) for c, q in [(1, 1), (2, 0.5), (0.1, 2), (9, 1)]]
    laws = {"failure": UNIT, "repair": UNIT}
    return [
        (sm.AgeAndRepairLimit(**laws, c1=c, c2=c, k1="p*(1 - exp(-u))", k2="q + c_2 + u", **pq), pq)
        for c, pq in shapes
    ]


INSIDE = [r"0 < T < \infty", r"0 < S < \infty"]
opposed = both.section("Theorem 3.4, on seeded cases", cases=opposed_rates)
opposed.claim(
    "theorem-3.4-i", "S = 0", assume=r"S < \infty", about="No minimum with 0 < S < inf", note=STRICT
)
opposed.claim(
    "theorem-3.4-i-edge",
    "T = 0",
    assume="h_1(0) > h_2(0)",
    ours=True,
    about="The edge T = 0, which the theorem leaves out, can hold the optimum",
)
opposed.claim(
    "theorem-3.4-i-saddle",
    r"C(t, S) \ge C(T, S) \ge C(T, s)",
    cases=lambda: [
        (case, each.values)
        for case in opposed_rates()
        for each in case.solve(40).candidates
        if each.kind == "saddle"
    ],
    about="A root of (3.4) is then a saddle",
)

rising = both.section(
    "Theorem 3.4, on seeded cases",
    cases=rising_rates,
    let={"T_low": "-ln(1 - q/p)", "S_high": "p - q"},
)
rising.claim("3.4", "C(T, S) = h_1(T) = h_2(S)", assume=INSIDE, about="An interior minimum lies on V")
REVERSED = "Both inequalities are reversed, here and in Remark 1: along V, C starts above h_1 and ends below."
rising.claim(
    "theorem-3.4-ii-lower",
    "C(T_low, 0) <= h_1(T_low)",
    correction="C(T_low, 0) > h_1(T_low)",
    assume=INSIDE,
    about="What an interior minimum needs at the lower end of V",
    note=REVERSED,
)
rising.claim(
    "theorem-3.4-ii-upper",
    "C(inf, S_high) >= h_1(inf)",
    correction="C(inf, S_high) < h_1(inf)",
    assume=INSIDE,
    about="What an interior minimum needs at the upper end of V",
    note=REVERSED,
)
rising.claim(
    "theorem-3.4-ii-sufficient",
    r"0 < S < p - q",
    assume=["C(T_low, 0) > h_1(T_low)", "C(inf, S_high) < h_1(inf)"],
    ours=True,
    about="The corrected inequalities also suffice",
)
rising.define("theorem-3.4-ends", about="The ends of V are the least and the greatest T and S on it")

# Earlier work. Nakagawa's earning rates are e_0, e_1 and e_2 here, and d is what a failure adds in cost.


def nakagawa_rate(other: sm.Model, limit: sp.Symbol, law: sm.Distribution) -> sp.Expr:
    """The earning rate of one of Nakagawa's models, at our limit and with our law's mean for m."""
    t_0, m = sp.symbols("t_0 m", positive=True)
    return other.derive()["rate"].subs({t_0: limit, m: law.mean})


maintenance = sm.PreventiveMaintenance(
    failure=general.failure, c0="e_0", c1="e_1", c2="e_1 - d/m", repair_mean="m"
)
repair_limit = sm.RepairTimeLimit(repair=general.repair, c0="e_0", c2="e_2", c3="-d", failure_mean="m")
earlier = paper.section(
    "Earlier work", laws={"F_1": "continuous, finite mean", "F_2": "continuous, finite mean"}
)
earlier.claim(
    "nakagawa-1",
    "cost = -rate",
    model=sm.AgeAndRepairLimit(S="inf", k1="-e_0", k2="-e_1", c1="c_2 + d"),
    let={"rate": lambda s: nakagawa_rate(maintenance, s["T"], general.repair)},
    about="Without a repair limit, (2.4) is Nakagawa's (1)",
)
earlier.claim(
    "nakagawa-11",
    "cost = -rate",
    model=sm.AgeAndRepairLimit(T="inf", k1="-e_0", k2="-e_2", c1="d", c2="d"),
    let={"rate": lambda s: nakagawa_rate(repair_limit, s["S"], general.failure)},
    about="Without an age limit, (2.4) is Nakagawa's (11)",
)
age_replacement = sm.AgeReplacement(failure=general.failure, cp="p", cf="p + d")
earlier.claim(
    "age-replacement",
    "cost = classical",
    model=sm.AgeAndRepairLimit(S=0, k1=0, c1="p + d", c2="p"),
    let={"classical": lambda _: age_replacement.derive()["cost"]},
    about="Without repair, (2.4) is age replacement",
)
earlier.claim(
    "age-replacement-discounted",
    "cost = classical + p",
    model=sm.AgeAndRepairLimit(S=0, k1=0, c1="p + d", c2="p", discount="alpha"),
    let={"classical": lambda _: age_replacement.replace(discount="alpha").derive()["cost"]},
    ours=True,
    about="With a discount, it is age replacement plus the first purchase",
)
earlier.claim(
    "nakagawa-osaki",
    r"S = \infty",
    correction="S = 0",
    model=general,
    cases=[sm.AgeAndRepairLimit(failure=UNIT, repair=UNIT, c1=1, c2=1, k1=0, k2="2*u^(-1/2)", T="inf")],
    about="Nakagawa and Osaki: with T infinite and a repair cost rate that falls as a power, never replace",
    note="This is their statement as Zijlstra reports and disputes it; their paper was not seen. "
    "He gives no example, so this one is ours, and the correction speaks of it alone.",
)

# Section 4. phi_i is the expected discount factor over phase i.

total = paper.section(
    "Discounting",
    model=discounted,
    laws=CONTINUOUS,
    let={
        "phi_1": r"1 - \alpha \int_0^T e^{-\alpha u} \bar F_1(u) du",
        "phi_2": r"1 - \alpha \int_0^S e^{-\alpha u} \bar F_2(u) du",
        "H_1": r"\int_0^T h_1(u) e^{-\alpha u} \bar F_1(u) du",
        "H_2": r"\int_0^S h_2(u) e^{-\alpha u} \bar F_2(u) du",
    },
)
total.define("4.2", about="The discounted costs of the phases are c_2 + H_1 and H_2, integrals of h_i")
total.claim(
    "4.1", r"C(T, S) = \frac{c_2 + H_1 + \phi_1 H_2}{1 - \phi_1 \phi_2}", about="The expected total cost"
)
total.claim(
    "discount-factor",
    r"\int_0^T e^{-\alpha z} f_1(z) dz + e^{-\alpha T} \bar F_1(T)"
    r" = 1 - \alpha \int_0^T e^{-\alpha u} \bar F_1(u) du",
    about="The expected discount factor over a phase, phi_1 below",
)
total.claim(
    "discounted-first",
    r"C(T, S) = \frac{c_2 + H_1 + \phi_1 H_2}"
    r"{1 - \phi_1 + \alpha \phi_1 \int_0^S e^{-\alpha u} \bar F_2(u) du}",
    about="The total cost in the form (3.1) in S",
)
OPERATION = r"\int_0^T \{h_1(u) - \alpha H_2\} e^{-\alpha u} \bar F_1(u) du"
LENGTH = r"\phi_2 \int_0^T e^{-\alpha u} \bar F_1(u) du"
total.claim(
    "discounted-second",
    rf"C(T, S) = \frac{{c_2 + {OPERATION}}}{{1 - \phi_2 + {LENGTH}}}",
    correction=rf"C(T, S) = \frac{{c_2 + H_2 + {OPERATION}}}{{1 - \phi_2 + \alpha {LENGTH}}}",
    at={"F_1": UNIT, "F_2": UNIT, "c_1": 3, "c_2": 1, "k_1": "0", "k_2": "3", "alpha": "1/2", "T": 1, "S": 1},
    slip=True,
    about="The total cost in the form (3.1) in T",
    note="H_2 is missing above the line and alpha below it. The identity for the optimal T follows from the "
    "corrected form, so the author seems to have had it.",
)
total.claim(
    "discounted-repair-limit",
    r"\frac{\partial C(T, S)}{\partial S} = \frac{\phi_1 e^{-\alpha S} \bar F_2(S)}{1 - \phi_1 \phi_2}"
    r"\left\{h_2(S) - \frac{C(T, S)}{\alpha^{-1}}\right\}",
    about="At an interior optimum in S the braces vanish",
)
total.claim(
    "discounted-age-limit",
    r"\frac{\partial C(T, S)}{\partial T} = \frac{e^{-\alpha T} \bar F_1(T)}{1 - \phi_1 \phi_2}"
    r"\left\{h_1(T) - \frac{C(T, S) \phi_2 + H_2}{\alpha^{-1}}\right\}",
    about="At an interior optimum in T the braces vanish",
)

paper.simulation(
    "simulation-2.4", lambda: example.simulate(200_000), about="The cost rate (2.4) at its optimum"
)
paper.simulation(
    "simulation-4.1",
    lambda: example.replace(discount="1/10", T=5, S=2).simulate(200_000),
    about="The discounted total at T = 5 and S = 2",
)
