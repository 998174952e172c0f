"""The right-hand sides displayed by Zijlstra, as transcribed, with their model-labelled meanings."""

from sympy import Function, Integral, Limit, Piecewise, exp, oo, symbols

SYMBOLS = symbols(
    "t u v v_prime v_prime_prime T S T_v T_star S_star T^{-} s c_1 c_2 alpha gamma delta EX_1 EX_2 "
    "EZ_1 EZ_2 Z_1 Z_2 Z_i X_1^{(1)} X_2^{(1)}",
    positive=True,
)
FUNCTIONS = symbols(
    "A C D E P a b EY_i Y_i h_i h_1 h_2 k_1 k_2 r_1 r_2 F_1 F_2 F_1_bar F_2_bar G_i_bar G_1_bar G_2_bar",
    cls=Function,
)

t, u, v, v1, v2, T, S, T_v, T_star, S_star, T_low, s, c1, c2, alpha, gamma, delta = SYMBOLS[:17]
EX1, EX2, EZ1, EZ2, Z1, Z2, Zi, X1, X2 = SYMBOLS[17:]
A, C, D, E, P, a, b, EYi, Yi, hi, h1, h2, k1, k2, r1, r2, F1, F2 = FUNCTIONS[:18]
F1_bar, F2_bar, Gi_bar, G1_bar, G2_bar = FUNCTIONS[18:]
discount = exp(-alpha * u)

