"""Tabata and Akakabe: when a unit fails shortly before a fixed horizon, repair it or leave it idle?"""

import functools

import symmaint as sm

paper = sm.Paper(
    "tabata-akakabe",
    title="Optimal Maintenance Policy for Fixed Operating Time Horizon",
    authors="Y. Tabata and H. Akakabe",
    source="received 15 November 2013",
    transcribed=True,
)

INSTANT = "deterministic(value=0)"
EXPONENTIAL_LIFE, EXPONENTIAL_REPAIR = "exponential(rate=lambda)", "exponential(rate=mu)"
LINEAR = "uniform(low=0, high=1/beta)"
RISING, FALLING = "weibull(shape=2, scale=1)", "weibull(shape=1/2, scale=1)"
ATOM_AT_ZERO = "1/4*deterministic(value=0) + 3/4*exponential(rate=2)"
# Integrals within integrals are slow, so those claims meet these laws and not the whole stock.
LIVES = ["uniform(low=0, high=4)", "exponential(rate=1/2)"]
REPAIRS = [INSTANT, ATOM_AT_ZERO, "uniform(low=0, high=2)", "deterministic(value=1/2)"]
COSTS = {"K_1": 5, "K_2": 1, "C": 4}


def unit(failure: str, repair: str, **others: object) -> sm.RepairOrStop:
    return sm.RepairOrStop(failure=failure, repair=repair, **COSTS | others)


linear_example = unit("uniform(low=0, high=4)", "exponential(rate=1)", y=1)
paper.show(sm.RepairOrStop())
paper.show(sm.RepairOrStop(failure=EXPONENTIAL_LIFE, repair=EXPONENTIAL_REPAIR, method="exact"))
paper.show(unit(RISING, INSTANT, C=2, y=0), "Figure 1, for a Weibull life", charts=["T_F"])
paper.show(linear_example, "Figures 2 and 3: linear life, exponential repair", charts=["surface", "G"])
paper.show(
    linear_example.replace(repair="uniform(low=0, high=2)"),
    "Figure 4: linear life, straight-line repair",
    charts=["region"],
)

# Section 2. An atom of R at 0 counts in an integral from 0.

general = paper.section("Model and formulation", model=sm.RepairOrStop(), laws={"F": LIVES, "R": REPAIRS})
general.claim("hazard", r"\lambda(y) = \frac{f(y)}{1 - F(y)}", about="The failure rate")
general.define(
    "1",
    r"U(x, y) = \min\{K_1 + Cx, K_2 + \int_0^x \{Ct + V(x-t, A)\} dR(t) + (K_1 + Cx) \int_x^\infty dR(t)\}",
    bind=False,
    about="Stop or repair; A is the age after a repair",
)
general.claim(
    "2",
    "U(x, y) = K_1 + Cx",
    assume="x <= K_2/C",
    about="With little time to go, stop",
    note="Small enough is at least x <= K_2/C.",
)
general.define(
    "3",
    r"V(x, y) = \lambda(y) \Delta y U(x - \Delta y, y + \Delta y)"
    r" + (1 - \lambda(y) \Delta y) V(x - \Delta y, y + \Delta y)",
    bind=False,
    about="A working unit fails or survives a short time",
)
general.claim("3-boundary", "V(0, y) = K_1", about="The boundary condition")

