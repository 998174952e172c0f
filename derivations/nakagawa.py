"""Nakagawa: a preventive maintenance age, and a repair time limit, that maximize the earning rate."""

import random

import symmaint as sm

paper = sm.Paper(
    "nakagawa",
    title="Optimum preventive maintenance and repair limit policies maximizing the expected earning rate",
    authors="T. Nakagawa",
    source="RAIRO Recherche opérationnelle 11(1), 1977, 103-108",
    transcribed=True,
)

maintenance_example = sm.PreventiveMaintenance(
    failure=sm.Weibull(shape=2, scale=100), c0=10, c1=-5, c2=-50, repair_mean=5
)
limit_example = sm.RepairTimeLimit(
    repair=sm.Weibull(shape="1/2", scale=2), c0=10, c2=-5, c3=-100, failure_mean=50
)
paper.show(sm.PreventiveMaintenance())
paper.show(sm.RepairTimeLimit())
paper.show(maintenance_example, "Our example: a Weibull life")
paper.show(limit_example, "Our example: a Weibull repair time")

STRICT = "The paper's 'monotonely' is read as strictly, since part 2 of the theorem covers a constant rate."
RISING = ["weibull(shape=2, scale=3)", "gamma(shape=2, rate=1)", "gompertz(a=1/2, b=1/4)"]
FALLING = ["weibull(shape=1/2, scale=1)", "4/5*exponential(rate=1) + 1/5*exponential(rate=1/10)"]
CONSTANT = ["exponential(rate=1/2)"]


def maintained(laws: list[str]) -> list[sm.Model]:
    """For each law, failures that are a little, much and very much worse than maintenance."""
    draw = random.Random(1)
    return [
        sm.PreventiveMaintenance(failure=law, c0=draw.randint(20, 40) / 10, c1=-1, c2=c2, repair_mean=1)
        for law in laws
        for c2 in (-1.5, -6, -40)
    ]


def limited(laws: list[str]) -> list[sm.Model]:
    """For each law, replacements from cheap to dear."""
    draw = random.Random(2)
    return [
        sm.RepairTimeLimit(repair=law, c0=draw.randint(90, 110) / 10, c2=-5, c3=c3, failure_mean=50)
        for law in laws
        for c3 in (-10, -25, -80, -200)
    ]


# Section 2. The mean life is 1/lambda and the mean repair time 1/mu.

pm = paper.section(
    "Preventive maintenance",
    model=sm.PreventiveMaintenance(),
    laws={"F": "continuous, finite mean"},
    let={"lambda": r"1/\int_0^\infty \bar F(t) dt", "L(t_0)": r"\int_0^{t_0} \bar F(t) dt"},
)
pm.section(functions=["P_0", "P_1", "P_2"]).define(
    "1-limit",
    r"C_1 = \lim_{t \to \infty} \frac{1}{t}"
    r"\left[c_0 \int_0^t P_0(u) du + c_1 \int_0^t P_1(u) du + c_2 \int_0^t P_2(u) du\right]",
    bind=False,
    about="The earning rate, from the chances of working, maintenance and repair",
)
pm.claim(
    "1",
    r"C_1(t_0) = \frac{c_0 \int_0^{t_0} \bar F(t) dt + (c_1/\mu) \bar F(t_0) + (c_2/\mu) F(t_0)}"
    r"{\int_0^{t_0} \bar F(t) dt + 1/\mu}",
    about="The earning rate",
    note="The text calls this the earning of one cycle; it is that earning over the cycle's mean length.",
)
pm.claim(
    "2",
    r"\frac{d C_1(t_0)}{d t_0} = \frac{(c_1 - c_2) \bar F(t_0)}{\mu (L(t_0) + 1/\mu)^2} \left\{"
    r"(c_0 - c_2)/(c_1 - c_2) - r(t_0) \left[\int_0^{t_0} \bar F(t) dt + 1/\mu\right] - \bar F(t_0)\right\}",
    about="The optimality equation: its two sides differ by the braces",
)
pm.claim(
    "3", r"rate_at_optimum = c_0 - r(t_0_star)*((c_1 - c_2)/mu)", about="The earning rate at the optimum"
)
pm.claim(
    "4",
    r"rate_at_infinity = (c_0/lambda + c_2/mu)/(1/lambda + 1/mu)",
    about="The earning rate without preventive maintenance",
)
pm.claim("theorem-1-zero", "rate_at_zero = c_1", about="The earning rate under constant maintenance")
pm.claim("5", r"m_1 = (c_0 - c_1)/[(c_1 - c_2)/\mu]", about="The threshold for the failure rate at 0")
pm.claim(
    "6",
    r"M_1 = (c_0 - c_2)/[(1/\lambda + 1/\mu)(c_1 - c_2)]",
    about="The threshold for the failure rate at infinity",
)
pm.define("7", r"q(t_0) \equiv r(t_0) \left[\int_0^{t_0} \bar F(t) dt + 1/\mu\right] + \bar F(t_0)")
pm.claim(
    "7-slope",
    r"\frac{d q(t_0)}{d t_0} = \frac{d r(t_0)}{d t_0} (L(t_0) + 1/\mu)",
    about="q rises and falls with the failure rate",
)
pm.claim(
    "theorem-1-ends",
    "rate_at_infinity - rate_at_zero = ((c_0 - c_1)/lambda - (c_1 - c_2)/mu)/(1/lambda + 1/mu)",
    about="Which end is better",
)
pm.claim(
    "theorem-2-thresholds",
    r"m_1 - M_1 = \frac{(c_0 - c_1)/\lambda - (c_1 - c_2)/\mu}{(1/\lambda + 1/\mu)(c_1 - c_2)/\mu}",
    about="Which threshold is lower",
)

