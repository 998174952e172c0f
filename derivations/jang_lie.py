"""Jang and Lie: repair a failed system unless the repair would cost more than a limit B(t).

The paper writes P_c(B, t) and C_e(B, t); we leave out the B. Y is the cost of a repair.
"""

from functools import cache
from typing import Any

import sympy as sp

import symmaint as sm

paper = sm.Paper(
    "jang-lie",
    title="A corrective maintenance policy which determines replacement or repair "
    "for the maintenance of system failures",
    authors="J. J. Jang and C. H. Lie",
    transcribed=True,
)

GENERAL = sm.RepairCostLimit()
AGEING = GENERAL.replace(repair_cost="exponential(rate=c/(1 + t))")
EXAMPLE = sm.RepairCostLimit(
    failure="hazard(t)", a=20000, repair_cost="uniform(low=0, high=20000)", B="a*s/(t + s)"
)
PRINTED = EXAMPLE.replace(s="5/2")
BEST = EXAMPLE.replace(B="optimal")
BEST_LONG_RUN = BEST.replace(criterion="long-run")

paper.show(GENERAL, "The corrective maintenance model")
paper.show(EXAMPLE, "The example of section 4")
paper.show(BEST, "The best limit of all, which the paper leaves open")


@cache
def solved(model: sm.Model, digits: int = 10) -> Any:
    return model.solve(digits).values


# Section 2.4: the expected cost per unit time

general = paper.section(
    "The expected cost per unit time",
    model=GENERAL,
    laws={"F": ["weibull(shape=2, scale=1)", "weibull(shape=3, scale=2)"]},
    functions={"B": ["2/(1 + t)"], "f": ["1/(2 + u)"]},
)
# With a law of its own for the repair costs, the derived side comes from that law and not from its density.
ageing = general.section(
    "Repairs that grow dearer with age", model=AGEING, let={"f(y, t)": r"\frac{c}{1 + t} e^{-c y/(1 + t)}"}
)

ageing.claim("1", r"P_c(t) = 1 - \int_0^{B(t)} f(y, t) dy", about="The chance that a failure is catastrophic")
general.claim("2", r"h_m(t) = [1 - P_c(t)] h(t)", about="The rate of minor failures")
general.claim("3", r"h_c(t) = P_c(t) h(t)", about="The rate of catastrophic failures")
ageing.claim(
    "4",
    r"C_{mc}(t) = \frac{\int_0^{B(t)} y f(y, t) dy}{1 - P_c(t)}",
    about="The mean cost of a minor failure",
)
general.claim(
    "5", r"cycle_cost(t) = \int_0^t h_m(x) C_{mc}(x) dx + a", about="The mean cost of a cycle of length t"
)
general.define(
    "6", r"c(t) = \frac{\int_0^t h_m(x) C_{mc}(x) dx + a}{t}", bind=False, about="That cost over its length"
)
general.claim("7", r"P_0(t) = \exp[-\int_0^t h_c(x) dx]", about="The chance of no catastrophic failure")
general.claim(
    "8",
    r"-\frac{d P_0(t)}{dt} = h_c(t) \exp[-\int_0^t h_c(x) dx]",
    about="The density of the first catastrophic failure",
)

objective = general.section(
    "The objective, as the integral of e(t) over all ages",
    let={"e(t)": lambda s: GENERAL.derive()["cost"].function},
)
objective.claim(
    "9",
    r"e(t) = f_c(t) \frac{\int_0^t h_m(x) C_{mc}(x) dx + a}{t}",
    about="The integrand of the mean of a cycle's cost over its length",
)
paper.claim(
    "9-long-run",
    r"cost_long_run = \int_0^\infty f_c(t) \frac{cycle_cost(t)}{t} dt",
    correction=r"cost_long_run = \frac{\int_0^\infty f_c(t) cycle_cost(t) dt}{\int_0^\infty t f_c(t) dt}",
    model=PRINTED,
    about="(9) as the cost per unit time over an infinite horizon",
    note="The paper assumes an infinite horizon, over which the cost per unit time is the ratio of the "
    "means. (9) is the mean of the ratio, which weighs short cycles too much. The numbers are those of (27).",
)
objective.claim(
    "10",
    r"e(t) = \frac{1}{t} h(t) P_c(t) \exp[-\int_0^t h(x) P_c(x) dx] \cdot [\int_0^t h(x) C_e(x) dx + a]",
    about="The same integrand, written out",
)
general.claim(
    "11-first",
    r"C_e(x) = \{1 - P_c(x)\} C_{mc}(x)",
    about="The mean outlay on repair at a failure",
    note="The transcription has C_re, which is defined nowhere; we read it as C_mc.",
)
ageing.claim(
    "11",
    r"C_e(x) = \int_0^{B(x)} y f(y, t) dy",
    correction=r"C_e(x) = \int_0^{B(x)} y f(y, x) dy",
    slip=True,
    about="The same as an integral",
    note="The density belongs to the age x of the failure. It matters only if repair costs change with age.",
)