smooth = general.section(laws={"F": ["exponential(rate=1/2)", "hazard(1/2 + t/4)"]})
PDE = r"\frac{\partial V(x, y)}{\partial x} - \frac{\partial V(x, y)}{\partial y}"
smooth.claim(
    "4-stopping",
    PDE + r" = \lambda(y) (K_1 + Cx - V(x, y))",
    about="The equation for V, if the next failure is met by stopping",
)
smooth.claim(
    "5-first",
    r"V_1 = K_1 + C e^{-\int_0^x \lambda(x+y-z) dz}"
    r" \int_0^x \lambda(x+y-z) z e^{\int_0^z \lambda(x+y-\xi) d\xi} dz",
    about="V along a characteristic",
)
smooth.claim(
    "5-second",
    r"V(x, y) = K_1 + C \int_0^x (1 - e^{-\int_y^{y+\xi} \lambda(z) dz}) d\xi",
    about="V through the hazard",
)
general.claim(
    "5-third",
    r"V(x, y) = K_1 + \frac{C}{1 - F(y)} \left[\int_0^x (F(y+\xi) - F(y)) d\xi\right]",
    about="V through the distribution function",
)
general.claim("6-stopping", r"U(x, y) = K_1 + Cx + \min\{0; G_y(x)\}", about="U with the V of (5) in it")
general.claim(
    "6-repair",
    r"K_2 + \int_0^x \{Ct + V(x-t, y)\} dR(t) + (K_1 + Cx)(1 - R(x)) = K_1 + Cx + G_y(x)",
    laws={"F": LIVES[1:], "R": [ATOM_AT_ZERO]},
    about="The cost of repairing in (1), with that V",
)

FIRST_LINE = r"K_2 - K_1 R(x) - C \int_0^x R(t) dt + \int_0^x V(x-t, y) dR(t)"
DOUBLE_INTEGRAL = r"\int_0^x \int_0^{x-t} F(y+\xi) d\xi dR(t) - \int_0^x R(t) dt"
WITHOUT_K_1 = r"G_y(x) = K_2 + \frac{C}{1 - F(y)} \left[" + DOUBLE_INTEGRAL + r"\right]"
general.claim(
    "7-first",
    "G_y(x) = " + FIRST_LINE,
    laws={"F": LIVES[1:], "R": REPAIRS[1::2]},
    about="The cost of repairing less that of stopping",
)
general.claim(
    "7-second",
    r"G_y(x) = K_2 - K_1 R(0) + \frac{C}{1 - F(y)} \left[" + DOUBLE_INTEGRAL + r" + F(y) R(0) x\right]",
    correction=WITHOUT_K_1,
    at={**COSTS, "F": LIVES[0], "R": INSTANT, "y": 0, "x": "1/2"},
    about="G through the two laws",
    note="The terms in R(0) come from dropping the repairs that take no time. Section 3 uses the first line.",
)
general.claim(
    "7-at-zero",
    "G_y(0) = K_2 - K_1 R(0)",
    correction="G_y(0) = K_2",
    at={**COSTS, "R": INSTANT},
    about="G with no time to go",
    note="So a repair is never preferred at x = 0, even where K_2 < K_1 R(0).",
)
general.claim(
    "7-no-atom",
    WITHOUT_K_1,
    laws={"R": REPAIRS[2:]},
    about="G when no repair is instant",
    note="With the atom counted in the integral, it holds for every R.",
)
general.claim(
    "proposition",
    r"\frac{\partial}{\partial K_1} \left[" + FIRST_LINE + r"\right] = 0",
    about="G, and so the threshold, does not depend on K_1",
    note="R(0) = 0 is not needed.",
)
general.claim("stop-cost", "U(x, y) = K_1 + Cx", assume="G >= 0", about="The cost where the rule stops")
general.claim("repair-cost", "U(x, y) = K_1 + Cx + G_y(x)", assume="G < 0", about="The cost where it repairs")
general.define("threshold", about="x*(y) is the least x > 0 at which G is not positive")
general.claim(
    "threshold-form",
    r"G_y(x + h) \le G_y(x)",
    about="G never rises, so the rule stops below x* and repairs above it",
)

# The full programme. Equation (4) puts the cost of stopping in the place of U.

programme = paper.section(
    "The full dynamic programme",
    model=unit("exponential(rate=1)", "exponential(rate=2)", C=9, method="exact"),
    let={"G_5": lambda s: s.model.replace(method="paper").derive()["G"]},
)
programme.claim(
    "4",
    PDE + r" = \lambda(y) (K_1 + Cx - V(x, y))",
    correction=PDE + r" = \lambda(y) (U(x, y) - V(x, y))",
    at={"x": 2},
    about="The limit of (3)",
    note="It needs stopping to be best at every later failure. Here the laws are exponential.",
)
programme.claim(
    "6",
    r"U(x, y) = K_1 + Cx + \min\{0; G_5\}",
    correction=r"U(x, y) \le K_1 + Cx + \min\{0; G_5\}",
    at={"x": 2},
    about="The least cost of a failed unit; G_5 is G with the V of (5)",
    note="The paper's costs are those of one repair at most, and so upper bounds.",
)
programme.claim("repair-rule", "G < 0", assume="G_5 < 0", about="Where the paper's G is negative, repair")
programme.claim(
    "exact-exponential",
    r"U(x, y) = K_2 + \int_0^x \{Ct + V(x-t, y)\} dR(t) + (K_1 + Cx)(1 - R(x))",
    assume=r"x > \ln(3/2)",
    ours=True,
    about="The closed form for exponential laws satisfies (1)",
)


