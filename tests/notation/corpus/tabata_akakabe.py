"""The right-hand sides displayed by Tabata and Akakabe, as transcribed, with model-labelled meanings."""

from sympy import Function, Integral, Min, Piecewise, erf, exp, factorial, log, oo, pi, sqrt, symbols

from symmaint.notation import Stieltjes

SYMBOLS = symbols("K_1 K_2 C x y t z xi A D m k a b lambda mu alpha beta x_star Delta_y", positive=True)
FUNCTIONS = symbols("U V F R f lambda G_y T_F x_star Gamma_k Gamma_{k+1} T_F^{-1}", cls=Function)

K1, K2, C, x, y, t, z, xi, A, D, m, k, a, b, lam, mu, alpha, beta, x_star, dy = SYMBOLS
U, V, F, R, f, rate, G, T_F, critical, Gamma_k, Gamma_next, T_F_inverse = FUNCTIONS


def Phi(value):
    return (1 + erf(value / sqrt(2))) / 2


FORMULAS = [
    (
        r"\min \begin{cases} K_1 + Cx, & \text{: stop} \\ K_2 + \int_0^x \{Ct + V(x-t, A)\}dR(t) \\ \quad"
        r" + (K_1 + Cx) \int_x^\infty dR(t), & \text{: repair} \end{cases}",
        Min(
            K1 + C * x,
            K2 + Stieltjes(C * t + V(x - t, A), R(t), t, 0, x) + (K1 + C * x) * Stieltjes(1, R(t), t, x, oo),
        ),
    ),
    (r"K_1 + Cx.", K1 + C * x),
    (
        r"\lambda(y)\Delta y U(x - \Delta y, y + \Delta y) + (1 - \lambda(y)\Delta y)V(x - \Delta y, y + "
        r"\Delta y)",
        rate(y) * dy * U(x - dy, y + dy) + (1 - rate(y) * dy) * V(x - dy, y + dy),
    ),
    (r"K_1", K1),
    (r"\lambda(y)(K_1 + Cx - V(x, y)).", rate(y) * (K1 + C * x - V(x, y))),
    (
        r"K_1 + C e^{-\int_0^x \lambda(x+y-z)dz} \int_0^x \lambda(x+y-z)z e^{\int_0^z "
        r"\lambda(x+y-\xi)d\xi} dz",
        K1
        + C
        * exp(-Integral(rate(x + y - z), (z, 0, x)))
        * Integral(rate(x + y - z) * z * exp(Integral(rate(x + y - xi), (xi, 0, z))), (z, 0, x)),
    ),
    (
        r"K_1 + C \int_0^x (1 - e^{-\int_y^{y+\xi} \lambda(z)dz}) d\xi",
        K1 + C * Integral(1 - exp(-Integral(rate(z), (z, y, y + xi))), (xi, 0, x)),
    ),
    (
        r"K_1 + \frac{C}{1 - F(y)} \left[\int_0^x (F(y+\xi) - F(y)) d\xi \right].",
        K1 + C / (1 - F(y)) * Integral(F(y + xi) - F(y), (xi, 0, x)),
    ),
    (r"K_1 + Cx + \min\{0; G_y(x)\},", K1 + C * x + Min(0, G(x))),
    (
        r"K_2 - K_1 R(x) - C \int_0^x R(t)dt + \int_0^x V(x-t, y)dR(t)",
        K2 - K1 * R(x) - C * Integral(R(t), (t, 0, x)) + Stieltjes(V(x - t, y), R(t), t, 0, x),
    ),
    (
        r"K_2 - K_1 R(0) + \frac{C}{1 - F(y)} \left[\int_0^x \int_0^{x-t} F(y+\xi)d\xi dR(t) \right. \\ "
        r"&\quad \left. - \int_0^x R(t)dt + F(y)R(0)x \right].",
        K2
        - K1 * R(0)
        + C
        / (1 - F(y))
        * (
            Stieltjes(Integral(F(y + xi), (xi, 0, x - t)), R(t), t, 0, x)
            - Integral(R(t), (t, 0, x))
            + F(y) * R(0) * x
        ),
    ),
    (r"K_2 - K_1 R(0).", K2 - K1 * R(0)),
    (
        r"K_2 + \frac{C}{1 - F(y)} \left[\int_0^x \int_0^{x-t} F(y + \xi) d\xi dR(t) - \int_0^x R(t) dt "
        r"\right]",
        K2
        + C
        / (1 - F(y))
        * (Stieltjes(Integral(F(y + xi), (xi, 0, x - t)), R(t), t, 0, x) - Integral(R(t), (t, 0, x))),
    ),
    (r"K_1 + Cx", K1 + C * x),
    (r"K_1 + Cx + G_y(x)", K1 + C * x + G(x)),
    (r"0", 0),
    (r"0.", 0),
    (r"\inf_{x>0} \{ x : G_y(x) \leq 0 \}", None),
    (
        r"\begin{cases} \text{stop} & \text{for } 0 < x \leq x^*(y) \\ \text{repair} & \text{for } x \geq"
        r" x^*(y). \end{cases}",
        None,
    ),
    (
        r"K_2 - Cx + \frac{C}{1 - F(y)} \left[\int_0^x \{F(y + \xi) - F(y)\} d\xi \right].",
        K2 - C * x + C / (1 - F(y)) * Integral(F(y + xi) - F(y), (xi, 0, x)),
    ),
    (r"K_2 + \frac{C}{\lambda} (e^{-\lambda x} - 1).", K2 + C / lam * (exp(-lam * x) - 1)),
    (r"-\frac{1}{\lambda} \ln \left(\frac{C - \lambda K_2}{C} \right).", -log((C - lam * K2) / C) / lam),
    (
        r"K_2 - Cx + \frac{C}{1 - F(0)} \left[\int_0^x \{F(\xi) - F(0)\} d\xi \right]",
        K2 - C * x + C / (1 - F(0)) * Integral(F(xi) - F(0), (xi, 0, x)),
    ),
    (r"K_2", K2),
    (r"0,", 0),
    (
        r"K_2 - Cx + \frac{C}{1 - F(0)} \left[\int_0^x F(\xi) d\xi - F(0)x \right].",
        K2 - C * x + C / (1 - F(0)) * (Integral(F(xi), (xi, 0, x)) - F(0) * x),
    ),
    (r"C \left[\int_0^{x^*} (1 - F(\xi)) d\xi \right].", C * Integral(1 - F(xi), (xi, 0, x_star))),
    (r"K_2 - C \left[\int_0^x (1 - F(\xi)) d\xi \right]", K2 - C * Integral(1 - F(xi), (xi, 0, x))),
    (r"K_2 - C[m - T_F(x)]", K2 - C * (m - T_F(x))),
    (r"\int_x^\infty (x - \xi)dF(\xi).", Stieltjes(x - xi, F(xi), xi, x, oo)),
    (r"T_F^{-1}\left(m - \frac{K_2}{C}\right)", T_F_inverse(m - K2 / C)),
    (
        r"\int_0^t \frac{\lambda^k}{(k-1)!} e^{-\lambda\xi} \xi^{k-1} d\xi.",
        Integral(lam**k / factorial(k - 1) * exp(-lam * xi) * xi ** (k - 1), (xi, 0, t)),
    ),
    (r"\int_a^b e^{-\lambda t} t^{k-1} dt,", Integral(exp(-lam * t) * t ** (k - 1), (t, a, b))),
    (
        r"k\Gamma_k(a, b) + a^k e^{-\lambda a} - b^k e^{-\lambda b}",
        k * Gamma_k(a, b) + a**k * exp(-lam * a) - b**k * exp(-lam * b),
    ),
    (
        r"K_1 + \frac{C}{\Gamma_k(y, \infty)} [(x + y)\Gamma_k(y, x + y) - \Gamma_{k+1}(y, x + y)].",
        K1 + C / Gamma_k(y, oo) * ((x + y) * Gamma_k(y, x + y) - Gamma_next(y, x + y)),
    ),
    (r"K_1 + Cx - \frac{C}{\lambda}(1 - e^{-\lambda x}).", K1 + C * x - C / lam * (1 - exp(-lam * x))),
    (
        r"K_2 - Ce^{-\lambda x} \int_0^x e^{-\lambda(x-t)} R(t) dt.",
        K2 - C * exp(-lam * x) * Integral(exp(-lam * (x - t)) * R(t), (t, 0, x)),
    ),
    (r"f(x) * R(x)", Integral(f(x - t) * R(t), (t, 0, x))),
    (
        r"K_2 - \frac{C}{\lambda}(1 - e^{-\mu x}) - \frac{C\mu}{\lambda(\mu - \lambda)}(e^{-\mu x} - "
        r"e^{-\lambda x}).",
        K2 - C / lam * (1 - exp(-mu * x)) - C * mu / (lam * (mu - lam)) * (exp(-mu * x) - exp(-lam * x)),
    ),
    (r"\frac{K_2}{C} - \frac{1}{\lambda}.", K2 / C - 1 / lam),
    (r"K_2 - \frac{C}{\lambda}(1 - e^{-\lambda x}).", K2 - C / lam * (1 - exp(-lam * x))),
    (r"-\frac{1}{\lambda} \ln\left(\frac{C - \lambda K_2}{C}\right)", -log((C - lam * K2) / C) / lam),
    (r"K_1 + Cx + \min\{0 : K_2\}", K1 + C * x + Min(0, K2)),
    (r"K_1 + Cx.", K1 + C * x),
    (
        r"\begin{cases} 0, & \text{for } 0 \leq t < D \\ 1, & \text{for } t \geq D \end{cases}",
        Piecewise((0, t < D), (1, t >= D)),
    ),
    (
        r"\begin{cases} K_2 & \text{for } 0 \leq x < D \\ K_2 - \frac{C}{\lambda}(1 - e^{-\lambda(x-D)}) "
        r"& \text{for } x \geq D \end{cases}",
        Piecewise((K2, x < D), (K2 - C / lam * (1 - exp(-lam * (x - D))), x >= D)),
    ),
    (r"D - \frac{1}{\lambda} \ln\left(\frac{C - \lambda K_2}{C}\right)", D - log((C - lam * K2) / C) / lam),
    (
        r"\begin{cases} \beta t, & 0 \leq t \leq 1/\beta \\ 1, & t \geq 1/\beta, \end{cases}",
        Piecewise((beta * t, t <= 1 / beta), (1, t >= 1 / beta)),
    ),
    (r"\frac{\beta}{1 - \beta t},", beta / (1 - beta * t)),
    (r"K_1 + \frac{C\beta x^2}{2(1 - \beta y)}", K1 + C * beta * x**2 / 2 / (1 - beta * y)),
    (
        r"K_2 + \frac{C\beta}{1 - \beta y} \int_0^x (x + y - t - \frac{1}{\beta}) R(t) dt.",
        K2 + C * beta / (1 - beta * y) * Integral((x + y - t - 1 / beta) * R(t), (t, 0, x)),
    ),
    (
        r"K_1 + C\left\{x + \frac{1}{2}\left(y - \frac{1}{\beta}\right)\right\}",
        K1 + C * (x + (y - 1 / beta) / 2),
    ),
    (r"K_2 + \frac{CR(x)}{2}\left(y - \frac{1}{\beta}\right).", K2 + C * R(x) / 2 * (y - 1 / beta)),
    (
        r"\begin{cases} K_2 + \frac{C\beta}{1-\beta y} [\frac{x^2}{2} + (y - \frac{1}{\beta} - "
        r"\frac{1}{\mu})\{x - \frac{1}{\mu}(1 - e^{-\mu x})\}] & \text{for } x + y \leq 1/\beta \\ K_2 + "
        r"\frac{C}{2}(y - \frac{1}{\beta})(1 - e^{-\mu x}) & \text{for } x + y \geq 1/\beta \text{ and } "
        r"y \leq 1/\beta \\ \infty & \text{for } y \geq 1/\beta \end{cases}",
        Piecewise(
            (
                K2
                + C
                * beta
                / (1 - beta * y)
                * (x**2 / 2 + (y - 1 / beta - 1 / mu) * (x - (1 - exp(-mu * x)) / mu)),
                x + y <= 1 / beta,
            ),
            (K2 + C / 2 * (y - 1 / beta) * (1 - exp(-mu * x)), (x + y >= 1 / beta) & (y <= 1 / beta)),
            (oo, y >= 1 / beta),
        ),
    ),
    (
        r"\begin{cases} \alpha t, & 0 \leq t \leq 1/\alpha \\ 1, & t \geq 1/\alpha \end{cases}",
        Piecewise((alpha * t, t <= 1 / alpha), (1, t >= 1 / alpha)),
    ),
    (
        r"K_2 + \begin{cases} \frac{C\alpha x^2}{2} \{ \frac{\beta x}{3(1-\beta y)} - 1 \} & \text{for } "
        r"x + y \leq 1/\beta, 0 \leq x \leq 1/\alpha \\ C[\frac{1}{2\alpha} - x + \frac{\beta}{2(1-\beta "
        r"y)}(x^2 - \frac{x}{\alpha} + \frac{1}{3\alpha^2})] & \text{for } x + y \leq 1/\beta, 1/\alpha "
        r"\leq x \\ \frac{C\alpha x}{2}(y - \frac{1}{\beta}) & \text{for } x + y \geq 1/\beta, y \leq "
        r"1/\beta, x \geq 1/\alpha \\ \frac{C}{2}(y - \frac{1}{\beta}) & \text{for } x + y \geq 1/\beta, "
        r"y \leq 1/\beta, x \leq 1/\alpha \\ \infty & \text{for } y \geq 1/\beta \end{cases}",
        K2
        + Piecewise(
            (
                C * alpha * x**2 / 2 * (beta * x / 3 / (1 - beta * y) - 1),
                (x + y <= 1 / beta) & (x <= 1 / alpha),
            ),
            (
                C
                * (1 / (2 * alpha) - x + beta / 2 / (1 - beta * y) * (x**2 - x / alpha + 1 / (3 * alpha**2))),
                (x + y <= 1 / beta) & (1 / alpha <= x),
            ),
            (C * alpha * x / 2 * (y - 1 / beta), (x + y >= 1 / beta) & (y <= 1 / beta) & (x >= 1 / alpha)),
            (C / 2 * (y - 1 / beta), (x + y >= 1 / beta) & (y <= 1 / beta) & (x <= 1 / alpha)),
            (oo, y >= 1 / beta),
        ),
    ),
    (
        r"\alpha\beta(\alpha t)^{\beta-1}e^{-(\alpha t)^\beta}.",
        alpha * beta * (alpha * t) ** (beta - 1) * exp(-((alpha * t) ** beta)),
    ),
    (r"\beta\alpha^\beta t^{\beta-1}", beta * alpha**beta * t ** (beta - 1)),
    (
        r"K_2 - C\sqrt{\pi}e^{y^2} \int_0^x \{\Phi(\sqrt{2}(x+y-t)) - \Phi(\sqrt{2}y)\}dR(t).",
        K2
        - C * sqrt(pi) * exp(y**2) * Stieltjes(Phi(sqrt(2) * (x + y - t)) - Phi(sqrt(2) * y), R(t), t, 0, x),
    ),
    (
        r"K_2 - 2Ce^{\sqrt{y}} \int_0^x \{e^{-y}(1 + \sqrt{y}) - e^{-\sqrt{x+y-t}}(1 - "
        r"\sqrt{x+y-t})\}dR(t).",
        K2
        - 2
        * C
        * exp(sqrt(y))
        * Stieltjes(exp(-y) * (1 + sqrt(y)) - exp(-sqrt(x + y - t)) * (1 - sqrt(x + y - t)), R(t), t, 0, x),
    ),
]
