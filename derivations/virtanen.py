"""Virtanen: optimal maintenance and sale date of a machine that deteriorates and can fail.

Random coefficients appear through their means, as they do in the paper from section 5 on. We write p for the
mean production rate, Q for the survival function Q_τ and p_τ for its density.
"""

from collections.abc import Callable
from functools import cache
from typing import Any

import mpmath
import sympy as sp

import symmaint as sm

paper = sm.Paper(
    "virtanen",
    title="Optimal maintenance policy and sale date for a machine with random deterioration "
    "and subject to random catastrophic failure",
    authors="I. Virtanen",
    source="Lappeenranta University of Technology, Department of Mathematics and Physics (1980)",
    transcribed=True,
)


class TwoStates(sm.ControlModel):
    """The state equations (19) and (20) as printed. `SaleDate` takes δ(t) in the place of α."""

    states = ("S", "delta")

    initial_value = sm.Parameter("S_0", "positive", "the first salvage value")
    initial_rate = sm.Parameter("delta_0", "positive", "the first deterioration rate")
    budget = sm.Parameter("U", "positive", "the highest rate of maintenance")
    interest = sm.Parameter("r", "positive", "the discount rate")
    production = sm.FunctionParameter("p", "t", "the production rate")
    effectiveness = sm.FunctionParameter("f", "t", "the effect of maintenance on the salvage value")
    ageing = sm.FunctionParameter("alpha", "t", "the growth of the deterioration rate")
    lasting_effect = sm.FunctionParameter("beta", "t", "the effect of maintenance on the deterioration rate")
    failure = sm.Law("F", "the lifetime", general=sm.General("F", survival="Q", density="p_tau", hazard="h"))
    sale_date = sm.Decision("T", "the planned sale date")

    def initial_state(self) -> object:
        return self.initial_value, self.initial_rate

    def dynamics(self, t: sp.Symbol, u: sp.Symbol, /, *states: sp.Symbol) -> object:
        return -states[1] + self.effectiveness(t) * u, self.ageing(t) - self.lasting_effect(t) * u

    def payoff(self, t: sp.Symbol, u: sp.Symbol, /, *states: sp.Symbol) -> object:
        return self.production(t) * states[0] - u

    def terminal_value(self, t: sp.Symbol, /, *states: sp.Symbol) -> object:
        return states[0]

    def control_bounds(self) -> tuple[object, object]:
        return 0, self.budget

    def discount_rate(self) -> object:
        return self.interest

    def lifetime(self) -> sm.Distribution:
        return self.failure


THOMPSON = sm.SaleDate()
ALAM = sm.SaleDate(beta="general")
GENERAL = ALAM.replace(failure="general")
EXPONENTIAL = ALAM.replace(failure="exponential(rate=sigma)")

TEXTBOOK = sm.SaleDate(S0=100, U=1, p="0.1", r="0.05", f="2/sqrt(1 + t)", delta=2)
ALAM_I = TEXTBOOK.replace(f="2*exp(-t/10)", delta="2 + t/20", beta="0.01")
GENERALIZED = ALAM_I.replace(failure="exponential(rate=0.1)")
ALAM_II = GENERALIZED.replace(T="inf")

paper.show(THOMPSON, "Thompson's model")
paper.show(GENERAL, "The generalized model")
paper.show(GENERALIZED, "The example of section 7")


@cache
def solved(model: sm.Model) -> sm.Solution:
    return model.solve(digits=40)


def levels(*models: sm.Model) -> list[dict[str, object]]:
    """The first and the last level of the best control, and its number of switches."""
    policies = [(model, solved(model).policy) for model in models]
    return [
        {"u_first": policy[0].level, "u_last": policy[-1].level, "n": len(policy) - 1}
        | {"p": model.given["production"], "r": model.given["interest"]}
        for model, policy in policies
    ]