@functools.cache
def true_threshold() -> sm.Value:
    return unit(FALLING, INSTANT, C=1, y=0, method="exact").solve(8).values["x_star"]


falling = programme.section(
    model=sm.RepairOrStop(failure=FALLING, repair=INSTANT, K1=5, K2=1, C=1),
    let={"H(x, y)": "G", "G_2": r"H(x, 0) + \int_0^{1/2} H(x - v, v) dF(v)"},
)
falling.claim(
    "stop-rule",
    r"G_2 \ge 0",
    assume=["H(x, 0) > 0", "x > 1/2"],
    requires="x <= 23/10",
    at={"x": "5/2"},
    about="Where G is positive, stop",
    note="G_2 prices repairing a new unit now, and once more if it fails before age 1/2. "
    "With a Weibull life of shape 1/2 that beats stopping although G > 0.",
)
falling.number(
    "paper-threshold",
    "x^* = 2.8168486189",
    value=lambda: unit(FALLING, INSTANT, C=1, y=0).solve(20).values["x_star"],
    ours=True,
    about="The threshold of that unit by the paper's rule",
)
falling.number(
    "exact-threshold", "x^* = 2.304323", value=true_threshold, ours=True, about="Its true threshold"
)
falling.claim(
    "exact-threshold-equation",
    r"\left|(1 + \sqrt{s}) \exp(-\sqrt{s}) - \frac{3}{2} \exp(-1)\right| < 10^{-7}",
    cases=lambda: [{"s": true_threshold()}],
    ours=True,
    about="The true threshold s solves this equation, to the accuracy of the grid",
    note="At s every failure before age 1 is repaired, and one at age 1 just breaks even.",
)

exactness = programme.section(model=sm.RepairOrStop())
exactness.claim(
    "exactness-slope",
    r"\frac{\partial}{\partial y} \left[\bar F(y) H(z - y, y)\right]"
    r" = \bar F(y) (C R(z - y) - K_2 \lambda(y))",
    model=sm.RepairOrStop(failure=RISING, repair=EXPONENTIAL_REPAIR),
    let={"H(x, y)": "G"},
    assume="z > y",
    ours=True,
    about="How G, written H(x, y), changes as a Weibull unit ages towards a fixed horizon",
    note="So y + x*(y) rises just where lambda(y) K_2 <= C R(x*(y)). "
    "If it does from y on, no later failure is worth repairing and x*(y) is exact.",
)
exactness.claim(
    "exactness",
    r"K_2 \lambda(y) \le C R(x^*)",
    cases=[
        unit(life, repair, y="1/2")
        for life in (RISING, "gamma(shape=3, rate=2)", *LIVES)
        for repair in ("exponential(rate=2)", "deterministic(value=1/2)")
    ],
    ours=True,
    about="The condition for exactness holds when the hazard never falls",
)
exactness.claim(
    "exactness-fails",
    r"K_2 \lambda(y) > C R(x^*)",
    cases=[unit(FALLING, "exponential(rate=2)", C=1, y="6/25")],
    ours=True,
    about="It fails for a young unit whose hazard falls",
)

# Section 3, example 1.