ENDLESS = r"(c_0 - c_1)/\lambda > (c_1 - c_2)/\mu"
AT_ONCE = r"(c_0 - c_1)/\lambda \le (c_1 - c_2)/\mu"
INTERIOR = ["r(0) < m_1", r"r(\infty) > M_1"]

rising = pm.section("Theorems 1 and 2, on seeded cases", cases=lambda: maintained(RISING))
rising.claim(
    "theorem-1-1-i",
    r"q(t_0) = (c_0 - c_2)/(c_1 - c_2)",
    assume=INTERIOR,
    about="Between the thresholds the optimum solves (2)",
    note=STRICT,
)
rising.claim("theorem-1-1-ii", r"t_0 = \infty", assume=r"r(\infty) \le M_1", about="Never maintain")
rising.claim("theorem-1-1-iii", "t_0 = 0", assume=r"r(0) \ge m_1", about="Always maintain")
rising.claim("theorem-1-best", r"C_1(t) \le C_1(t_0)", assume=INTERIOR, about="No other age earns more")
rising.claim("theorem-2-i", "r(t_0) < M_1", assume=[*INTERIOR, ENDLESS], about="The bound from M_1")
rising.claim("theorem-2-ii", "r(t_0) < m_1", assume=[*INTERIOR, AT_ONCE], about="The bound from m_1")
falling = pm.section("Theorems 1 and 2, on seeded cases", cases=lambda: maintained(FALLING + CONSTANT))
falling.claim("theorem-1-2-i", r"t_0 = \infty", assume=ENDLESS, about="A falling rate: never maintain")
falling.claim("theorem-1-2-ii", "t_0 = 0", assume=AT_ONCE, about="A falling rate: always maintain")

bounds = pm.section("The inequalities behind Theorem 2", laws={"F": "increasing hazard, finite mean"})
bounds.claim(
    "theorem-2-later",
    r"\bar F(t_0) / \int_{t_0}^\infty \bar F(t) dt > r(t_0)",
    about="The mean failure rate after an age exceeds the rate at it",
)
bounds.claim(
    "theorem-2-earlier",
    r"F(t_0) / \int_0^{t_0} \bar F(t) dt < r(t_0)",
    about="The mean failure rate before an age is below the rate at it",
)
bounds.claim("8", r"q(t_0) > r(t_0)(1/\lambda + 1/\mu)", about="q against its form at infinity")
bounds.claim(
    "9",
    r"q(t_0) > r(t_0)(1/\mu) + 1",
    about="q against its form at 0",
    note="Judged for finite ages. At infinity both sides are infinite unless the failure rate is bounded.",
)