def result_of(model: sm.Model, name: str, **changes: str) -> Callable[[Any], sp.Expr]:
    """A result of another model, with some of its symbols replaced by formulas."""

    def result(scope: Any) -> sp.Expr:
        formula = model.derive()[name]
        replaced = {each: scope(changes[each.name]) for each in formula.free_symbols if each.name in changes}
        return formula.xreplace(replaced)

    return result


# Section 2: the earlier models

thompson = paper.section("Thompson's model", model=THOMPSON)
thompson.define("1", r"V(T) = S(T) e^{-rT} + \int_0^T [p S(t) - u(t)] e^{-rt} dt", bind=False)
thompson.define("2", r"\frac{dS(t)}{dt} = -\delta(t) + f(t) u(t)", bind=False)
thompson.define("3", r"0 \le u(t) \le U", bind=False)
thompson.claim(
    "4",
    r"G(t) = e^{-rt} \left(1 - \frac{f(t)}{g_T(t)}\right)",
    about="Maintain exactly where f exceeds the threshold",
)
thompson.claim("5", r"g_T(t) = \frac{r}{p - (p - r) \exp[-r(T - t)]}", about="The threshold")
thompson.claim(
    "4-rising-threshold",
    r"\frac{d}{dt} g_T(t) \ge 0",
    requires="p >= r",
    about="A falling f crosses the threshold at most once, and from above",
    note="The three types of policy rest on this. The paper does not state the condition.",
)
paper.claim(
    "4-policy-types",
    "u_first >= u_last",
    cases=lambda: levels(TEXTBOOK, TEXTBOOK.replace(f="0.4"), TEXTBOOK.replace(p="0.02", f="1.2", T=20)),
    requires="p >= r",
    about="Maintenance is never switched on late",
    note="With p = 0.02, r = 0.05, f = 1.2 and T = 20, the best policy starts to maintain at t = 13.49.",
)
thompson.claim(
    "6",
    r"S_T = \frac{\delta(T) - [f(T) - 1] u(T)}{p - r}",
    assume="p != r",
    about="The condition on the sale date",
)


def roots_of_6() -> list[dict[str, object]]:
    solution = solved(TEXTBOOK.replace(f="0.4", delta="2 + 6*exp(-t)"))
    roots = [each.values["V"] for each in solution.candidates if each.kind == "local worst"]
    return [{"V_root": value, "V_best": solution.values["V"]} for value in roots]


paper.claim(
    "6-sufficient",
    "V_root >= V_best",
    cases=roots_of_6,
    correction="V_root <= V_best",
    about="Solving (6) gives the best sale date",
    note="Like (15) and (43), it is only necessary. With f = 0.4 and a deterioration rate of 2 + 6 exp(-t), "
    "its first root is a minimum. It may also have no root, and selling at once is then best.",
)

alam = paper.section("The model Alam I", model=ALAM, let={"E": r"\exp[-r(T - t)]"})
alam.define("7", r"\frac{d\delta(t)}{dt} = \alpha - \beta(t) u(t)", bind=False)
alam.define("8", about="The deterioration rate starts at a random value")
alam.define("9", about="The objective is the mean of the present value over the random coefficients")
alam.define("10", about="The present value (1), with a random production rate p(t)")
alam.define("11", about="The state equation (2), with the random deterioration rate of (7)")
alam.define("12", about="The state equation (7), with its initial value (8)")
alam.define("13", r"0 \le u(t) \le U", bind=False)
THRESHOLD_14 = r"g_T(t) = \frac{r - \beta(t) \{\frac{%s}{r} [1 - E] - (p - r)(T - t) E\}}{p - (p - r) E}"
alam.claim(
    "14",
    THRESHOLD_14 % r"\hat\delta",
    correction=THRESHOLD_14 % "p",
    slip=True,
    about="The threshold when maintenance also slows deterioration",
    note="The mean production rate belongs where the deterioration rate stands. E is exp[-r(T - t)].",
)
alam.claim(
    "15",
    r"S_T = \frac{\hat\delta - [f(T) - 1] u(T)}{p - r}",
    let={"delta_hat": r"\delta(T) + z(T)"},
    assume="p != r",
    about="The condition on the sale date",
)