negligible = paper.section("Negligible repair time", model=sm.RepairOrStop(repair=INSTANT))
negligible.claim(
    "negligible",
    r"G_y(x) = K_2 - Cx + \frac{C}{1 - F(y)} \left[\int_0^x \{F(y + \xi) - F(y)\} d\xi\right]",
    about="G for any life",
)
memoryless = negligible.section(model=sm.RepairOrStop(failure=EXPONENTIAL_LIFE, repair=INSTANT))
memoryless.claim(
    "negligible-exponential",
    r"G_y(x) = K_2 + \frac{C}{\lambda} (e^{-\lambda x} - 1)",
    about="G for an exponential life",
)
LOGARITHM = r"\frac{1}{\lambda} \ln\left(\frac{C - \lambda K_2}{C}\right)"
memoryless.claim(
    "negligible-threshold", f"x^*(y) = -{LOGARITHM}", assume=r"C > \lambda K_2", about="Its threshold"
)

maximal = paper.section(
    "Maximal repair",
    model=sm.RepairOrStop(repair=INSTANT, A=0, y=0),
    laws={"F": [*LIVES, ATOM_AT_ZERO, FALLING]},
    let={"m": r"\int_0^\infty (1 - F(\xi)) d\xi"},
)
maximal.claim(
    "maximal",
    r"G_y(x) = K_2 - Cx + \frac{C}{1 - F(0)} \left[\int_0^x \{F(\xi) - F(0)\} d\xi\right]",
    about="G when a repair makes the unit new",
)
maximal.claim("maximal-at-zero", "G_y(0) = K_2 > 0", about="G with no time to go")
maximal.claim(
    "maximal-limit",
    r"\lim_{x \to \infty} G_y(x) = -\infty",
    correction=r"\lim_{x \to \infty} G_y(x) = K_2 - \frac{C m}{1 - F(0)}",
    at={**COSTS, "F": LIVES[0]},
    about="G with unlimited time to go",
    note="One repair gains one life at most, so the limit is finite if the mean is.",
)
maximal.claim(
    "maximal-root",
    r"x^* < \infty",
    cases=[unit(life, INSTANT, C=C, y=0, A=0) for life in ("uniform(low=0, high=1)", RISING) for C in (1, 4)],
    requires="C m > K_2",
    about="G has a root",
)
maximal.claim(
    "maximal-dead",
    r"G_y(x) = \infty",
    correction="G_y(x) = K_2",
    model=sm.RepairOrStop(failure=INSTANT, repair=INSTANT, A=0),
    about="G when a new unit fails at once",
    note="The formula is 0/0 here. The conclusion, always stop, stands.",
)
maximal.claim(
    "maximal-split",
    r"G_y(x) = K_2 - Cx + \frac{C}{1 - F(0)} \left[\int_0^x F(\xi) d\xi - F(0) x\right]",
    about="The same G, with the integral split",
)
RENEWED = [unit(life, INSTANT, y=0, A=0) for life in (*LIVES, RISING, FALLING)]
maximal.claim(
    "maximal-equation",
    r"(1 - F(0)) K_2 = C \left[\int_0^{x^*} (1 - F(\xi)) d\xi\right]",
    cases=[*RENEWED, unit(ATOM_AT_ZERO, INSTANT, y=0, A=0)],
    about="The equation for the threshold",
)

tail = maximal.section(laws={"F": [*LIVES, RISING]})
tail.claim(
    "maximal-no-atom",
    r"G_y(x) = K_2 - C \left[\int_0^x (1 - F(\xi)) d\xi\right]",
    about="G when F(0) = 0",
)
tail.claim(
    "maximal-tail",
    r"G_y(x) = K_2 - C [m - \int_x^\infty (x - \xi) dF(\xi)]",
    correction=r"G_y(x) = K_2 - C [m - \int_x^\infty (\xi - x) dF(\xi)]",
    slip=True,
    at={**COSTS, "F": LIVES[0], "x": "1/2"},
    about="G through T_F, the integral in the brackets",
    note="T_F has the wrong sign. It is mended in what follows.",
)
tail.define("tail", r"T_F(x) = \int_x^\infty (\xi - x) dF(\xi)", about="T_F, with its sign mended")
tail.claim(
    "tail-convex", r"0 \le 2 T_F(x + h) \le T_F(x) + T_F(x + 2h)", about="T_F is nonnegative and convex"
)
tail.claim(
    "tail-decreasing",
    "T_F(x + h) < T_F(x)",
    requires="F(x) < 1",
    at={"F": LIVES[0], "x": 5, "h": 1},
    about="T_F decreases strictly",
    note="It is 0 past the end of life.",
)
tail.claim(
    "tail-threshold",
    r"T_F(x^*) = m - \frac{K_2}{C}",
    cases=RENEWED,
    about="The threshold is the inverse of T_F at m - K_2/C",
)

