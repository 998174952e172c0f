"""The right-hand sides displayed by Nakagawa, as transcribed, with their model-labelled meanings."""

from sympy import Function, Integral, Limit, oo, symbols

from symmaint.notation import Stieltjes

SYMBOLS = symbols("c_0 c_1 c_2 c_3 lambda mu mu_1 t t_0 t_0_star", positive=True)
FUNCTIONS = symbols("P_0 P_1 P_2 F F_bar G G_bar r h", cls=Function)

c0, c1, c2, c3, lam, mu, mu1, t, t0, best = SYMBOLS
P0, P1, P2, F, F_bar, G, G_bar, r, h = FUNCTIONS
uptime, downtime = Integral(F_bar(t), (t, 0, t0)), Integral(G_bar(t), (t, 0, t0))

FORMULAS = [
    (
        r"\lim_{t \rightarrow \infty} \frac{1}{t} \left[ c_0 \int_0^t P_0(t) dt + c_1 \int_0^t P_1(t) dt "
        r"+ c_2 \int_0^t P_2(t) dt \right]",
        Limit(
            (
                c0 * Integral(P0(t), (t, 0, t))
                + c1 * Integral(P1(t), (t, 0, t))
                + c2 * Integral(P2(t), (t, 0, t))
            )
            / t,
            t,
            oo,
        ),
    ),
    (
        r"\frac{c_0 \int_0^{t_0} \bar{F}(t) dt + (c_1/\mu) \bar{F}(t_0) + (c_2/\mu) F(t_0)}{\int_0^{t_0} "
        r"\bar{F}(t) dt + 1/\mu}, \tag{1}",
        (c0 * uptime + c1 / mu * F_bar(t0) + c2 / mu * F(t0)) / (uptime + 1 / mu),
    ),
    (r"(c_0 - c_2)/(c_1 - c_2), \quad (2)", (c0 - c2) / (c1 - c2)),
    (r"c_0 - r(t_0^*) [(c_1 - c_2)/\mu]. \quad (3)", c0 - r(best) * (c1 - c2) / mu),
    (r"(c_0/\lambda + c_2/\mu)/(1/\lambda + 1/\mu). \quad (4)", (c0 / lam + c2 / mu) / (1 / lam + 1 / mu)),
    (r"(c_0 - c_1)/[(c_1 - c_2)/\mu], \quad (5)", (c0 - c1) / ((c1 - c2) / mu)),
    (
        r"(c_0 - c_2)/[(1/\lambda + 1/\mu)(c_1 - c_2)]. \quad (6)",
        (c0 - c2) / ((1 / lam + 1 / mu) * (c1 - c2)),
    ),
    (
        r"r(t_0) \left[ \int_0^{t_0} \bar{F}(t) dt + 1/\mu \right] + \bar{F}(t_0). \quad (7)",
        r(t0) * (uptime + 1 / mu) + F_bar(t0),
    ),
    (r"r(t_0)", r(t0)),
    (r"r(t_0)", r(t0)),
    (r"r(t_0)(1/\lambda + 1/\mu)", r(t0) * (1 / lam + 1 / mu)),
    (r"r(t_0)(1/\mu) + 1", r(t0) / mu + 1),
    (
        r"\frac{c_0 \int_0^{t_0} \bar{F}(t) dt + (c_1/\mu_1) \bar{F}(t_0) + (c_2/\mu) "
        r"F(t_0)}{\int_0^{t_0} \bar{F}(t) dt + (1/\mu_1) \bar{F}(t_0) + (1/\mu) F(t_0)}. \tag{10}",
        (c0 * uptime + c1 / mu1 * F_bar(t0) + c2 / mu * F(t0)) / (uptime + F_bar(t0) / mu1 + F(t0) / mu),
    ),
    (
        r"\frac{c_0/\lambda + c_2 \int_0^{t_0} \bar{G}(t) dt + c_3 \bar{G}(t_0)}{\int_0^{t_0} \bar{G}(t) "
        r"dt + 1/\lambda}. \quad (11)",
        (c0 / lam + c2 * downtime + c3 * G_bar(t0)) / (downtime + 1 / lam),
    ),
    (r"(c_0 - c_2)/[\lambda(-c_3)], \quad (12)", (c0 - c2) / (lam * -c3)),
    (r"c_2 - c_3 h(t_0^*). \quad (13)", c2 - c3 * h(best)),
    (r"(c_0/\lambda + c_2/\mu)/(1/\lambda + 1/\mu). \quad (14)", (c0 / lam + c2 / mu) / (1 / lam + 1 / mu)),
    (r"(c_0/\lambda + c_3)/(1/\lambda), \quad (15)", (c0 / lam + c3) * lam),
    (r"[(c_0 - c_2)/\lambda + c_3]/[(-c_3)/\lambda], \quad (16)", ((c0 - c2) / lam + c3) / (-c3 / lam)),
    (
        r"[(c_0 - c_2)/\lambda]/[(1/\lambda + 1/\mu)(-c_3)]. \quad (17)",
        ((c0 - c2) / lam) / ((1 / lam + 1 / mu) * -c3),
    ),
    (r"h(t_0)(1/\lambda + 1/\mu)", h(t0) * (1 / lam + 1 / mu)),
    (r"h(t_0)(1/\mu) + 1", h(t0) / mu + 1),
    (
        r"\frac{c_0/\lambda + c_2 \int_0^{t_0} t dG(t) + c_3 \bar{G}(t_0)}{\int_0^{t_0} t dG(t) + "
        r"1/\lambda}. \quad (20)",
        (c0 / lam + c2 * Stieltjes(t, G(t), t, 0, t0) + c3 * G_bar(t0))
        / (Stieltjes(t, G(t), t, 0, t0) + 1 / lam),
    ),
]