# The identities between expected values hold along any path of the salvage value and of the control.
paths = paper.section(
    "The expected present value",
    laws={
        sm.General("F", survival="Q", density="p_tau", hazard="h"): [
            "exponential(rate=1/2)",
            "gamma(shape=2, rate=1)",
        ]
    },
    functions={"S": ["10 - t"], "u": ["exp(-t)"], "p": ["1/(1 + t)"]},
    let={
        "g(t)": r"[p(t) S(t) - u(t)] e^{-rt}",
        "W(t)": r"S(t) e^{-rt} + \int_0^t g(s) ds",
        "V_F": r"\int_0^T W(t) p_\tau(t) dt + Q(T) W(T)",
    },
)
paths.define(
    "16",
    about="Alam II maximizes the mean over the lifetime and over the random coefficients. As transcribed, "
    "the outer integral runs over (0, inf); it should run over the sample space",
)
paper.claim(
    "17",
    r"\int_0^\infty W(t) \sigma e^{-\sigma t} dt"
    r" = \int_0^\infty \{[e^{-\sigma t} p + \sigma e^{-\sigma t}] S(t) - e^{-\sigma t} u\} e^{-rt} dt",
    let={"S(t)": r"S_0 - \delta t", "W(t)": r"S(t) e^{-rt} + \int_0^t [p S(s) - u] e^{-rs} ds"},
    about="The value of keeping the machine until it fails, for an exponential life",
    note="For any law it is the limit of (26), provided that Q(T) S(T) exp(-rT) tends to 0.",
)

# The policy at t involves f and beta only at t, so constants can stand for them while T grows.
POINTWISE = EXPONENTIAL.replace(f="f_t", beta="beta_t")
forever = paper.section("The model Alam II", model=POINTWISE)
forever.claim(
    "18",
    r"\lim_{T \to \infty} g_T(t) = \frac{r + \sigma}{p + \sigma} - \frac{\beta(t)}{r + \sigma}",
    about="The threshold without a sale",
)

# Section 3 and the appendix: the generalized model