# Example 2.

gamma = paper.section("Gamma life", model=sm.RepairOrStop(failure="gamma(shape=k, rate=lambda)"))
gamma.claim(
    "gamma",
    r"F(t) = \int_0^t \frac{\lambda^k}{(k-1)!} e^{-\lambda\xi} \xi^{k-1} d\xi",
    about="The distribution function",
)
gamma.define("gamma-integral", r"\Gamma_k(a, b) = \int_a^b e^{-\lambda t} t^{k-1} dt")
gamma = gamma.section(let={r"\Gamma_{k+1}(a, b)": r"\int_a^b e^{-\lambda t} t^k dt"})
BY_PARTS = r" = k \Gamma_k(a, b) + a^k e^{-\lambda a} - b^k e^{-\lambda b}"
gamma.claim(
    "gamma-recurrence",
    r"\lambda \Gamma_k(a, b)" + BY_PARTS,
    correction=r"\lambda \Gamma_{k+1}(a, b)" + BY_PARTS,
    assume="a < b",
    slip=True,
    about="The recurrence of the integral",
)
gamma.claim(
    "gamma-V",
    r"V(x, y) = K_1 + \frac{C}{\Gamma_k(y, \infty)} [(x + y) \Gamma_k(y, x + y) - \Gamma_{k+1}(y, x + y)]",
    about="V for any shape",
)

exponential = paper.section("Exponential life", model=sm.RepairOrStop(failure=EXPONENTIAL_LIFE))
exponential.claim("exponential-V", r"V(x, y) = K_1 + Cx - \frac{C}{\lambda} (1 - e^{-\lambda x})", about="V")
exponential.claim(
    "exponential-G",
    r"G_y(x) = K_2 - C e^{-\lambda x} \int_0^x e^{-\lambda (x-t)} R(t) dt",
    correction=r"G_y(x) = K_2 - C \int_0^x e^{-\lambda (x-t)} R(t) dt",
    at={**COSTS, "lambda": 2, "R": "exponential(rate=1)", "x": 1},
    about="G for any repair time",
    note="The exponential appears twice. The later formulas do not have the error.",
)
exponential.claim(
    "exponential-convolution",
    r"\frac{K_2}{C} = \int_0^{x^*} f(x^* - t) R(t) dt",
    correction=r"\frac{\lambda K_2}{C} = \int_0^{x^*} f(x^* - t) R(t) dt",
    cases=[unit(EXPONENTIAL_LIFE, r, C=8, y=0, **{"lambda": 2}) for r in ("exponential(rate=1)", *REPAIRS)],
    about="The threshold through the convolution of f and R",
    note="It holds only for lambda = 1.",
)
exponential.claim(
    "exponential-ageless",
    "H(x, y) = H(x, 0)",
    let={"H(x, y)": FIRST_LINE},
    about="The threshold does not depend on the age",
)