unequal = pm.section(
    "Maintenance and repair times that differ", model=sm.PreventiveMaintenance(pm_mean="1/mu_1")
)
unequal.claim(
    "10",
    r"C_1(t_0) = \frac{c_0 \int_0^{t_0} \bar F(t) dt + (c_1/\mu_1) \bar F(t_0) + (c_2/\mu) F(t_0)}"
    r"{\int_0^{t_0} \bar F(t) dt + (1/\mu_1) \bar F(t_0) + (1/\mu) F(t_0)}",
    about="The earning rate",
)
losses = unequal.section(let={"A": r"(c_0 - c_1)/\mu_1", "B": r"(c_0 - c_2)/\mu"})
losses.claim(
    "10-optimality",
    r"\frac{d C_1(t_0)}{d t_0} = \frac{\bar F(t_0)}{D(t_0)^2} \left\{"
    r"A - (B - A)[r(t_0) L(t_0) - F(t_0)] - \frac{(c_1 - c_2) r(t_0)}{\mu \mu_1}\right\}",
    ours=True,
    about="The optimality equation: the braces vanish",
    note="A and B are what one maintenance and one repair lose against working; D is the cycle's length.",
)
losses.claim(
    "10-optimum",
    "rate_at_optimum = c_0 - (B - A)*r(t_0_star)/(1 + (1/mu - 1/mu_1)*r(t_0_star))",
    ours=True,
    about="The earning rate at the optimum",
)

# Section 3. Here 1/mu is the mean of the repair law G, and h its rate.

limit = paper.section(
    "The repair time limit",
    model=sm.RepairTimeLimit(),
    laws={"G": "continuous, finite mean"},
    let={
        "mu": r"1/\int_0^\infty \bar G(t) dt",
        "L(t_0)": r"\int_0^{t_0} \bar G(t) dt",
        "q(t_0)": r"h(t_0) \left[\int_0^{t_0} \bar G(t) dt + 1/\lambda\right] + \bar G(t_0)",
    },
)
limit.claim(
    "11",
    r"C_2(t_0) = \frac{c_0/\lambda + c_2 \int_0^{t_0} \bar G(t) dt + c_3 \bar G(t_0)}"
    r"{\int_0^{t_0} \bar G(t) dt + 1/\lambda}",
    about="The earning rate",
)
limit.claim(
    "12",
    r"\frac{d C_2(t_0)}{d t_0} = \frac{-c_3 \bar G(t_0)}{(L(t_0) + 1/\lambda)^2} \left\{"
    r"h(t_0) \left[\int_0^{t_0} \bar G(t) dt + 1/\lambda\right] + \bar G(t_0)"
    r" - (c_0 - c_2)/[-c_3 \lambda]\right\}",
    about="The optimality equation: its two sides differ by the braces",
)
limit.claim("13", "rate_at_optimum = c_2 - c_3*h(t_0_star)", about="The earning rate at the optimum")
limit.claim(
    "14",
    "rate_at_infinity = (c_0/lambda + c_2/mu)/(1/lambda + 1/mu)",
    about="The earning rate when every unit is repaired, the same as (4)",
)
limit.claim(
    "15", "rate_at_zero = (c_0/lambda + c_3)/(1/lambda)", about="The earning rate when every unit is replaced"
)
limit.claim(
    "16",
    r"m_2 = [(c_0 - c_2)/\lambda + c_3]/[(-c_3)/\lambda]",
    about="The threshold for the repair rate at 0",
)
limit.claim(
    "17",
    r"M_2 = [(c_0 - c_2)/\lambda]/[(1/\lambda + 1/\mu)(-c_3)]",
    about="The threshold for the repair rate at infinity",
)
limit.claim(
    "theorem-3-ends",
    "rate_at_infinity - rate_at_zero = lambda*(-c_3 - (c_0 - c_2)/(lambda*mu)/(1/lambda + 1/mu))",
    about="Which end is better",
)