paths.define("19", about="The state equation of the salvage value, as in (11)")
paths.define("20", about="The state equation of the deterioration rate, as in (12)")
paths.define("21", r"0 \le u(t) \le U", bind=False)
PRESENT_VALUE = r"W(t) = S(t) e^{-rt} + \int_0^t [%s(s) S(s) - u(s)] e^{-rs} ds"
paths.claim(
    "22",
    PRESENT_VALUE % r"p_\tau",
    correction=PRESENT_VALUE % "p",
    slip=True,
    about="The present value W(t) of a machine that still works, as (10) defines it",
    note="The lifetime's density stands in the place of the production rate.",
)
paths.define("23", about="The value obtained is that at the sale date or at the failure, whichever is first")
paths.claim(
    "24",
    r"\int_0^T W(t) p_\tau(t) dt + \int_T^\infty W(T) p_\tau(t) dt = \int_0^T W(t) p_\tau(t) dt + Q(T) W(T)",
    about="The mean over the lifetime",
)
EXPANDED = (
    r"V_F = \int_0^T p_\tau(t) S(t) e^{-rt} dt + Q(T) S(T) e^{-rT}"
    r" + \int_0^T p_\tau(t) \int_0^t [%(p)s(s) S(s) - u(s)] e^{-rs} ds \, dt"
    r" + Q(T) \int_0^T [%(p)s(t) S(t) - u(t)] e^{-rt} dt"
)
paths.claim(
    "25",
    EXPANDED % {"p": r"p_\tau"},
    correction=EXPANDED % {"p": "p"},
    slip=True,
    about="The mean, written out",
    note="The same slip as in (22). The appendix has it right.",
)
paths.define("27", r"p_1(t) = p(t) Q(t) + p_\tau(t)")
paths.claim(
    "26",
    r"V_F = Q(T) S(T) e^{-rT} + \int_0^T [p_1(t) S(t) - Q(t) u(t)] e^{-rt} dt",
    about="The objective of the generalized model",
)
paths.define("28", about="The objective is the mean of (26) over the random coefficients")
paths.claim("A1", EXPANDED % {"p": "p"}, about="(25), rearranged")
paths.define("A2", r"I = \int_0^T p_\tau(t) \int_0^t [p(s) S(s) - u(s)] e^{-rs} ds \, dt")
paths.define("A4", r"v(t) = \int_0^t [p(s) S(s) - u(s)] e^{-rs} ds")
paths.claim("A3", r"I = -\int_0^T \frac{dQ(t)}{dt} v(t) dt", about="The density as a derivative")
paths.claim(
    "A5",
    r"I = -Q(T) \int_0^T [p(t) S(t) - u(t)] e^{-rt} dt + \int_0^T Q(t) [p(t) S(t) - u(t)] e^{-rt} dt",
    about="Integration by parts",
    note="The first term of its first line is the boundary term, though it is transcribed as an integral.",
)
paths.claim(
    "A6",
    r"V_F = Q(T) S(T) e^{-rT} + \int_0^T p_\tau(t) S(t) e^{-rt} dt"
    r" + \int_0^T Q(t) [p(t) S(t) - u(t)] e^{-rt} dt"
    r" = Q(T) S(T) e^{-rT} + \int_0^T \{[p_\tau(t) + Q(t) p(t)] S(t) - Q(t) u(t)\} e^{-rt} dt",
    about="The result (26)",
)
paper.section("Alam I as a special case", model=ALAM).claim(
    "26-no-failure",
    "V_0 = V",
    let={"V_0": result_of(EXPONENTIAL, "V", sigma="0")},
    about="Without failure the objective is that of Alam I",
)

# Section 4: the maximum principle

SOME_LIVES = {"F": ["exponential(rate=1/2)", "weibull(shape=2, scale=3)"]}
HAMILTONIAN = (
    r"H = -\{[%(p)s Q(t) + p_\tau(t)] S(t) - Q(t) u(t)\} e^{-rt}"
    r" + \lambda_1(t) [-\delta(t) + f(t) u(t)] + \lambda_2(t) [%(alpha)s - \beta(t) u(t)]"
)

principle = paper.section("The maximum principle", model=TwoStates(), laws=SOME_LIVES)
principle.claim("29", HAMILTONIAN % {"p": "p(t)", "alpha": r"\alpha(t)"}, about="The Hamiltonian")
principle.claim(
    "30", r"\frac{d}{dt} \lambda_1(t) = [p(t) Q(t) + p_\tau(t)] e^{-rt}", about="The first costate"
)
principle.claim("31", r"\frac{d}{dt} \lambda_2(t) = \lambda_1(t)", about="The second costate")
principle.claim("32", r"\lambda_1(T) = -Q(T) e^{-rT}", about="Its end value")
principle.claim("33", r"\lambda_2(T) = 0", about="The second costate's end value")
paper.claim(
    "29-dependent-failure",
    r"J(0) \ge J(1)",
    let={
        "h(u)": r"\sigma (1 - k u)",
        "J(u)": r"e^{-(r + h(u)) T} S_0 + \int_0^T [(p + h(u)) S_0 - u] e^{-(r + h(u)) t} dt",
    },
    assume="0 <= k <= 1",
    requires="k = 0",
    at={"k": 1, "sigma": "1/5", "S_0": 100, "p": "1/10", "r": "1/20", "T": 10},
    about="Minimizing (29) for the given Q finds the best control, also if Q depends on it",
    note="Let maintenance only lower the hazard, to sigma (1 - k u). Then (29) picks u = 0, yet the "
    "objective J(u) of (26) can be higher at u = 1. Q would need a costate of its own. Sections 5 to 7 take "
    "k = 0 and are not affected.",
)
paper.define(
    "4-random-coefficients",
    about="The text after (8) and at the end of section 4 calls alpha and beta random, as transcribed. "
    "Everywhere else the random coefficients are alpha and p",
)