both = exponential.section(model=sm.RepairOrStop(failure=EXPONENTIAL_LIFE, repair=EXPONENTIAL_REPAIR))
unequal = both.section(assume="mu != lambda")
unequal.claim(
    "exponential-repair",
    r"G_y(x) = K_2 - \frac{C}{\lambda} (1 - e^{-\mu x})"
    r" - \frac{C \mu}{\lambda (\mu - \lambda)} (e^{-\mu x} - e^{-\lambda x})",
    about="G for exponential repair",
    note="The paper's mu > lambda is not needed.",
)
unequal.claim(
    "exponential-z",
    r"\frac{G}{C} = \frac{K_2}{C} - \frac{1}{\lambda}"
    r" - \left[\left(\frac{\rho}{\mu - \lambda} - \frac{1}{\lambda}\right) z^\rho"
    r" - \frac{\rho}{\mu - \lambda} z\right]",
    let={"rho": "mu/lambda", "z": "exp(-lambda*x)"},
    about="The equation in z is G = 0",
)
both.claim(
    "exponential-equal-rates",
    r"G_y(x) = K_2 - \frac{C}{\lambda} (1 - (1 + \lambda x) e^{-\lambda x})",
    assume="mu = lambda",
    ours=True,
    about="G for equal rates",
)
both.claim(
    "ln-2",
    r"x^* = \ln 2",
    model=sm.RepairOrStop(failure="exponential(rate=2)", repair="exponential(rate=1)", K2=1, C=8),
    about="The threshold for lambda = 2, mu = 1 and C/K_2 = 8",
    note="This example has mu < lambda, and its equation is quadratic in the square root of z.",
)
unequal.claim(
    "fast-repair",
    r"\lim_{\mu \to \infty} G = K_2 - \frac{C}{\lambda} (1 - e^{-\lambda x})",
    about="G as the repair becomes instant",
)
memoryless.claim(
    "fast-repair-threshold",
    rf"G_y\left(-{LOGARITHM}\right) = 0",
    assume=r"C > \lambda K_2",
    about="The root of that limit",
)
unequal.claim("endless-repair", r"\lim_{\mu \to 0} G = K_2 > 0", about="G as the repair becomes endless")
unequal.claim(
    "endless-repair-cost",
    r"K_1 + Cx + \min\{0; \lim_{\mu \to 0} G\} = K_1 + Cx",
    about="Then always stop",
)

constant = paper.section(
    "Constant repair time", model=sm.RepairOrStop(failure=EXPONENTIAL_LIFE, repair="deterministic(value=D)")
)
constant.claim(
    "constant",
    r"R(t) = \begin{cases} 0 & t < D \\ 1 & t \ge D \end{cases}",
    about="The distribution function",
)
constant.claim(
    "constant-G",
    r"G_y(x) = \begin{cases} K_2 & 0 \le x < D \\"
    r" K_2 - \frac{C}{\lambda} (1 - e^{-\lambda (x-D)}) & x \ge D \end{cases}",
    about="G",
)
constant.claim("constant-i", f"x^* = D - {LOGARITHM} > D", assume=r"C > \lambda K_2", about="The threshold")
constant.claim("constant-ii", "G_y(x) > 0", assume=r"C \le \lambda K_2", about="Otherwise always stop")

# Example 3. L is the greatest life that the unit has left.

linear = paper.section("Linear life", model=sm.RepairOrStop(failure=LINEAR), let={"L": "1/beta - y"})
linear.claim(
    "linear",
    r"F(t) = \begin{cases} \beta t & t \le 1/\beta \\ 1 & t \ge 1/\beta \end{cases}",
    about="The distribution function",
)
linear.claim(
    "linear-hazard", r"\lambda(t) = \frac{\beta}{1 - \beta t}", assume="t < 1/beta", about="The hazard"
)

SHORT, LONG, WORN_OUT = ["x + y <= 1/beta", "y < 1/beta"], ["x + y >= 1/beta", "y < 1/beta"], "y >= 1/beta"
NEVER_INFINITE = "No cost exceeds that of stopping. The conclusion, always stop, stands."
CASE_TWO = "V(x - t, y) is taken from case (ii) even where x - t < L."
NEARLY_WORN = {**COSTS, "beta": "1/4", "y": 3}
linear.claim(
    "linear-i-V", r"V(x, y) = K_1 + \frac{C \beta x^2}{2 (1 - \beta y)}", assume=SHORT, about="V, case (i)"
)
linear.claim(
    "linear-i-G",
    r"G_y(x) = K_2 + \frac{C \beta}{1 - \beta y} \int_0^x (x + y - t - \frac{1}{\beta}) R(t) dt",
    assume=SHORT,
    about="G, case (i)",
)
linear.claim(
    "linear-ii-V",
    r"V(x, y) = K_1 + C \left\{x + \frac{1}{2} \left(y - \frac{1}{\beta}\right)\right\}",
    assume=LONG,
    about="V, case (ii)",
)
linear.claim(
    "linear-ii-G",
    r"G_y(x) = K_2 + \frac{C R(x)}{2} \left(y - \frac{1}{\beta}\right)",
    correction=r"G_y(x) = K_2 - \frac{C}{L} \int_0^L (L - u) R(x - u) du",
    assume=LONG,
    at={**NEARLY_WORN, "R": "uniform(low=0, high=2)", "x": 1},
    about="G, case (ii)",
    note=CASE_TWO,
)
linear.claim(
    "linear-iii-V",
    r"V(x, y) = \infty",
    correction="V(x, y) = K_1 + Cx",
    assume=WORN_OUT,
    about="V, case (iii)",
    note=NEVER_INFINITE,
)