FORMULAS = [
    (r"\lim_{t \to \infty} \frac{A(t, T; S)}{t}", Limit(A(t, T, S) / t, t, oo)),
    (r"\frac{EX_1 + EX_2}{EZ_1 + EZ_2},", (EX1 + EX2) / (EZ1 + EZ2)),
    (r"\lim_{\delta \downarrow 0} \frac{E(Y_i(u+\delta) - Y_i(u) | Z_i > u)}{\delta}", None),
    (
        r"EY_{i}(0) + \int_{0}^{\infty} h_{i}(u) \ \overline{G}_{i}(u) \ du",
        EYi(0) + Integral(hi(u) * Gi_bar(u), (u, 0, oo)),
    ),
    (
        r"EY_{i}(0) + E\left(\int_{0}^{Z_{i}} h_{i}(u) \ du\right), \quad (2.3)",
        EYi(0) + E(Integral(hi(u), (u, 0, Zi))),
    ),
    (r"P(Z_i > u),", None),
    (r"EY_{i}(\infty)", EYi(oo)),
    (r"EY_{i}(0)", EYi(0)),
    (
        r"EY_{i}(0) + \sum_{u=0, \delta, 2\delta, \dots} [E(Y_{i}(u+\delta) - Y_{i}(u) | Z_{i} > u) "
        r"\overline{G}_{i}(u)].",
        None,
    ),
    (
        r"EY_i(0) + \int_0^\infty h_i(u) \ \overline{G}_i(u) \, du.",
        EYi(0) + Integral(hi(u) * Gi_bar(u), (u, 0, oo)),
    ),
    (
        r"\begin{cases} F_1(u) & \text{if } 0 \leq u < T_{v}, \\ 1 & \text{if } u \geq T \end{cases}",
        Piecewise((F1(u), u < T_v), (1, u >= T)),
    ),
    (
        r"\begin{cases} F_2(u) & \text{if } 0 \leq u < S, \\ 1 & \text{if } u \geq S. \end{cases}",
        Piecewise((F2(u), u < S), (1, u >= S)),
    ),
    (
        r"\frac{c_2 + \int_0^T h_1(u) \overline{F}_1(u) du + \int_0^S h_2(u) \overline{F}_2(u) "
        r"du}{\int_0^T \overline{F}_1(u) du + \int_0^S \overline{F}_2(u) du}",
        (c2 + Integral(h1(u) * F1_bar(u), (u, 0, T)) + Integral(h2(u) * F2_bar(u), (u, 0, S)))
        / (Integral(F1_bar(u), (u, 0, T)) + Integral(F2_bar(u), (u, 0, S))),
    ),
    (r"k_1(u) + (c_1 - c_2)r_1(u)", k1(u) + (c1 - c2) * r1(u)),
    (r"k_2(u) - c_2 r_2(u).", k2(u) - c2 * r2(u)),
    (
        r"\frac{\gamma + \int_{0}^{v} a(u) du}{\delta + \int_{0}^{v} b(u) du},",
        (gamma + Integral(a(u), (u, 0, v))) / (delta + Integral(b(u), (u, 0, v))),
    ),
    (
        r"\frac{\delta a(v)}{b(v)} + \int_0^v \left\{ \frac{a(v)}{b(v)} b(u) - a(u) \right\} du - \gamma.",
        delta * a(v) / b(v) + Integral(a(v) / b(v) * b(u) - a(u), (u, 0, v)) - gamma,
    ),
    (
        r"\frac{b(v)D(v)}{\left[\delta + \int_{0}^{v} b(u)du\right]^{2}}",
        b(v) * D(v) / (delta + Integral(b(u), (u, 0, v))) ** 2,
    ),
    (
        r"\frac{a(v) - C(v)b(v)}{\delta + \int_{0}^{v} b(u)du}.",
        (a(v) - C(v) * b(v)) / (delta + Integral(b(u), (u, 0, v))),
    ),
    (r"0", 0),
    (
        r"\delta \left\{ \frac{a(v')}{b(v')} - \frac{a(v)}{b(v)} \right\} + \int_{0}^{v} \left\{ "
        r"\frac{a(v')}{b(v')} - \frac{a(v)}{b(v)} \right\} b(u) du + \int_{v'}^{v'} \left\{ "
        r"\frac{a(v')}{b(v')} b(u) - a(u) \right\} du.",
        delta * (a(v1) / b(v1) - a(v) / b(v))
        + Integral((a(v1) / b(v1) - a(v) / b(v)) * b(u), (u, 0, v))
        + Integral(a(v1) / b(v1) * b(u) - a(u), (u, v1, v1)),
    ),
    (r"\frac{a(v')}{b(v')}", a(v1) / b(v1)),
    (r"\frac{a(v^{\prime\prime})}{b(v^{\prime\prime})}", a(v2) / b(v2)),
    (r"\frac{a(0)}{b(0)},", a(0) / b(0)),
    (r"0;", 0),
    (r"C(v) - \frac{a(v)}{b(v)} \downarrow 0", None),
    (r"h_1(T)", h1(T)),
    (r"h_2(S),", h2(S)),
    (r"h_1(T^{-})", h1(T_low)),
    (r"\inf_V(T)", None),
    (
        r"E\left[\sum_{j=1}^{\infty} X^{(j)} \exp\left(-\alpha (Z^{(1)} + \ldots + "
        r"Z^{(j-1)})\right)\right]",
        None,
    ),
    (
        r"\frac{E\left\{X_1^{(1)} + X_2^{(1)} \exp\left(-\alpha Z_1\right)\right\}}{1 - "
        r"E\left(\exp\left(-\alpha Z_1 - \alpha Z_2\right)\right)}, \quad (4.1)",
        E(X1 + X2 * exp(-alpha * Z1)) / (1 - E(exp(-alpha * Z1 - alpha * Z2))),
    ),
    (
        r"c_{2} + \int_{0}^{\infty} h_{1}(u) e^{-\alpha u} \overline{G}_{1}(u) du",
        c2 + Integral(h1(u) * discount * G1_bar(u), (u, 0, oo)),
    ),
    (
        r"\int_{0}^{\infty} h_{2}(u) e^{-\alpha u} \overline{G}_{2}(u) du.",
        Integral(h2(u) * discount * G2_bar(u), (u, 0, oo)),
    ),
    (
        r"1 - \alpha \int_0^\infty e^{-\alpha u} \overline{G}_i(u) \, du,",
        1 - alpha * Integral(discount * Gi_bar(u), (u, 0, oo)),
    ),
    (
        r"\frac{c_{2} + \int_{0}^{T} h_{1}(u) e^{-\alpha u} \overline{F}_{1}(u) du + E(\exp(-\alpha "
        r"Z_{1})) \int_{0}^{S} h_{2}(u) e^{-\alpha u} \overline{F}_{2}(u) du}{1 - E(\exp(-\alpha Z_{1})) "
        r"+ \alpha E(\exp(-\alpha Z_{1})) \int_{0}^{S} e^{-\alpha u} \overline{F}_{2}(u) du}",
        (
            c2
            + Integral(h1(u) * discount * F1_bar(u), (u, 0, T))
            + E(exp(-alpha * Z1)) * Integral(h2(u) * discount * F2_bar(u), (u, 0, S))
        )
        / (1 - E(exp(-alpha * Z1)) + alpha * E(exp(-alpha * Z1)) * Integral(discount * F2_bar(u), (u, 0, S))),
    ),
    (
        r"\frac{c_{2} + \int_{0}^{T} \left\{ h_{1}(u) - \alpha \int_{0}^{S} h_{2}(u) e^{-\alpha u} "
        r"\overline{F}_{2}(u) du \right\} e^{-\alpha u} \overline{F}_{1}(u) du}{1 - E(\exp(-\alpha "
        r"Z_{2})) + E(\exp(-\alpha Z_{2})) \int_{0}^{T} e^{-\alpha u} \overline{F}_{1}(u) du}",
        (
            c2
            + Integral(
                (h1(u) - alpha * Integral(h2(u) * discount * F2_bar(u), (u, 0, S))) * discount * F1_bar(u),
                (u, 0, T),
            )
        )
        / (1 - E(exp(-alpha * Z2)) + E(exp(-alpha * Z2)) * Integral(discount * F1_bar(u), (u, 0, T))),
    ),
    (r"\frac{C(T^*, S^*)}{\alpha^{-1}}", C(T_star, S_star) * alpha),
    (
        r"\frac{C(T^*, S^*) E(\exp(-\alpha Z_2)) + \int_0^s h_2(u) e^{-\alpha u} \overline{F}_2(u) "
        r"du}{\alpha^{-1}}",
        (C(T_star, S_star) * E(exp(-alpha * Z2)) + Integral(h2(u) * discount * F2_bar(u), (u, 0, s))) * alpha,
    ),
]