# Section 5: constant coefficients

CONSTANT = TwoStates(p="p_bar", alpha="alpha_bar")
constant = paper.section("Constant coefficients", model=CONSTANT, laws=SOME_LIVES)
constant.claim("34", HAMILTONIAN % {"p": r"\bar p", "alpha": r"\bar\alpha"}, about="The Hamiltonian")
constant.claim(
    "34-one-model",
    "G(t) = G_ours",
    let={"G_ours": result_of(GENERAL, "switching", p="p_bar", r="r")},
    ours=True,
    about="The sale-date model has the switching function of (19) and (20)",
)

general = paper.section("Any lifetime", model=GENERAL, laws=SOME_LIVES)
general.claim("35", r"\frac{d}{dt} \lambda_1(t) = [p Q(t) + p_\tau(t)] e^{-rt}", about="The first costate")
general.claim("35-end", r"\lambda_1(T) = -Q(T) e^{-rT}", about="Its end value")
general.claim("36", r"\lambda_2(t) = -\int_t^T \lambda_1(v) dv", about="The second costate, which ends at 0")
general.claim(
    "37",
    r"-G(t) = Q(T) e^{-rT} D(T) + \int_t^T [p Q(s) + p_\tau(s)] D(s) e^{-rs} ds - Q(t) e^{-rt}",
    let={"D(s)": r"f(t) + \beta(t) (s - t)"},
    about="Maintain exactly where G is negative",
    note="A unit of maintenance at t raises S(s) by D(s). The right side is its effect on (26), "
    "found without costates.",
)
general.claim(
    "38", r"G(t) = Q(t) e^{-rt} + \lambda_1(t) f(t) - \lambda_2(t) \beta(t)", about="The switching function"
)
general.claim(
    "39",
    r"\frac{G_1 + G_2}{2} = Q(t) e^{-rt} + f(t) \lambda_1(t) - \beta(t) \lambda_2(t)",
    let={
        "G_1": result_of(GENERAL, "switching", p="p + a"),
        "G_2": result_of(GENERAL, "switching", p="p - a"),
    },
    about="The mean of G is G at the mean costates",
    note="Here the production rate is p + a or p - a with equal chances.",
)
general.claim(
    "40",
    r"g_T(t) = \frac{\beta(t) \lambda_2(t) - Q(t) e^{-rt}}{\lambda_1(t)}",
    about="The value of f at a switch",
)

SLOPE_42 = r"Q(T) e^{-rT} \{(p - r) S(T) - \bar\delta + [f(T) - 1] u(T)\}"
sale = general.section("The sale date", let={"delta_bar": r"\delta(T) + z(T)"})
sale.claim(
    "41",
    r"D = \frac{dQ(T)}{dT} S(T) e^{-rT} + Q(T) [-\bar\delta + f(T) u(T)] e^{-rT} - r Q(T) S(T) e^{-rT}"
    r" + [(p Q(T) + p_\tau(T)) S(T) - Q(T) u(T)] e^{-rT}",
    let={"D": "slope_right"},
    about="The objective's slope D in the sale date",
)
sale.claim("42", "D = " + SLOPE_42, let={"D": "slope_right"}, about="The slope D, simplified")
paper.claim(
    "42-correlation",
    r"\frac{m(p + a, \delta_0 + b) + m(p - a, \delta_0 - b)}{2} = m(p, \delta_0)",
    let={"m(x, y)": r"(x - r)(S_0 - y T) - y"},
    assume="b >= 0",
    requires="b = 0",
    about="The braces of (42) hold at the means if alpha and p are independent",
    note="Take alpha = 0 and no maintenance, and let p and the first deterioration rate be high or low "
    "together. The production rate must be uncorrelated with that rate too, which the paper does not say.",
)
sale.claim(
    "43",
    r"S_T = \frac{\bar\delta - [f(T) - 1] u(T)}{p - r}",
    assume="p != r",
    about="The condition on the sale date",
)