# Section 3: the shape of the best limit

shape = paper.section(
    "The shape of the best limit",
    let={"L(t)": r"a (\frac{a e^{-t^2/2}}{t E} - 1)"},
    model=EXAMPLE,
)
paper.claim(
    "14-bound",
    r"\frac{K/t - W}{R} = a (\frac{a}{t W} - 1) + \frac{K - a}{t R} + \frac{(a/t - W)(W - a R)}{R W}",
    ours=True,
    about="A lower bound on the best limit under (9)",
    note="The left side is the limit that the maximum principle requires. Always K ≥ a and W ≥ a R, so the "
    "first term is a lower bound while W ≤ a/t. When h(t) = t, W ≤ E exp(t²/2) for the cost E of any policy. "
    "So a best policy makes every repair that costs less than L(t) = a (a exp(-t²/2)/(t E) - 1).",
)
dear = shape.section(
    "Repairs that may cost up to 2a",
    cases=lambda: [{"E": solved(PRINTED.replace(repair_cost="uniform(low=0, high=40000)"))["cost"]}],
    assume="t <= 1/3",
)
DEAR_REPAIRS = "Under (9) a new unit is worth repairing at any cost, since short cycles weigh so much. "
dear.claim(
    "12",
    r"\min(L(t), 2 a) = a",
    correction=r"\min(L(t), 2 a) = 2 a",
    assume="t <= 1/5",
    about="B(0) = a",
    note=DEAR_REPAIRS + "Here the best limit starts at the dearest repair, 2a. B(0) = a does no harm if no "
    "repair costs more than a, and it is right in the long run.",
)
dear.claim(
    "13",
    r"L(t) \le a",
    correction=r"L(t) > a",
    about="B(t) ≤ a",
    note=DEAR_REPAIRS + "Up to t = 1/3 the best limit exceeds a in this example.",
)
shape.claim(
    "14",
    r"L(t) < a",
    correction=r"L(t) > a",
    cases=lambda: [{"E": solved(PRINTED)["cost"]}],
    assume="t <= 1/2",
    at={"t": "1/2"},
    about="B falls strictly from B(0) = a",
    note="If it did, B and its lower bound L would be below a at every t > 0. In the paper's own example "
    "they are not: a best policy repairs every failure up to t = 1/2 at least, and in fact up to t = 0.9453.",
)

CHEAP = sm.RepairCostLimit(
    failure="hazard(2 - exp(-t))",
    a=4,
    repair_cost="uniform(low=0, high=2)",
    B="optimal",
    criterion="long-run",
)
paper.claim(
    "15",
    r"\lim_{t \to \infty} B(t) = 0",
    correction=r"\lim_{t \to \infty} B(t) = 3",
    let={"B(t)": lambda s: CHEAP.solve().policy.formula},
    about="B tends to 0",
    note="An increasing hazard is not enough; it has to grow without bound. With h(t) = 2 - exp(-t), a = 4 "
    "and repair costs uniform up to 2, the break-even limit is 3 + exp(-t): no unit should ever be replaced.",
)

for label, formula in (("16", r"a \frac{s}{t + s}"), ("17", r"a \exp(-s t)")):
    family = paper.section(f"The family ({label})")
    family.define(label, f"B(t) = {formula}")
    family.claim(f"{label}-start", r"\lim_{t \to 0} B(t) = a", about="It satisfies (12)")
    family.claim(f"{label}-range", r"0 \le B(t) \le a", about="It satisfies (13)")
    family.claim(f"{label}-slope", r"\frac{dB(t)}{dt} < 0", about="It satisfies (14)")
    family.claim(f"{label}-end", r"\lim_{t \to \infty} B(t) = 0", about="It satisfies (15)")

