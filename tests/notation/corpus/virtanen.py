"""The right-hand sides displayed by Virtanen, as transcribed, with their model-labelled meanings."""

from sympy import Derivative, Function, Integral, Piecewise, exp, oo, symbols

from symmaint.notation import Stieltjes

SYMBOLS = symbols(
    "t s T T_prime U r p p_bar p_1_bar sigma tau alpha delta_0 V_F u S delta S_under delta_under "
    "H_under lambda_1 lambda_2 lambda_1_under lambda_2_under lambda_1_bar lambda_2_bar Q_tau Q_T",
    positive=True,
)
FUNCTIONS = symbols(
    "S S_under S_hat S_bar V V_under V_0_under V_F_under u u_star v f g_T p p_under p_tau p_T p_{-1}"
    " Q_tau Q_T delta delta_under delta_hat delta_bar alpha alpha_under beta lambda_1 lambda_2 "
    "lambda_1_under lambda_2_under lambda_1_bar lambda_2_bar E E_p E_P E_tau G G_bar H",
    cls=Function,
)

t, s, T, T1, U, r, p, p_bar, p1_bar, sigma, tau, alpha, delta0, V_F = SYMBOLS[:14]
# Functions that the paper also names without an argument.
u_, S_, delta_, Su_, du_, Hu_, l1_, l2_, l1u_, l2u_, l1b_, l2b_, Qtau_, QT_ = SYMBOLS[14:]
S, Su, S_hat, S_bar, V, Vu, V0u, VFu, u, best, v, f, g, p_of, pu, ptau, pT, p_minus, Qtau, QT = FUNCTIONS[:20]
delta, du, delta_hat, delta_bar, alpha_of, alpha_u, beta, l1, l2, l1u, l2u, l1b, l2b = FUNCTIONS[20:33]
E, Ep, EP, Etau, G, G_bar, H = FUNCTIONS[33:]
rho, now, end = r + sigma, exp(-r * t), exp(-r * T)
income = (p_of(t) * Su(t) - u(t)) * now
income_so_far = Integral((p_of(s) * Su(s) - u(s)) * exp(-r * s), (s, 0, t))
switching = Ep(G(Qtau_, l1_, l2_, t))