def sale_dates() -> list[dict[str, object]]:
    """With and without failure, for a machine that can be maintained and for one that cannot."""
    return [
        {
            "U": budget,
            "T_safe": solved(ALAM_I.replace(U=budget)).values["T"],
            "T_failing": solved(GENERALIZED.replace(U=budget)).values["T"],
        }
        for budget in (1, 0)
    ]


paper.claim(
    "43-lifetime",
    "T_failing = T_safe",
    cases=sale_dates,
    requires="U = 0",
    about="The sale date does not depend on the lifetime law",
    note="No Q appears in (43), but S(T) depends on Q through the switch. The paper's own two dates differ.",
)

# Section 6: an exponential lifetime

exponential = paper.section(
    "An exponential lifetime", model=EXPONENTIAL, let={"E": r"\exp\{-(r + \sigma)(T - t)\}"}
)
exponential.claim(
    "44",
    r"\lambda_1(t) = -\exp\{-(r + \sigma) t\} [(p + \sigma) - (p - r) E] / (r + \sigma)",
    about="The first costate",
    note="E is exp{-(r + sigma)(T - t)}, here and in (45) and (46).",
)
exponential.claim(
    "45",
    r"\lambda_2(t) = \frac{(p + \sigma) \exp\{-(r + \sigma) t\} [1 - E]}{(r + \sigma)^2}"
    r" - \frac{p - r}{r + \sigma} \exp\{-(r + \sigma) T\} (T - t)",
    about="The second costate",
)
exponential.claim(
    "46",
    r"G(t) = \frac{\exp\{-(r + \sigma) t\}}{r + \sigma} \{(r + \sigma) - f(t) [(p + \sigma) - (p - r) E]"
    r" - \beta(t) [\frac{(p + \sigma) [1 - E]}{r + \sigma} - (p - r) (T - t) E]\}",
    about="The switching function",
)
exponential.claim(
    "47",
    r"-G(t) = e^{-(r + \sigma) T} D(T) + \int_t^T (p + \sigma) D(s) e^{-(r + \sigma) s} ds"
    r" - e^{-(r + \sigma) t}",
    let={"D(s)": r"f(t) + \beta(t) (s - t)"},
    about="Maintain exactly where G is negative",
    note="The right side is the effect of a unit of maintenance at t on (26), as for (37).",
)
exponential.claim(
    "47-risk-premium",
    "G(t) = G_I",
    let={"G_I": result_of(ALAM, "switching", p="p + sigma", r="r + sigma")},
    about="The failure rate acts as a premium on both the discount rate and the production rate of Alam I",
)
exponential.claim(
    "47-no-failure",
    "G_0 = G_I",
    let={"G_0": result_of(EXPONENTIAL, "switching", sigma="0"), "G_I": result_of(ALAM, "switching")},
    about="Without failure the policy is that of Alam I",
)
exponential.claim(
    "47-no-sale",
    r"\lim_{T \to \infty} G(t) = \frac{p + \sigma}{r + \sigma} e^{-(r + \sigma) t}"
    r" [\frac{r + \sigma}{p + \sigma} - \frac{\beta(t)}{r + \sigma} - f(t)]",
    model=POINTWISE,
    about="Without a sale the policy is (18)",
)

# Section 7: the example