case_a = linear.section(
    "Linear life, exponential repair", model=sm.RepairOrStop(failure=LINEAR, repair=EXPONENTIAL_REPAIR)
)
case_a.claim(
    "linear-A-1",
    r"G_y(x) = K_2 + \frac{C \beta}{1 - \beta y}"
    r" [\frac{x^2}{2} + (y - \frac{1}{\beta} - \frac{1}{\mu}) \{x - \frac{1}{\mu} (1 - e^{-\mu x})\}]",
    assume=SHORT,
    about="G, first branch",
)
case_a.claim(
    "linear-A-2",
    r"G_y(x) = K_2 + \frac{C}{2} (y - \frac{1}{\beta}) (1 - e^{-\mu x})",
    correction=r"G_y(x) = K_2 - \frac{C L}{2} + \frac{C e^{-\mu x} (e^{\mu L} - 1 - \mu L)}{\mu^2 L}",
    assume=LONG,
    at={**NEARLY_WORN, "mu": 1, "x": 1},
    about="G, second branch",
    note=f"{CASE_TWO} In this example the error reverses the decision.",
)
case_a.claim(
    "linear-A-3",
    r"G_y(x) = \infty",
    correction="G_y(x) = K_2",
    assume=WORN_OUT,
    about="G, third branch",
    note=NEVER_INFINITE,
)

case_b = linear.section(
    "Linear life, straight-line repair",
    model=sm.RepairOrStop(failure=LINEAR, repair="uniform(low=0, high=1/alpha)"),
)
# The paper assumes alpha >= beta, which no branch needs. G is continuous, so open regions are enough.
EARLY, LATE = ["x + y < 1/beta", "y < 1/beta"], ["x + y > 1/beta", "y < 1/beta"]
case_b.claim(
    "linear-B",
    r"R(t) = \begin{cases} \alpha t & t \le 1/\alpha \\ 1 & t \ge 1/\alpha \end{cases}",
    about="The distribution function",
)
case_b.claim(
    "linear-B-1",
    r"G_y(x) = K_2 + \frac{C \alpha x^2}{2} \{\frac{\beta x}{3 (1 - \beta y)} - 1\}",
    assume=[*EARLY, "x < 1/alpha"],
    about="G, first branch",
)
case_b.claim(
    "linear-B-2",
    r"G_y(x) = K_2 + C [\frac{1}{2 \alpha} - x"
    r" + \frac{\beta}{2 (1 - \beta y)} (x^2 - \frac{x}{\alpha} + \frac{1}{3 \alpha^2})]",
    assume=[*EARLY, "x > 1/alpha"],
    about="G, second branch",
)
EXCHANGED = f"{CASE_TWO} Exchanging the conditions of the third and fourth branches does not mend them."
case_b.claim(
    "linear-B-3",
    r"G_y(x) = K_2 + \frac{C \alpha x}{2} (y - \frac{1}{\beta})",
    correction=r"G_y(x) = K_2 - \frac{C L}{2} + \frac{C \alpha \max(L + 1/\alpha - x, 0)^3}{6 L}",
    assume=[*LATE, "x > 1/alpha"],
    at={**NEARLY_WORN, "alpha": "1/2", "x": "5/2"},
    about="G, third branch",
    note=EXCHANGED,
)
case_b.claim(
    "linear-B-4",
    r"G_y(x) = K_2 + \frac{C}{2} (y - \frac{1}{\beta})",
    correction=r"G_y(x) = K_2 - C \alpha \left(\frac{L x}{2} - \frac{L^2}{6}\right)",
    assume=[*LATE, "x < 1/alpha"],
    at={**NEARLY_WORN, "alpha": "1/2", "x": "3/2"},
    about="G, fourth branch",
    note=EXCHANGED,
)
case_b.claim(
    "linear-B-5",
    r"G_y(x) = \infty",
    correction="G_y(x) = K_2",
    assume=WORN_OUT,
    about="G, fifth branch",
    note=NEVER_INFINITE,
)