# Section 4: the numerical example

example = paper.section("The numerical example", model=EXAMPLE)
example.define("18", "h(t) = t", bind=False)
example.define("19", "a = 20000", bind=False)
example.define("20", about="Repair costs are uniform from 0 to 20000 at every age")
example.define("21", r"B(t) = 20000 \frac{s}{t + s}", bind=False)
example.claim(
    "22",
    r"P_c(t) = \frac{s}{t + s}",
    correction=r"P_c(t) = \frac{t}{t + s}",
    slip=True,
    about="The chance that a failure is catastrophic",
    note="(24) and (26) use the correct form.",
)
example.claim("23", r"C_e(t) = 10000 \left(\frac{s}{t + s}\right)^2", about="The mean outlay on repair")
example.claim(
    "24",
    r"\int_0^t h(x) P_c(x) dx = \frac{1}{2} t^2 - s t + s^2 \log\left(\frac{s + t}{s}\right)",
    about="The accumulated rate of catastrophic failures",
)
example.claim(
    "25",
    r"\int_0^t h(x) C_e(x) dx = 10000 s^2 \left[\log\left(\frac{s + t}{s}\right) - \frac{-t}{s + t}\right]",
    correction=r"\int_0^t h(x) C_e(x) dx"
    r" = 10000 s^2 \left[\log\left(\frac{s + t}{s}\right) - \frac{t}{s + t}\right]",
    slip=True,
    about="The accumulated repair costs",
    note="One minus sign too many; (26) uses the correct form.",
)
example.claim(
    "26",
    r"cost = \int_0^\infty 10000 \left(\frac{t}{s + t}\right)"
    r" \exp\left[-\frac{1}{2} t^2 + s t - s^2 \log\left(\frac{s + t}{s}\right)\right]"
    r" \cdot [s^2 \{\log\left(\frac{s + t}{s}\right) - \left(\frac{t}{s + t}\right)\} + 2] dt",
    about="The objective",
    note="The text that follows it calls this equation (22).",
)
example.number("27", "s^* = 2.5", value=lambda: solved(EXAMPLE)["s"], about="The best member of (21)")
example.number("27-cost", "E = 16483", value=lambda: solved(PRINTED)["cost"], about="Its cost, at s = 2.5")

# What the paper leaves open

beyond = paper.section("Beyond the paper")
beyond.number(
    "17-cost",
    "E = 16258.7",
    value=lambda: solved(EXAMPLE.replace(B="a*exp(-s*t)"))["cost"],
    ours=True,
    about="The best member of (17) costs less than that of (16)",
)
beyond.number(
    "optimal-long-run",
    "g = 13716.0659",
    value=lambda: solved(BEST_LONG_RUN, 40)["cost"],
    ours=True,
    about="The least cost per unit time in the long run",
)


def closed_form(scope: Any) -> sp.Expr:
    """The best long-run limit, with its parabolic cylinder functions written out."""
    definition = scope.model.derive().step("D").equation
    return scope["B_star"].replace(definition.lhs.func, sp.Lambda(definition.lhs.args, definition.rhs))


long_run = beyond.section("The best limit in the long run", model=BEST_LONG_RUN, let={"B(t)": closed_form})
long_run.claim(
    "optimal-equation",
    r"\frac{dB(t)}{dt} = t (B(t) - \frac{B(t)^2}{2 a}) - a \gamma",
    assume=["gamma <= 1", "t <= 6"],
    ours=True,
    about="The closed form solves B' = h E[min(Y, B)] - g",
)
long_run.claim(
    "12-long-run",
    "B(0) = a",
    let={"B(t)": lambda s: closed_form(s).subs(s["gamma"], s("g/a"))},
    cases=lambda: [{"g": solved(BEST_LONG_RUN, 40)["cost"]}],
    ours=True,
    about="In the long run (12) is right",
)

paper.simulation("simulation-9", lambda: PRINTED.simulate(200_000), about="The objective (9) under (27)")