example = paper.section("The example")
example.claim(
    "48",
    "u_first = n = 1",
    cases=lambda: levels(ALAM_I, ALAM_II, GENERALIZED),
    about="In all three models maintenance starts at once and is switched once",
)
DETERIORATION = {"delta_on(t)": r"-\frac{d}{dt} S_on(t) + f(t)", "delta_off(t)": r"-\frac{d}{dt} S_off(t)"}
example.claim("49-on", "delta_on = 2 + 0.04 t", model=ALAM_I, let=DETERIORATION, about="Under maintenance")
example.claim("49-off", "delta_off = 2 - 0.01 T' + 0.05 t", model=ALAM_I, let=DETERIORATION, about="After it")
example.claim(
    "50-on", r"S_on = 120 - 2t - 0.02 t^2 - 20 \exp(-0.10 t)", model=ALAM_I, about="Under maintenance"
)
example.claim(
    "50-off",
    r"S_off = 120 - 0.005 T'^2 - 20 \exp(-0.10 T') - (2 - 0.01 T') t - 0.025 t^2",
    model=ALAM_I,
    about="After it",
)


NAMES = {"switch_1": "t", "T": "T", "S_T": "S", "V": "V"}
SWITCH, SALE = sp.symbols("switch_1 T", positive=True)


@cache
def direct_objective(hazard: sp.Expr, *, sold: bool = True) -> tuple[sp.Expr, sp.Expr]:
    """(26) along the printed paths (50), and the salvage value at the sale. No costate enters."""
    t, rate = sp.Symbol("t", positive=True), sp.Rational(1, 20) + hazard
    on = 120 - 2 * t - t**2 / 50 - 20 * sp.exp(-t / 10)
    off = 120 - SWITCH**2 / 200 - 20 * sp.exp(-SWITCH / 10) - (2 - SWITCH / 100) * t - t**2 / 40
    total = sp.S.Zero
    for path, spent, start, end in (on, 1, 0, SWITCH), (off, 0, SWITCH, SALE):
        earned = sp.expand(((sp.Rational(1, 10) + hazard) * path - spent) * sp.exp(-rate * t))
        terms = (term.as_independent(t) for term in earned.args)
        primitive = sp.Add(*(factor * sp.integrate(rest, t) for factor, rest in terms))
        total += primitive.subs(t, end) - primitive.subs(t, start)
    total += off.subs(t, SALE) * sp.exp(-rate * SALE)
    return total if sold else sp.expand(total).as_independent(SALE)[0], off.subs(t, SALE)


def direct_optimum(model: sm.Model) -> dict[str, object]:
    """The second route: the best point of a grid of switches and sale dates, refined by Newton's method."""
    hazard, sold = sp.Rational("failure" in model.given, 10), not model.fixed
    value, salvage = direct_objective(hazard, sold=sold)
    times = (SWITCH, SALE) if sold else (SWITCH,)
    grid = [(switch, sale)[: len(times)] for sale in range(4, 64, 4) for switch in range(2, sale, 4)]
    height = sm.lambdify(times, value)
    slopes = [sm.lambdify(times, value.diff(time)) for time in times]
    with mpmath.workdps(50):
        best = mpmath.findroot(slopes, max(grid, key=lambda point: height(*point)))
        found = dict(zip(("switch_1", "T"), best, strict=False)) | {"V": height(*best)}
        found |= {"S_T": sm.lambdify(times, salvage)(*best)} if sold else {}
        direct = {
            name: sm.Value(mpmath.nstr(each, 40), reason="found by Newton's method")
            for name, each in found.items()
        }
    return {NAMES[name]: solved(model).values[name] for name in direct} | {
        f"{NAMES[name]}_direct": each for name, each in direct.items()
    }


def confirm_directly(section: Any, label: str, model: sm.Model, *names: str) -> None:
    section.claim(
        label,
        lambda scope: [sp.Eq(scope(name), scope(f"{name}_direct"), evaluate=False) for name in names],
        cases=lambda: [direct_optimum(model)],
        ours=True,
        about="Maximizing (26) directly over the switch and the sale date gives the same numbers",
    )