# Example 4.

weibull = paper.section("Weibull life", model=sm.RepairOrStop(failure="weibull(shape=beta, rate=alpha)"))
weibull.claim(
    "weibull", r"f(t) = \alpha \beta (\alpha t)^{\beta-1} e^{-(\alpha t)^\beta}", about="The density"
)
weibull.claim("weibull-hazard", r"\lambda(t) = \beta \alpha^\beta t^{\beta-1}", about="The hazard")
weibull.claim(
    "weibull-two",
    r"G_y(x) = K_2 - C \sqrt{\pi} e^{y^2} \int_0^x \{\Phi(\sqrt{2} (x+y-t)) - \Phi(\sqrt{2} y)\} dR(t)",
    model=sm.RepairOrStop(failure=RISING),
    laws={"R": REPAIRS},
    about="G for shape 2",
)
weibull.claim(
    "weibull-half",
    r"G_y(x) = K_2 - 2 C e^{\sqrt{y}}"
    r" \int_0^x \{e^{-y} (1 + \sqrt{y}) - e^{-\sqrt{x+y-t}} (1 - \sqrt{x+y-t})\} dR(t)",
    correction=r"G_y(x) = K_2 - 2 C e^{\sqrt{y}}"
    r" \int_0^x \{e^{-\sqrt{y}} (1 + \sqrt{y}) - e^{-\sqrt{x+y-t}} (1 + \sqrt{x+y-t})\} dR(t)",
    model=sm.RepairOrStop(failure=FALLING),
    laws={"R": REPAIRS},
    slip=True,
    at={**COSTS, "R": INSTANT, "y": 4, "x": 5},
    about="G for shape 1/2",
    note="A square root is missing and a sign is wrong.",
)
weibull.claim(
    "weibull-two-closed",
    r"G_y(x) = K_2 - \frac{C \sqrt{\pi}}{2} e^{y^2} \left[\operatorname{erf}(x + y) - \operatorname{erf}(y)"
    r" - e^{\mu^2/4 - \mu (x + y)}"
    r" (\operatorname{erf}(x + y - \mu/2) - \operatorname{erf}(y - \mu/2))\right]",
    model=sm.RepairOrStop(failure=RISING, repair=EXPONENTIAL_REPAIR),
    ours=True,
    about="Shape 2 with exponential repair, in closed form",
)
weibull.claim(
    "weibull-half-closed",
    r"G_y(x) = K_2 - C \left[2 + 2 \sqrt{y} + \frac{e^{-\mu x}}{\mu} - (2 + 2 s + 1/\mu) e^{\sqrt{y} - s}"
    r" - \frac{\sqrt{\pi}}{2 \mu^{3/2}} e^{\sqrt{y} - \mu s^2 - 1/(4 \mu)} (J(s) - J(\sqrt{y}))\right]",
    model=sm.RepairOrStop(failure=FALLING, repair=EXPONENTIAL_REPAIR),
    let={"s": "sqrt(x + y)", "J(v)": "erfi(sqrt(mu)*(v - 1/(2*mu)))"},
    ours=True,
    about="Shape 1/2 with exponential repair, in closed form",
)

paper.simulation(
    "simulation",
    lambda: linear_example.replace(x=3).simulate(cycles=200_000, seed=1),
    about="The cost of a failed unit that is repaired at most once",
)
paper.simulation(
    "simulation-exact",
    lambda: unit("exponential(rate=1)", "exponential(rate=2)", C=9, y=0, x=2, method="exact").simulate(
        cycles=200_000, seed=1
    ),
    about="The same cost when every later failure may be repaired too",
)
