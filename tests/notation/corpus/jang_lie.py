"""The right-hand sides displayed by Jang and Lie, as transcribed, with their model-labelled meanings."""

from sympy import Derivative, Function, Integral, Piecewise, Rational, exp, log, oo, symbols

SYMBOLS = symbols("t x y a s B", positive=True)
FUNCTIONS = symbols("B f h h_m h_c f_c P_c P_0 C_mc C_e C_re", cls=Function)

t, x, y, a, s, policy = SYMBOLS
B, f, h, hm, hc, fc, Pc, P0, Cmc, Ce, Cre = FUNCTIONS

FORMULAS = [
    (r"1 - \int_0^{B(t)} f(y,t) dy \quad (1)", 1 - Integral(f(y, t), (y, 0, B(t)))),
    (r"[1 - P_c(B,t)] h(t) \quad (2)", (1 - Pc(policy, t)) * h(t)),
    (r"P_c(B,t) h(t) \quad (3)", Pc(policy, t) * h(t)),
    (
        r"\frac{\int_0^{B(t)} y f(y,t) dy}{1 - P_c(B,t)} \quad (4)",
        Integral(y * f(y, t), (y, 0, B(t))) / (1 - Pc(policy, t)),
    ),
    (r"\int_0^t h_m(x) C_{mc}(B,x) dx + a \quad (5)", Integral(hm(x) * Cmc(policy, x), (x, 0, t)) + a),
    (r"\frac{\int_0^t h_m(x) C_{mc}(x) dx + a}{t} \quad (6)", (Integral(hm(x) * Cmc(x), (x, 0, t)) + a) / t),
    (r"\exp \left[- \int_0^t h_c(x) dx \right] \quad (7)", exp(-Integral(hc(x), (x, 0, t)))),
    (r"- \frac{dP_0(t)}{dt}", -Derivative(P0(t), t)),
    (r"h_c(t) \exp \left[- \int_0^t h_c(x) dx \right]  \quad (8)", hc(t) * exp(-Integral(hc(x), (x, 0, t)))),
    (
        r"\int_0^{\infty} f_c(t) \frac{\int_0^t h_m(x) C_{mc}(B, x) dx + a}{t} dt \quad (9)",
        Integral(fc(t) * (Integral(hm(x) * Cmc(policy, x), (x, 0, t)) + a) / t, (t, 0, oo)),
    ),
    (
        r"\int_0^{\infty} \frac{1}{t} h(t) P_c(B, t) \exp \left[- \int_0^t h(x) P_c(B, x) dx \right] "
        r"\cdot \left[\int_0^t h(x) C_e(B, x) dx + a \right] dt \quad (10)",
        Integral(
            h(t)
            / t
            * Pc(policy, t)
            * exp(-Integral(h(x) * Pc(policy, x), (x, 0, t)))
            * (Integral(h(x) * Ce(policy, x), (x, 0, t)) + a),
            (t, 0, oo),
        ),
    ),
    (r"\{1 - P_c(B, x)\} C_{re}(B, x)", (1 - Pc(policy, x)) * Cre(policy, x)),
    (r"\int_0^{B(x)} y f(y, t) dy  \quad (11)", Integral(y * f(y, t), (y, 0, B(x)))),
    (r"a \quad (12)", a),
    (r"B(t)", B(t)),
    (r"a", a),
    (r"0", 0),
    (r"0 \quad (15)", 0),
    (r"a \frac{s}{t+s} \quad (16)", a * s / (t + s)),
    (r"a \exp(-st),", a * exp(-s * t)),
    (r"t \quad (18)", t),
    (r"20000 \quad (19)", 20000),
    (
        r"\begin{cases} \frac{1}{20000} & , 0 < y < 20000 \\ 0 & \text{elsewhere} \end{cases} \quad (20)",
        Piecewise((Rational(1, 20000), y < 20000), (0, True)),
    ),
    (r"20000 \frac{s}{t+s},", 20000 * s / (t + s)),
    (r"\frac{s}{t+s} \quad (22)", s / (t + s)),
    (r"10000 \left(\frac{s}{t+s} \right)^2 \quad (23)", 10000 * (s / (t + s)) ** 2),
    (
        r"\frac{1}{2}t^2 - st + s^2 \log \left(\frac{s+t}{s} \right) \quad (24)",
        t**2 / 2 - s * t + s**2 * log((s + t) / s),
    ),
    (
        r"10000 s^2 \left[\log \left(\frac{s+t}{s} \right) - \frac{-t}{s+t} \right] \quad (25)",
        10000 * s**2 * (log((s + t) / s) + t / (s + t)),
    ),
    (
        r"\int_0^\infty 10000 \left(\frac{t}{s+t} \right) \exp \left[-\frac{1}{2}t^2 + st - s^2 \log "
        r"\left(\frac{s+t}{s} \right) \right] \cdot [s^2 \{ \log \left(\frac{s+t}{s} \right) - "
        r"\left(\frac{t}{s+t} \right) \} + 2] dt \quad (26)",
        Integral(
            10000
            * t
            / (s + t)
            * exp(-(t**2) / 2 + s * t - s**2 * log((s + t) / s))
            * (s**2 * (log((s + t) / s) - t / (s + t)) + 2),
            (t, 0, oo),
        ),
    ),
    (r"20000 \frac{2.5}{t+2.5} \quad (27)", 50000 / (t + Rational(5, 2))),
]