FORMULAS = [
    (
        r"S(T)\exp(-rT) + \int_0^T [pS(t) - u(t)]\exp(-rt)dt",
        S(T) * end + Integral((p * S(t) - u(t)) * now, (t, 0, T)),
    ),
    (r"-\delta(t) + f(t)u(t),", -delta(t) + f(t) * u(t)),
    (r"u(t)", u(t)),
    (r"U,", U),
    (
        r"\begin{cases} U, & \text{if } f(t) > g_T(t) \\ \text{arbitrary } \in [0, U], & \text{if } f(t) "
        r"= g_T(t) \\ 0, & \text{if } f(t) < g_T(t). \end{cases}",
        Piecewise((U, f(t) > g(t)), (0, f(t) < g(t))),
    ),
    (r"r / [p - (p-r)\exp[-r(T-t)]].", r / (p - (p - r) * exp(-r * (T - t)))),
    (r"U", U),
    (r"0", 0),
    (
        r"\begin{cases} U & \text{for } t \in [0, T'] \\ \text{arbitrary } \in [0, U] & \text{for } t = "
        r"T' \\ 0 & \text{for } t \in (T', T] \end{cases}",
        Piecewise((U, t <= T1), (0, (t > T1) & (t <= T))),
    ),
    (r"\{\delta(T) - [f(T) - 1]u^*(T)\} / (p-r).", (delta(T) - (f(T) - 1) * best(T)) / (p - r)),
    (r"\alpha(t) - \beta(t)u(t)", alpha_of(t) - beta(t) * u(t)),
    (r"\delta_0.", delta0),
    (r"E\{\underline{V}(T)\}", E(Vu(T))),
    (r"\int_{\Omega} \underline{V}(T) dP,", None),
    (
        r"\underline{S}(T)\exp(-rT) + \int_0^T [p(t)\underline{S}(t) - u(t)]\exp(-rt)dt",
        Su(T) * end + Integral(income, (t, 0, T)),
    ),
    (r"-\delta(t) + f(t)u(t),", -delta(t) + f(t) * u(t)),
    (r"\underline{\alpha}(t) - \beta(t)u(t),", alpha_u(t) - beta(t) * u(t)),
    (r"u(t)", u(t)),
    (r"U,", U),
    (
        r"\begin{cases} U, & \text{if } f(t) > \frac{r - \beta(t)\left\{\frac{\hat{\delta}}{r}[1 - "
        r"\exp\{-r(T-t)\}]\right.}{-(\bar{p}-r)(T-t)\exp\{-r(T-t)\}} \\ & \left. \bar{p} - "
        r"(\bar{p}-r)\exp\{-r(T-t)\}\right\} \\ 0, & \text{otherwise} \end{cases}",
        None,
    ),
    (
        r"\{\hat{\delta}(T) - [f(T) - 1]u^*(T)\}/(\bar{p}-r)",
        (delta_hat(T) - (f(T) - 1) * best(T)) / (p_bar - r),
    ),
    (r"E_p[V_F]", Ep(V_F)),
    (r"\int_0^\infty V_F dP", None),
    (r"E_\tau[V(\tau)]", Etau(V(tau))),
    (
        r"\int_0^\infty \{[Q_\tau(t;u)p(t) + p_\tau(t;u)]S(t) - Q_\tau(t;u)u(t)\}\exp(-rt)dt",
        Integral(((Qtau(t, u_) * p_of(t) + ptau(t, u_)) * S(t) - Qtau(t, u_) * u(t)) * now, (t, 0, oo)),
    ),
    (
        r"\begin{cases} U, & \text{if } f(t) > \frac{r+\sigma}{\bar{p}+\sigma} - "
        r"\frac{\beta(t)}{r+\sigma} \\ 0, & \text{otherwise.} \end{cases}",
        Piecewise((U, f(t) > rho / (p_bar + sigma) - beta(t) / rho), (0, True)),
    ),
    (r"-\underline{\delta}(t) + f(t)u(t),", -du(t) + f(t) * u(t)),
    (r"\underline{\alpha}(t) - \beta(t)u(t),", alpha_u(t) - beta(t) * u(t)),
    (r"u(t)", u(t)),
    (r"U,", U),
    (
        r"\underline{S}(t)\exp(-rt) + \int_0^t [p_\tau(s)\underline{S}(s) - u(s)]\exp(-rs)ds.",
        Su(t) * now + Integral((ptau(s) * Su(s) - u(s)) * exp(-r * s), (s, 0, t)),
    ),
    (
        r"\begin{cases} \underline{V}(T), & \text{if } \tau \geq T \\ \underline{V}(\tau), & \text{if } "
        r"\tau < T. \end{cases}",
        Piecewise((Vu(T), tau >= T), (Vu(tau), tau < T)),
    ),
    (r"E_\tau\{\underline{V}_0(T)\}", Etau(V0u(T))),
    (
        r"\int_0^T \underline{V}(t)p_\tau(t;u)dt + \int_T^\infty \underline{V}(T)p_\tau(t;u)dt",
        Integral(Vu(t) * ptau(t, u_), (t, 0, T)) + Integral(Vu(T) * ptau(t, u_), (t, T, oo)),
    ),
    (
        r"\int_0^T \underline{V}(t)p_\tau(t;u)dt + Q_\tau(T;u)\underline{V}(T).",
        Integral(Vu(t) * ptau(t, u_), (t, 0, T)) + Qtau(T, u_) * Vu(T),
    ),
    (
        r"\int_0^T p_\tau(t;u)\underline{S}(t)\exp(-rt)dt + Q_\tau(T;u)\underline{S}(T)\exp(-rT) \\ "
        r"&\quad + \int_0^T p_\tau(t;u)\int_0^t [p_\tau(s)\underline{S}(s) - u(s)]\exp(-rs)dsdt \\ &\quad"
        r" + Q_\tau(T;u)\int_0^T [p_\tau(t)\underline{S}(t) - u(t)]\exp(-rt)dt,",
        Integral(ptau(t, u_) * Su(t) * now, (t, 0, T))
        + Qtau(T, u_) * Su(T) * end
        + Integral(ptau(t, u_) * Integral((ptau(s) * Su(s) - u(s)) * exp(-r * s), (s, 0, t)), (t, 0, T))
        + Qtau(T, u_) * Integral((ptau(t) * Su(t) - u(t)) * now, (t, 0, T)),
    ),
    (
        r"Q_T(T;u)\underline{S}(T)\exp(-rT) + \int_0^T [p_{-1}(t)\underline{S}(t) - "
        r"Q_T(t;u)u(t)]\exp(-rt)dt,",
        QT(T, u_) * Su(T) * end + Integral((p_minus(t) * Su(t) - QT(t, u_) * u(t)) * now, (t, 0, T)),
    ),
    (r"\underline{p}(t)Q_T(t;u) + p_T(t;u).", pu(t) * QT(t, u_) + pT(t, u_)),
    (r"E_P\{\underline{V}_F(T)\}", EP(VFu(T))),
    (r"\int_{\Omega} \underline{V}_F(T)dP", None),
    (
        r"H(\underline{S}, \underline{\delta}, u, \underline{\lambda}_1, \underline{\lambda}_2, t)",
        H(Su_, du_, u_, l1u_, l2u_, t),
    ),
    (
        r"- \{ [p(t)Q_T(t;u) + p_T(t;u)]\underline{S}(t) - Q_T(t;u)u(t) \} \exp(-rt) + "
        r"\underline{\lambda}_1(t)[-\underline{\delta}(t) + f(t)u(t)] + "
        r"\underline{\lambda}_2(t)[\underline{\alpha}(t) - \beta(t)u(t)],",
        -now * ((p_of(t) * QT(t, u_) + pT(t, u_)) * Su(t) - QT(t, u_) * u(t))
        + l1u(t) * (-du(t) + f(t) * u(t))
        + l2u(t) * (alpha_u(t) - beta(t) * u(t)),
    ),
    (r"- \frac{\partial \underline{H}}{\partial \underline{S}}", -Derivative(Hu_, Su_)),
    (r"[p(t)Q_T(t;u) + p_T(t;u)]\exp(-rt)", (p_of(t) * QT(t, u_) + pT(t, u_)) * now),
    (r"- \frac{\partial \underline{H}}{\partial \underline{\delta}}", -Derivative(Hu_, du_)),
    (r"\underline{\lambda}_1(t)", l1u(t)),
    (
        r"- \frac{\partial}{\partial \underline{S}} [Q_T(T;u)\underline{S}(T)\exp(-rT)]",
        -Derivative(QT(T, u_) * Su(T) * end, Su_),
    ),
    (r"- Q_T(T;u)\exp(-rT)", -QT(T, u_) * end),
    (
        r"- \frac{\partial}{\partial \underline{\delta}} [Q_T(T;u)\underline{S}(T)\exp(-rT)]",
        -Derivative(QT(T, u_) * Su(T) * end, du_),
    ),
    (r"0.", 0),
    (r"H(S, \delta, u, \lambda_1, \lambda_2, t)", H(S_, delta_, u_, l1_, l2_, t)),
    (
        r"- \{ [pQ_\tau(t) + p_\tau(t)]S(t) - Q_\tau(t)u(t) \} \exp(-rt) \\ &\quad + \lambda_1(t)[- "
        r"\delta(t) + f(t)u(t)] + \lambda_2(t)[\alpha - \beta(t)u(t)],",
        -now * ((p * Qtau(t) + ptau(t)) * S(t) - Qtau(t) * u(t))
        + l1(t) * (-delta(t) + f(t) * u(t))
        + l2(t) * (alpha - beta(t) * u(t)),
    ),
    (r"[pQ_\tau(t) + p_\tau(t)] \exp(-rt)", (p * Qtau(t) + ptau(t)) * now),
    (r"- Q_\tau(T) \exp(-rT)", -Qtau(T) * end),
    (r"\lambda_1(t)", l1(t)),
    (r"0.", 0),
    (
        r"\begin{cases} U, & \text{if } E_p\{G(Q_\tau, \lambda_1, \lambda_2, t)\} < 0 \\ \text{arbitrary "
        r"} \in [0, U], & \text{if } E_p\{G(Q_\tau, \lambda_1, \lambda_2, t)\} = 0 \\ 0, & \text{if } "
        r"E_p\{G(Q_\tau, \lambda_1, \lambda_2, t)\} > 0. \end{cases}",
        Piecewise((U, switching < 0), (0, switching > 0)),
    ),
    (
        r"Q_\tau(t) \exp(-rt) + \lambda_1(t)f(t) - \lambda_2(t)\beta(t).",
        Qtau(t) * now + l1(t) * f(t) - l2(t) * beta(t),
    ),
    (
        r"Q_\tau(T') \exp(-rT') + f(T') E_p\{\lambda_1(T')\} - \beta(T') E_p\{\lambda_2(T')\}",
        Qtau(T1) * exp(-r * T1) + f(T1) * Ep(l1(T1)) - beta(T1) * Ep(l2(T1)),
    ),
    (
        r"Q_\tau(T') \exp(-rT') + f(T') \bar{\lambda}_1(T') - \beta(T') \bar{\lambda}_2(T')",
        Qtau(T1) * exp(-r * T1) + f(T1) * l1b(T1) - beta(T1) * l2b(T1),
    ),
    (r"0", 0),
    (
        r"\frac{\beta(T')\bar{\lambda}_2(T') - Q_T(T')\exp(-rT')}{\bar{\lambda}_1(T')}",
        (beta(T1) * l2b(T1) - QT(T1) * exp(-r * T1)) / l1b(T1),
    ),
    (
        r"\frac{dQ_T(T)}{dT} \bar{S}(T)\exp(-rT) + Q_T(T) \frac{d\bar{S}(T)}{dT} \exp(-rT) - "
        r"rQ_T(T)\bar{S}(T)\exp(-rT) + [\bar{p}_1\bar{S}(T) - Q_T(T)u^*(T)]\exp(-rT),",
        Derivative(QT(T), T) * S_bar(T) * end
        + QT(T) * Derivative(S_bar(T), T) * end
        - r * QT(T) * S_bar(T) * end
        + (p1_bar * S_bar(T) - QT(T) * best(T)) * end,
    ),
    (
        r"Q_T(T)\exp(-rT)\{(\bar{p}-r)\bar{S}(T) - \bar{\delta}(T) + [f(T) - 1]u^*(T)\}.",
        QT(T) * end * ((p_bar - r) * S_bar(T) - delta_bar(T) + (f(T) - 1) * best(T)),
    ),
    (
        r"\{\bar{\delta}(T) - [f(T)-1]u^*(T)\}/(\bar{p}-r).",
        (delta_bar(T) - (f(T) - 1) * best(T)) / (p_bar - r),
    ),
    (
        r"-\exp\{-(r+\sigma)t\}[(\bar{p}+\sigma) - (\bar{p}-r)\exp\{-(r+\sigma)(T-t)\}]/(r+\sigma)",
        -exp(-rho * t) * (p_bar + sigma - (p_bar - r) * exp(-rho * (T - t))) / rho,
    ),
    (
        r"(\bar{p}+\sigma)\exp\{-(r+\sigma)t\}[1 - \exp\{-(r+\sigma)(T-t)\}]/(r+\sigma)^2 - "
        r"[(\bar{p}-r)/(r+\sigma)]\exp\{-(r+\sigma)T\}(T-t).",
        (p_bar + sigma) * exp(-rho * t) * (1 - exp(-rho * (T - t))) / rho**2
        - (p_bar - r) / rho * exp(-rho * T) * (T - t),
    ),
    (r"E_P\{G(Q_T, \lambda_1, \lambda_2, t)\}", EP(G(QT_, l1_, l2_, t))),
    (r"G(Q_T, \bar{\lambda}_1, \bar{\lambda}_2, t)", G(QT_, l1b_, l2b_, t)),
    (
        r"\exp\{-(r+\sigma)t\}\left\{(r+\sigma) - f(t)\left[(\bar{p}+\sigma) - "
        r"(\bar{p}-r)\exp\{-(r+\sigma)(T-t)\}\right] - \beta(t)\left[(\bar{p}+\sigma)[1 - "
        r"\exp\{-(r+\sigma)(T-t)\}]/(r+\sigma) - "
        r"(\bar{p}-r)\exp\{-(r+\sigma)(T-t)\}(T-t)\right]\right\}/(r+\sigma).",
        exp(-rho * t)
        * (
            rho
            - f(t) * (p_bar + sigma - (p_bar - r) * exp(-rho * (T - t)))
            - beta(t)
            * (
                (p_bar + sigma) * (1 - exp(-rho * (T - t))) / rho
                - (p_bar - r) * exp(-rho * (T - t)) * (T - t)
            )
        )
        / rho,
    ),
    (
        r"\begin{cases} U, & \text{if } \bar{G}(t) < 0 \\ \text{arbitrary } \in [0, U], & \text{if } "
        r"\bar{G}(t) = 0 \\ 0, & \text{if } \bar{G}(t) > 0. \end{cases}",
        Piecewise((U, G_bar(t) < 0), (0, G_bar(t) > 0)),
    ),
    (
        r"\begin{cases} U, & \text{when } t \in [0, T'] \\ \text{arbitrary } \in [0, U], & \text{when } t"
        r" = T' \\ 0, & \text{when } t \in (T', T]. \end{cases}",
        Piecewise((U, t <= T1), (0, (t > T1) & (t <= T))),
    ),
    (
        r"\begin{cases} 2 + 0.04 t & \text{for } t \in [0, T'] \\ 2 - 0.01 T' + 0.05 t & \text{for } t "
        r"\in (T', T] \end{cases}",
        Piecewise((2 + t / 25, t <= T1), (2 - T1 / 100 + t / 20, (t > T1) & (t <= T))),
    ),
    (
        r"\begin{cases} 120 - 2t - 0.02t^2 - 20\exp(-0.10t) & \text{for } t \in [0, T'] \\ 120 - "
        r"0.005T'^2 - 20\exp(-0.10T') - (2 - 0.01T')t \\ - 0.025t^2 & \text{for } t \in (T', T]. "
        r"\end{cases}",
        Piecewise(
            (120 - 2 * t - t**2 / 50 - 20 * exp(-t / 10), t <= T1),
            (120 - T1**2 / 200 - 20 * exp(-T1 / 10) - (2 - T1 / 100) * t - t**2 / 40, (t > T1) & (t <= T)),
        ),
    ),
    (
        r"\begin{cases} \text{FIM 1000 per year} & \text{for } 0 \leq t \leq 5.0 \\ \text{FIM 0 per year}"
        r" & \text{for } 5.0 < t \leq 19.9 \end{cases}",
        None,
    ),
    (
        r"\begin{cases} \text{FIM 1000 per year} & \text{for } 0 \leq t \leq 10.7 \\ \text{FIM 0 per "
        r"year} & \text{for } t > 10.7. \end{cases}",
        None,
    ),
    (
        r"Q_T(T;u)\underline{S}(T)\exp(-rT) + \int_0^T p_T(t;u)\underline{S}(t)\exp(-rt)dt \\ + "
        r"Q_T(T;u)\int_0^T [p(t)\underline{S}(t) - u(t)]\exp(-rt)dt \\ + \int_0^T p_T(t;u)\left\{\int_0^t"
        r" [p(s)\underline{S}(s) - u(s)]\exp(-rs)ds\right\}dt",
        QT(T, u_) * Su(T) * end
        + Integral(pT(t, u_) * Su(t) * now, (t, 0, T))
        + QT(T, u_) * Integral(income, (t, 0, T))
        + Integral(pT(t, u_) * income_so_far, (t, 0, T)),
    ),
    (
        r"\int_0^T p_T(t;u)\left\{\int_0^t [p(s)\underline{S}(s) - u(s)]\exp(-rs)ds\right\}dt.",
        Integral(pT(t, u_) * income_so_far, (t, 0, T)),
    ),
    (
        r"\int_0^T -dQ_T(t;u)\left\{\int_0^t [p(s)\underline{S}(s) - u(s)]\exp(-rs)ds\right\}",
        Stieltjes(-income_so_far, QT(t, u_), t, 0, T),
    ),
    (r"-\int_0^T dQ_T(t;u)v(t)", -Stieltjes(v(t), QT(t, u_), t, 0, T)),
    (r"\int_0^t [p(s)\underline{S}(s) - u(s)]\exp(-rs)ds.", income_so_far),
    (r"\int_0^T -Q_T(t;u)v(t) + \int_0^T Q_T(t;u)dv(t)", None),
    (
        r"-Q_T(T;u)\int_0^T [p(t)\underline{S}(t) - u(t)]\exp(-rt)dt \\ + \int_0^T "
        r"Q_T(t;u)[p(t)\underline{S}(t) - u(t)]\exp(-rt)dt.",
        -QT(T, u_) * Integral(income, (t, 0, T)) + Integral(QT(t, u_) * income, (t, 0, T)),
    ),
    (
        r"Q_T(T;u)\underline{S}(T)\exp(-rT) + \int_0^T p_T(t;u)\underline{S}(t)\exp(-rt)dt \\ + \int_0^T "
        r"Q_T(t;u)[p(t)\underline{S}(t) - u(t)]\exp(-rt)dt",
        QT(T, u_) * Su(T) * end
        + Integral(pT(t, u_) * Su(t) * now, (t, 0, T))
        + Integral(QT(t, u_) * income, (t, 0, T)),
    ),
    (
        r"Q_T(T;u)\underline{S}(T)\exp(-rT) \\ + \int_0^T \{[p_T(t;u) + Q_T(t;u)p(t)]\underline{S}(t) - "
        r"Q_T(t;u)u(t)\}\exp(-rt)dt,",
        QT(T, u_) * Su(T) * end
        + Integral(((pT(t, u_) + QT(t, u_) * p_of(t)) * Su(t) - QT(t, u_) * u(t)) * now, (t, 0, T)),
    ),
]