def numbers() -> list[dict[str, object]]:
    """The switches and the values of Alam I, Alam II and the generalized model, numbered 1 to 3."""
    optima = enumerate((solved(model).values for model in (ALAM_I, ALAM_II, GENERALIZED)), 1)
    return [{f"{NAMES[name]}_{n}": values[name] for n, values in optima for name in ("switch_1", "V")}]


def value_of(model: sm.Model, name: str) -> Callable[[], sm.Value]:
    return lambda: solved(model).values[name]


first = example.section("Alam I")
first.number(
    "51-switch",
    "T' = 5.0",
    value=value_of(ALAM_I, "switch_1"),
    correction="T' = 11.42",
    note="At t = 5 the effectiveness is still 1.21, more than twice the threshold.",
)
first.number(
    "51-sale",
    "T = 19.9",
    value=value_of(ALAM_I, "T"),
    correction="T = 21.92",
    note="It is the root of (15) after a switch at 5.0.",
)
first.number(
    "51-salvage",
    "S = 58.9",
    value=value_of(ALAM_I, "S_T"),
    correction="S = 59.63",
    note="It belongs to the switch at 5.0.",
)
first.number("51-value", "V = 129.9", value=value_of(ALAM_I, "V"))
first.number("51-profit", "P = 29.9", value="V_1 - 100", cases=numbers)
first.number(
    "51-plan",
    "V = 129.9",
    value="V_plan",
    let={"V_plan": lambda scope: direct_objective(sp.S.Zero)[0].subs({SWITCH: 5, SALE: sp.Rational("19.9")})},
    correction="V = 127.93",
    about="The printed plan earns the printed value",
    note="129.9 is the value of the true optimum.",
)
confirm_directly(first, "51-direct", ALAM_I, "t", "T", "S", "V")

second = example.section("Alam II")
second.number("52-switch", "T' = 10.7", value=value_of(ALAM_II, "switch_1"))
second.number("52-value", "V = 104.8", value=value_of(ALAM_II, "V"), correction="V = 117.67")
second.number("52-profit", "P = 4.8", value="V_2 - 100", cases=numbers, correction="P = 17.67")
confirm_directly(second, "52-direct", ALAM_II, "t", "V")
second.claim(
    "52-longer",
    "t_2 > t_1",
    cases=numbers,
    correction="t_2 < t_1",
    about="A machine that is kept until it fails is maintained for longer than in Alam I",
    note="It rests on the wrong switch at 5.0. Maintenance stops at 10.74, against 11.42.",
)

third = example.section("The generalized model")
third.number("generalized-switch", "T' = 10.0", value=value_of(GENERALIZED, "switch_1"))
third.number("generalized-sale", "T = 21.6", value=value_of(GENERALIZED, "T"))
third.number(
    "generalized-salvage",
    "S = 58.5",
    value=value_of(GENERALIZED, "S_T"),
    correction="S = 59.56",
    slip=True,
    note="One digit: 59.5 would be the truncation.",
)
third.number("generalized-value", "V = 112.0", value=value_of(GENERALIZED, "V"), correction="V = 118.04")
third.number("generalized-profit", "P = 12.0", value="V_3 - 100", cases=numbers, correction="P = 18.04")
confirm_directly(third, "generalized-direct", GENERALIZED, "t", "T", "S", "V")
third.number(
    "generalized-factor",
    "k = 2.5",
    value="(V_3 - 100)/(V_2 - 100)",
    cases=numbers,
    correction="k = 1.02",
    about="The factor by which choosing a sale date raises the net profit",
    note="The paper takes this as evidence that the sale date matters. In this example it adds 2%.",
)
third.claim(
    "generalized-order",
    "V_2 < V_3 < V_1",
    cases=numbers,
    about="The sale date adds to the value, and the risk of failure takes from it",
)
third.simulation(
    "simulation",
    lambda: GENERALIZED.simulate(cycles=200_000, seed=1),
    about="The expected present value of the generalized model",
)