REPAIR = r"(c_0 - c_2)/(\lambda \mu) < (-c_3)(1/\lambda + 1/\mu)"
REPLACE = r"(c_0 - c_2)/(\lambda \mu) \ge (-c_3)(1/\lambda + 1/\mu)"
LIMITED = ["h(0) > m_2", r"h(\infty) < M_2"]

slowing = limit.section("Theorems 3 and 4, on seeded cases", cases=lambda: limited(FALLING))
slowing.claim(
    "theorem-3-1-i",
    r"q(t_0) = (c_0 - c_2)/[-c_3 \lambda]",
    assume=LIMITED,
    about="Between the thresholds the optimum solves (12)",
    note=STRICT,
)
slowing.claim("theorem-3-1-ii", r"t_0 = \infty", assume=r"h(\infty) \ge M_2", about="Always repair")
slowing.claim("theorem-3-1-iii", "t_0 = 0", assume=r"h(0) \le m_2", about="Always replace")
slowing.claim("theorem-3-best", r"C_2(t) \le C_2(t_0)", assume=LIMITED, about="No other limit earns more")
slowing.claim("theorem-4-i", "h(t_0) > M_2", assume=[*LIMITED, REPAIR], about="The bound from M_2")
slowing.claim("theorem-4-ii", r"h(t_0) \ge m_2", assume=[*LIMITED, REPLACE], about="The bound from m_2")
speeding = limit.section("Theorems 3 and 4, on seeded cases", cases=lambda: limited(RISING[:2] + CONSTANT))
speeding.claim("theorem-3-2-i", r"t_0 = \infty", assume=REPAIR, about="A rising rate: always repair")
speeding.claim("theorem-3-2-ii", "t_0 = 0", assume=REPLACE, about="A rising rate: always replace")

bounds = limit.section("The inequalities behind Theorem 4", laws={"G": "decreasing hazard, finite mean"})
LEFT = r"h(t_0) \left[\int_0^{t_0} \bar G(t) dt + 1/\lambda\right] + \bar G(t_0)"
bounds.claim(
    "18", LEFT + r" < h(t_0)(1/\lambda + 1/\mu)", about="The left side of (12) against its form at infinity"
)
bounds.claim(
    "19",
    LEFT + r" < h(t_0)(1/\mu) + 1",
    correction=LEFT + r" < h(t_0)(1/\lambda) + 1",
    at={"G": "weibull(shape=1/2, scale=1)", "lambda": "1/10", "t_0": 1},
    about="The left side of (12) against its form at 0",
    note="The right side is that of (9), where the roles of the two means are exchanged. "
    "Theorem 4 itself stands, by the corrected inequality.",
)

known = limit.section(
    "A repair time that is known at failure",
    model=sm.RepairTimeLimit(repair_time_known=True),
    let={"K": r"(c_0 - c_2)/[-c_3 \lambda]"},
)
known.claim(
    "20",
    r"C_2(t_0) = \frac{c_0/\lambda + c_2 \int_0^{t_0} t\, dG(t) + c_3 \bar G(t_0)}"
    r"{\int_0^{t_0} t\, dG(t) + 1/\lambda}",
    about="The earning rate",
)
known.claim(
    "20-optimality",
    r"\frac{d C_2(t_0)}{d t_0} = \frac{c_3 g(t_0)}{D(t_0)^2} \left\{K t_0 - L(t_0) - 1/\lambda\right\}",
    ours=True,
    about="The optimality equation: the braces vanish",
    note="K is the right side of (12), L the integral of the repair law's survival and D the cycle's length.",
)
known.claim(
    "20-optimum", "rate_at_optimum = c_2 - c_3/t_0_star", ours=True, about="The earning rate at the optimum"
)
known.claim(
    "20-bounds",
    r"1/(\lambda K) < t_0 < (1/\lambda + 1/\mu)/K",
    cases=lambda: [each.replace(repair_time_known=True) for each in limited([RISING[1], FALLING[0]])],
    ours=True,
    about="The optimum is always interior",
)

paper.simulation(
    "simulation-1", lambda: maintenance_example.simulate(200_000), about="The earning rate (1) at its optimum"
)
paper.simulation(
    "simulation-11", lambda: limit_example.simulate(200_000), about="The earning rate (11) at its optimum"
)
