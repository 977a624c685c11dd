# The held-out cases. All are model-written, after the estimate's method was fixed, and without sight of that
# method or of its figures on them. cases.py describes the format.

# Without time

stefan_tube:
  kinds: [steady, nonlinear, units]
  problem:
    domain: {x: [0, 0.17]}
    fields: [c]
    equation: diff(2.6e-5*c_x/(1 - c), x) = 0
    boundary: c(0) = 0.9; c(0.17) = 0
  exact: 1 - 0.1*10^(x/0.17)
  candidates:
    dilute: 0.9*(1 - x/0.17)
    rate: 0.9 - 0.9*expm1(2.3*x/0.17)/expm1(2.3)

viscous_heating:
  kinds: [steady, nonlinear, system]
  problem:
    domain: {x: [-1, 1]}
    fields: [u, T]
    constants: {Na: 2*sinh(1.2)^2}
    equation: diff(exp(-T)*u_x, x) = 0; T_xx + Na*exp(-T)*u_x^2 = 0
    boundary: u = x; T = 0
  definitions:
    speed(b): tanh(b*x)/tanh(b)
    heat(b): 2*log(cosh(b)/cosh(b*x))
  exact: {u: speed(1.2), T: heat(1.2)}
  candidates:
    parabola: {form: {u: x + 0.42*x*(1 - x^2), T: 1.19*(1 - x^2)}}
    rate: {form: {u: speed(1.200003), T: heat(1.200003)}}

radiating_fin:
  kinds: [steady, nonlinear, units]
  problem:
    domain: {x: [0, 0.6]}
    fields: [T]
    constants: {b: 10/(9*0.08^2*900^3)}
    equation: T_xx = b*T^4
    boundary: T(0) = 900; T_x = -sqrt(0.4*b)*T^2.5 at x = 0.6
  exact: 900*(1 + x/0.08)^(-2/3)
  candidates:
    exponentials: 215 + 420*exp(-x/0.17) + 265*exp(-x/0.045)
    base: 900*(1.0000001 + x/0.08)^(-2/3)

flywheel:
  kinds: [steady, units, radial]
  problem:
    domain: {r: [0.03, 0.4]}
    radial: 2
    constants: {nu: 0.3, load: 7800*600^2/2.1e11}
    equation: laplace(u) - u/r^2 = -(1 - nu^2)*load*r
    boundary: u_r + nu*u/r = 0 at r = 0.03, 0.4
  definitions:
    disc(a): (3 + nu)*(1 - nu)/8*load*r*(a^2 + 0.16 - (1 + nu)/(3 + nu)*r^2 + (1 + nu)/(1 - nu)*0.16*a^2/r^2)
  exact: disc(0.03)
  candidates:
    no_bore: disc(0)
    bore: disc(0.03001)

ekman_spiral:
  kinds: [steady, system, units, layer]
  problem:
    domain: {z: [0, 8000]}
    fields: [u, v]
    constants: {K: 4.5, f: 1e-4, G: 12}
    equation: K*u_zz + f*v = 0; K*v_zz - f*(u - G) = 0
    boundary: u(0) = 0; v(0) = 0; u(8000) = G; v(8000) = 0
  definitions:
    along(d): G*(1 - exp(-z/d)*cos(z/d))
    across(d): G*exp(-z/d)*sin(z/d)
  exact: {u: along(300), v: across(300)}
  candidates:
    depth: {form: {u: along(303), v: across(303)}}
    no_turning: {form: {u: G*(1 - exp(-z/220)), v: 0}}

tubular_reactor:
  kinds: [steady, layer]
  problem:
    domain: {x: [0, 1]}
    fields: [c]
    constants: {Pe: 2000, Da: 1.5}
    equation: c_xx/Pe - c_x - Da*c = 0
    boundary: c - c_x/Pe = 1 at x = 0; c_x(1) = 0
  definitions:
    fast: Pe*(1 + sqrt(1 + 4*Da/Pe))/2
    slow: -Da*Pe/fast
    outer: exp(slow*x)/(1 - slow/Pe)
  exact: outer - slow/fast*exp(slow + fast*(x - 1))/(1 - slow/Pe)
  candidates:
    plug_flow: exp(-Da*x)
    no_layer: outer

vacuum_diode:
  kinds: [steady, nonlinear, singular]
  problem:
    domain: {x: [0, 1]}
    fields: [V]
    equation: sqrt(V)*V_xx = 4/9
    boundary: V(0) = 0; V(1) = 1
  exact: x^(4/3)
  candidates:
    power: x^1.33
    bulge: exact_V*(1 + 2e-5*(1 - x))

meniscus:
  kinds: [steady, nonlinear, units]
  problem:
    domain: {x: [0, 0.02]}
    constants: {l: 2.7e-3}
    equation: l^2*u_xx = sin(u)
    boundary: u(0) = 1.3; l*u_x + 2*sin(u/2) = 0 at x = 0.02
  definitions: {s: tan(1.3/4)*exp(-x/l)}
  exact: 4*atan(s)
  candidates:
    small_angle: 1.3*exp(-x/l)
    series: 4*(s - s^3/3 + s^5/5 - s^7/7 + s^9/9)

zeldovich_speed:
  kinds: [steady, nonlinear, unknown, interior]
  problem:
    domain: {x: [-35, 35]}
    unknowns: {c: 1}
    equation: u_xx + c*u_x + u^2*(1 - u) = 0
    boundary: u(-35) = 1; u(35) = 0; u(0) = 0.5
  unknowns: {c: 0.7071067811865476}
  exact: sigmoid(-x/sqrt(2))
  candidates:
    width: {form: sigmoid(-0.7*x), unknowns: {c: 0.714}}
    shift: sigmoid(-(x - 1e-5)/sqrt(2))

surveyed_girder:
  kinds: [steady, fourth order, units, interior]
  problem:
    domain: {x: [0, 12]}
    fields: [w]
    constants: {EI: 4e7, q: 9e3}
    equation: EI*w_xxxx = q*exp(-x/6)
    boundary: w(0) = 0; w(4) = 0.01; w(8) = 0.012; w(12) = 0
  definitions:
    sag(s): 1296*q/EI*exp(-s/6)
    first: -sag(0)*(x - 4)*(x - 8)*(x - 12)/(-384) + (0.01 - sag(4))*x*(x - 8)*(x - 12)/128
    second: (0.012 - sag(8))*x*(x - 4)*(x - 12)/(-128) - sag(12)*x*(x - 4)*(x - 8)/384
  exact: sag(x) + first + second
  candidates:
    missed_gauge: exact_w + 1e-8*x*(x - 8)*(x - 12)
    sines: 0.022/sqrt(3)*sin(pi*x/12) - 0.002/sqrt(3)*sin(pi*x/6)

poschl_teller_state:
  kinds: [steady, unknown, interior]
  problem:
    domain: {x: [-25, 25]}
    unknowns: {E: -0.8}
    equation: -u_xx - 6*sech(x)^2*u = E*u
    boundary: u(-25) = 0; u(25) = 0; u_x(0) = 1
  unknowns: {E: -1}
  exact: sech(x)*tanh(x)
  candidates:
    tail: {form: sech(x)^1.002*tanh(x), unknowns: {E: -0.999998}}
    ground_state: exact_u + 1e-6*sech(x)^2

coated_fuel_particle:
  kinds: [steady, radial, interface, units]
  problem:
    domain: {r: [0, 4.6e-4]}
    radial: 3
    fields: [T]
    constants: {a: 2.5e-4, b: 4.6e-4, q: 3e9}
    equation: div(where(r < a, 3.5, 0.5)*grad(T)) + q*(r < a) = 0
    boundary: T(4.6e-4) = 0
  definitions:
    coat(s): q*a^3/1.5*(1/s - 1/b)
    kernel(k): coat(a) + q*(a^2 - r^2)/(6*k)
  exact: where(r < a, kernel(3.5), coat(max(r, a)))
  breaks: {r: [a]}
  candidates:
    isothermal_kernel: coat(max(r, a))
    flux_jump: where(r < a, 1.0002*coat(a) + kernel(3.5) - coat(a), 1.0002*coat(max(r, a)))

depleted_junction:
  kinds: [steady, kink, units]
  problem:
    domain: {x: [-5e-7, 5e-7]}
    fields: [V]
    constants: {s: 1.5e13, wp: 1e-7, wn: 3e-7}
    equation: V_xx = 3*s*(-wp < x < 0) - s*(0 < x < wn)
    boundary: V(-5e-7) = 0; V_x(5e-7) = 0
  definitions:
    ramp(y): max(y, 0)^2/2
  exact: 3*s*ramp(x + wp) - 4*s*ramp(x) + s*ramp(x - wn)
  breaks: {x: [-wp, 0, wn]}
  candidates:
    smooth: 0.45*(1 + tanh((x - 5.5e-8)/1.2e-7))
    edge: {form: 3*s*ramp(x + 1.0001*wp) - 4*s*ramp(x) + s*ramp(x - 1.0001*wn), breaks: {x: [-1.0001*wp, 1.0001*wn]}}

ice_sheet:
  kinds: [steady, nonlinear, singular]
  problem:
    domain: {x: [0, 0.95]}
    fields: [H]
    equation: diff(H^5*H_x^3, x) = -1/8
    boundary: H_x(0) = 0; H(0.95) = (1 - 0.95^(4/3))^(3/8)
  exact: (1 - x^(4/3))^(3/8)
  candidates:
    power: (1 - x^(4/3))^0.38
    dome: exact_H*(1 + 1e-5*cos(pi*x/1.9))

scattering_slab:
  kinds: [steady, nonlocal]
  problem:
    domain: {x: [0, 1]}
    equation: -u_xx + 25*(u - 0.9*integral(u)) = x
    boundary: neumann
  exact: 0.18 + x/25 - sinh(5*(x - 0.5))/(125*cosh(2.5))
  candidates:
    cosine: 0.2 - 4*cos(pi*x)/(pi^2*(pi^2 + 25))
    level: exact_u + 4e-10

stiff_cable:
  kinds: [steady, fourth order, layer]
  problem:
    domain: {x: [0, 1]}
    fields: [w]
    constants: {eps: 3e-4}
    equation: eps^2*w_xxxx - w_xx = 1
    boundary: w = 0; w_x = 0
  definitions:
    clamped(d): x*(1 - x)/2 + d/2*(exp(-x/d) + exp((x - 1)/d) - 1)
  exact: clamped(eps)
  candidates:
    string: x*(1 - x)/2
    width: clamped(1.02*eps)

corner_layer:
  kinds: [steady, nonlinear, layer]
  problem:
    domain: {x: [0, 1]}
    constants: {eps: 2e-3}
    equation: eps*u_xx + u_x^2 = 1
    boundary: u(0) = 1.37; u(1) = 1.63
  definitions:
    corner(a, d): 1 + d*softplus(2*(x - a)/d) - (x - a)
  exact: corner(0.37, eps)
  breaks: {x: [0.37]}
  candidates:
    hyperbola: 1 + sqrt((x - 0.37)^2 + (0.69*eps)^2)
    width: corner(0.37, 1.05*eps)

reflectionless_well:
  kinds: [steady, complex, fast phase]
  problem:
    domain: {x: [-12, 12]}
    fields: [psi]
    complex: [psi]
    constants: {k: 18}
    equation: psi_xx + (k^2 + 2*sech(x)^2)*psi = 0
    boundary: psi_x + i*k*psi = 2*i*k*exp(-12*i*k) at x = -12; psi_x = i*k*psi at x = 12
  exact: exp(i*k*x)*(i*k - tanh(x))/(1 + i*k)
  candidates:
    free_wave: exp(i*k*x)
    wkb: exp(i*(k*x + (1 + tanh(x))/k))*(1 + 2*sech(x)^2/k^2)^(-0.25)

travel_time:
  kinds: [steady, nonlinear, kink, first order]
  problem:
    domain: {x: [0, 1]}
    equation: u_x^2 = (1 + x)^2
    boundary: u = 0
  definitions: {s: x + x^2/2}
  exact: min(s, 1.5 - s)
  breaks: {x: [sqrt(2.5) - 1]}
  candidates:
    rounded: 0.75 - sqrt((s - 0.75)^2 + 1e-4)
    slowness: 1.0003*exact_u

bennett_pinch:
  kinds: [steady, nonlinear, radial]
  problem:
    domain: {r: [0, 5]}
    radial: 2
    equation: laplace(u) + 8*exp(u) = 0
    boundary: u(0) = 0; u_r(0) = 0
  exact: -2*log(1 + r^2)
  candidates:
    power: -2.01*log(1 + r^2/1.005)
    ripple: exact_u + 2e-8*(1 - cos(7*r))

charged_colloid:
  kinds: [steady, radial, layer, units]
  problem:
    domain: {r: [5e-7, 2e-6]}
    radial: 3
    fields: [V]
    constants: {a: 5e-7, l: 3e-9}
    equation: laplace(V) = V/l^2
    boundary: V_r(5e-7) = -4e6; V(2e-6) = 0
  exact: 4e6/(1/l + 1/a)*a/r*exp((a - r)/l)
  candidates:
    flat: 4e6*l*exp((a - r)/l)
    first_correction: 4e6*l*(1 - l/a)*(2 - r/a)*exp((a - r)/l)

membrane_permeability:
  kinds: [steady, unknown, interface]
  problem:
    domain: {x: [0, 1]}
    unknowns: {P: 0.2}
    equation: diff(where(x < 0.7, 1, P)*u_x, x) = 0
    boundary: u(0) = 1; u(1) = 0
  unknowns: {P: 0.05}
  observed: {count: 15, seed: 4}
  definitions:
    profile(p): 1 - (min(x, 0.7) + max(x - 0.7, 0)/p)/(0.7 + 0.3/p)
  exact: profile(0.05)
  breaks: {x: [0.7]}
  candidates:
    constant: {form: profile(0.052), unknowns: {P: 0.052}}
    rounded: 1 - (x + 19*0.002*softplus((x - 0.7)/0.002))/6.7

# Diffusion and reaction

quenched_steel:
  kinds: [parabolic, units, layer]
  problem:
    domain: {x: [0, 0.25], t: [0, 30]}
    constants: {a: 1.2e-5, H: 50}
    equation: T_t = a*T_xx
    initial: T = 800
    boundary: T_x = H*T at x = 0; T_x = 0 at x = 0.25
  definitions:
    s: sqrt(a*t + 1e-30)
    cooled(h): 800*(erf(x/(2*s)) + exp(h*x + h^2*s^2)*erfc(x/(2*s) + h*s))
  exact: cooled(H)
  candidates:
    film: cooled(50.5)
    integral_method: 800*(1 - 1.13*H*s/(1 + 1.13*H*s)*exp(-x/(1.13*s)))

river_spill:
  kinds: [parabolic, unknown, units]
  problem:
    domain: {x: [0, 20000], t: [0, 14400]}
    unknowns: {U: 0.5, D: 10}
    equation: c_t + U*c_x = D*c_xx
    initial: c = 3e-3*exp(-(x - 4000)^2/(4*90000))
    boundary: c = 0
  unknowns: {U: 0.6, D: 25}
  observed: {count: 80, seed: 7}
  definitions:
    cloud(w, d): 3e-3*300/sqrt(90000 + d*t)*exp(-(x - 4000 - w*t)^2/(4*(90000 + d*t)))
  exact: cloud(0.6, 25)
  candidates:
    constants: {form: "cloud(0.601, 25.5)", unknowns: {U: 0.601, D: 25.5}}
    speed: cloud(0.600001, 25)

steepened_sound:
  kinds: [parabolic, nonlinear, layer]
  problem:
    domain: {x: [0, 2*pi], t: [0, 6]}
    constants: {nu: 0.1}
    equation: u_t + u*u_x = nu*u_xx
    initial: u = 2*nu*sin(x)/(1.02 + cos(x))
    boundary: periodic
  definitions:
    g: exp(-nu*t)/1.02
    ratio: g/(1 + sqrt(1 - g^2))
    harmonic(n): -4*nu*cos(n*pi)*ratio^n*sin(n*x)
  exact: 2*nu*g*sin(x)/(1 + g*cos(x))
  breaks: {x: [pi - 0.5, pi, pi + 0.5]}
  candidates:
    six_harmonics: sum(harmonic, 1, 6)
    twenty_harmonics: sum(harmonic, 1, 20)

gompertz_tumour:
  kinds: [parabolic, nonlinear]
  problem:
    domain: {x: [0, 3], t: [0, 4]}
    constants: {D: 0.05}
    equation: u_t = D*u_xx - u*log(u)
    initial: u = exp(-2 - x^2)
    boundary: u_x(0, t) = 0; u_x = -6*u/(1.2*exp(t) - 0.2) at x = 3
  definitions: {w: 1.2*exp(t) - 0.2}
  exact: exp(-exp(-t)*(2 + log(w)/12) - x^2/w)
  candidates:
    no_diffusion: exp(-exp(-t)*(2 + x^2))
    drift: exact_u*(1 + 3e-8*t*cos(pi*x/3))

shortening_curve:
  kinds: [parabolic, nonlinear]
  problem:
    domain: {x: [0, 2*pi], t: [0, 4]}
    equation: u_t = u_xx/(1 + u_x^2)
    initial: u = asinh(6*cos(x))
    boundary: periodic
  exact: asinh(6*exp(-t)*cos(x))
  candidates:
    rate: asinh(6*exp(-1.0004*t)*cos(x))
    separated: asinh(6*exp(-t))*asinh(6*cos(x))/asinh(6)

spreading_film:
  kinds: [parabolic, nonlinear, fourth order]
  problem:
    domain: {x: [-1, 1], t: [0, 5]}
    equation: h_t + diff(h*h_xxx, x) = 0
    initial: h = (4 - x^2)^2/120
    boundary:
      - h = (4*(1 + t)^0.4 - 1)^2/(120*(1 + t))
      - h_x = -x*(4*(1 + t)^0.4 - 1)/(30*(1 + t))
  exact: (4*(1 + t)^0.4 - x^2)^2/(120*(1 + t))
  candidates:
    exponent: (4*(1 + t)^0.401 - x^2)^2/(120*(1 + t))
    bulge: exact_h + 1e-7*t*(1 - x^2)^2

autocatalytic_front:
  kinds: [parabolic, nonlinear, system, layer]
  problem:
    domain: {x: [0, 1], t: [0, 0.6]}
    constants: {eps: 0.006}
    equation: a_t = eps*a_xx - a*b^2/eps; b_t = eps*b_xx + a*b^2/eps
    initial: a = sigmoid((x - 0.25)/(sqrt(2)*eps)); b = sigmoid((0.25 - x)/(sqrt(2)*eps))
    boundary: neumann
  definitions:
    front(c, w): sigmoid((x - 0.25 - c*t)/(w*eps))
    s: sqrt(2)
  exact: {a: "front(1/s, s)", b: "1 - front(1/s, s)"}
  breaks: {x: [0.25 + t/sqrt(2)]}
  candidates:
    speed: {form: {a: "front(0.707, s)", b: "1 - front(0.707, s)"}}
    width: {form: {a: "front(1/s, 1.5)", b: "1 - front(1/s, 1.5)"}}

cattaneo_conduction:
  kinds: [stiff, layer, second order]
  problem:
    domain: {x: [0, pi], t: [0, 2]}
    constants: {tau: 1e-5}
    equation: tau*u_tt + u_t = u_xx
    initial: u = sin(x); u_t = 0
    boundary: u = 0
  definitions:
    slow: 2/(1 + sqrt(1 - 4*tau))
    fast: 1/(tau*slow)
  exact: (fast*exp(-slow*t) - slow*exp(-fast*t))/(fast - slow)*sin(x)
  candidates:
    fourier: exp(-t)*sin(x)
    no_transient: exp(-slow*t)*sin(x)

decay_chain:
  kinds: [stiff, long, system, units]
  problem:
    domain: {x: [0, 50], t: [0, 3e11]}
    constants: {D: 1e-10, ka: 2.1e-6, kb: 1.4e-11}
    equation: a_t = D*a_xx - ka*a; b_t = D*b_xx + ka*a - kb*b
    initial: a = 1e3*(1 + cos(pi*x/25)); b = 0
    boundary: neumann
  definitions:
    shape(d): 1e3*(1 + exp(-d*(pi/25)^2*t)*cos(pi*x/25))
    daughter: ka/(ka - kb)*(exp(-kb*t) - exp(-ka*t))
  exact: {a: shape(D)*exp(-ka*t), b: shape(D)*daughter}
  candidates:
    instant: {form: {a: 0, b: shape(D)*exp(-kb*t)}}
    diffusivity: {form: {a: shape(1.001*D)*exp(-ka*t), b: shape(1.001*D)*daughter}}

neuron_with_soma:
  kinds: [parabolic, condition on u_t]
  problem:
    domain: {x: [0, 1], t: [0, 2]}
    constants: {g: -2.2/tan(2.2)}
    equation: V_t = V_xx - V
    initial: V = 1 - 0.8*cos(2.2*(1 - x))
    boundary: V_t + V = g*V_x at x = 0; V_x = 0 at x = 1
  definitions:
    cable(m): exp(-t)*(1 - 0.8*exp(-m^2*t)*cos(m*(1 - x)))
  exact: cable(2.2)
  candidates:
    wavenumber: cable(2.21)
    leak: exact_V*exp(-2e-7*t)

dragged_plate:
  kinds: [parabolic, condition on u_t, units]
  problem:
    domain: {x: [0, 2e-3], t: [0, 0.5]}
    constants: {nu: 1e-4, mu: 0.09, k: 200, M: mu/(nu*k*tan(0.4)), F: 9}
    equation: u_t = nu*u_xx
    initial: u = F/mu*(x - 2e-3*sin(k*x)/sin(0.4))
    boundary: u = 0 at x = 0; M*u_t + mu*u_x = F at x = 2e-3
  exact: F/mu*(x - 2e-3*exp(-nu*k^2*t)*sin(k*x)/sin(0.4))
  candidates:
    massless_oil: F/mu*x*(1 - exp(-mu*t/(2e-3*M)))
    rate: F/mu*(x - 2e-3*exp(-4.0002*t)*sin(k*x)/sin(0.4))

embedded_thermocouple:
  kinds: [parabolic, unknown, interior]
  problem:
    domain: {x: [0, 1], t: [0, 1]}
    unknowns: {q: 1}
    equation: u_t = u_xx
    initial: u = 1.5*x^2 + cos(pi*x)
    boundary: u_x(0, t) = 0; u_x(1, t) = q; u(0.4, t) = 0.24 + 3*t + exp(-pi^2*t)*cos(0.4*pi)
  unknowns: {q: 3}
  exact: 1.5*x^2 + 3*t + exp(-pi^2*t)*cos(pi*x)
  candidates:
    flux: {form: exact_u + 0.003*(t + x^2/2), unknowns: {q: 3.003}}
    no_transient: 1.5*x^2 + 3*t

touching_steel:
  kinds: [parabolic, interface, units]
  problem:
    domain: {x: [-0.01, 0.06], t: [0, 5]}
    equation: where(x < 0, 3.6e6, 3.9e6)*T_t = div(where(x < 0, 0.4, 16)*grad(T))
    initial: T = where(x < 0, 33, 5)
    boundary: T(-0.01, t) = 33; T(0.06, t) = 5
  definitions:
    skin: erf(-x/(2*sqrt(0.4/3.6e6*t + 1e-30)))
    steel: erf(x/(2*sqrt(16/3.9e6*t + 1e-30)))
    contact(s): where(x < 0, s + (33 - s)*skin, s + (5 - s)*steel)
  exact: contact((33*1200 + 5*sqrt(6.24e7))/(1200 + sqrt(6.24e7)))
  breaks: {x: [0]}
  candidates:
    isothermal_steel: contact(5)
    contact_temperature: contact(8.7)

melting_front:
  kinds: [parabolic, nonlinear, interface, kink]
  problem:
    domain: {x: [0, 1.5], t: [0, 1]}
    equation: H_t = diff(max(H - 1, 0), x, 2)
    initial: H = where(x < 0.2, exp(0.2 - x), 0)
    boundary: H(0, t) = exp(0.2 + t); H(1.5, t) = 0
  exact: where(x < 0.2 + t, exp(0.2 + t - x), 0)
  breaks: {x: [0.2 + t]}
  candidates:
    linear_profile: where(x < 0.2 + t, 1 + expm1(0.2 + t)*(1 - x/(0.2 + t)), 0)

line_vortex:
  kinds: [parabolic, radial, units]
  problem:
    domain: {r: [0.001, 0.1], t: [0, 20]}
    radial: 2
    constants: {nu: 1.5e-5}
    definitions:
      swirl(s): 0.01*(1 - exp(-r^2/s))/r
    equation: v_t = nu*(laplace(v) - v/r^2)
    initial: v = swirl(2.5e-5)
    boundary: v = swirl(2.5e-5 + 4*nu*t)
  exact: swirl(2.5e-5 + 4*nu*t)
  candidates:
    vatistas: 0.01*r/sqrt(r^4 + (1.256*(2.5e-5 + 4*nu*t))^2)
    viscosity: swirl(2.5e-5 + 4.0001*nu*t)

lava_dome:
  kinds: [parabolic, nonlinear, radial, kink]
  problem:
    domain: {r: [0, 1.6], t: [0, 9]}
    radial: 2
    equation: h_t = div(h^3*grad(h))/3
    initial: h = (9/16*max(1 - r^2, 0))^(1/3)
    boundary: h(1.6, t) = 0
  definitions:
    dome(p): (1 + t)^(-2*p)*where(r < (1 + t)^p, (9/16*max(1 - r^2/(1 + t)^(2*p), 1e-30))^(1/3), 0)
  exact: dome(1/8)
  breaks: {r: [(1 + t)^(1/8)]}
  candidates:
    exponent: {form: dome(0.13), breaks: {r: [(1 + t)^0.13]}}
    height: exact_h*(1 + 1e-4*t*((1 + t)^0.25/2 - r^2))

coated_tablet:
  kinds: [parabolic, radial]
  problem:
    domain: {r: [0.2, 1], t: [0, 0.1]}
    radial: 3
    equation: c_t = laplace(c)
    initial: c = sin(pi*(r - 0.2)/0.8)/(r*(1.25 - cos(pi*(r - 0.2)/0.8)))
    boundary: c = 0
  definitions:
    mode(n): 2*0.5^n*exp(-(n*pi/0.8)^2*t)*sin(n*pi*(r - 0.2)/0.8)/r
  exact: sum(mode, 1, 42)
  candidates:
    two_modes: sum(mode, 1, 2)
    sixteen_modes: sum(mode, 1, 16)

# Nonlocal, with time

rotating_long_waves:
  kinds: [dispersive, nonlocal, fast phase]
  problem:
    domain: {x: [0, 2*pi], t: [0, 5]}
    equation: u_t + u_xxx = antiderivative(u)
    initial: u = cos(2*x) + 0.3*cos(3*x)
    boundary: periodic
  definitions:
    waves(f): cos(2*x + (8 - f/2)*t) + 0.3*cos(3*x + (27 - f/3)*t)
  exact: waves(1)
  candidates:
    rotation: waves(0.9)
    phase: waves(1 + 1e-8)

crowded_cohorts:
  kinds: [transport, nonlinear, nonlocal]
  problem:
    domain: {x: [0, 3], t: [0, 8]}
    constants: {m: 1 - exp(-3)}
    equation: n_t + n_x = -n*integral(n)
    initial: n = exp(-x)/(m + 9)
    boundary: n(0, t) = 1/(m + 9*exp(-t))
  exact: exp(-x)/(m + 9*exp(-t))
  candidates:
    unbounded_ages: exp(-x)/(1 + (8 + m)*exp(-t))
    mortality: exact_n*exp(-1e-5*x*tanh(t))

space_charge:
  kinds: [transport, nonlinear, nonlocal]
  problem:
    domain: {x: [0, 1], t: [0, 3]}
    equation: n_t + mass(n)*n_x + n^2 = 0
    initial: n = 1 + 2*x
    boundary: n(0, t) = 1/(1 + t)
  definitions: {R: sqrt((1 + t)^2 + 4*t*x)}
  exact: (1 + 4*x/(1 + t + R))/R
  candidates:
    no_drift: (1 + 2*x)/(1 + (1 + 2*x)*t)
    ripple: exact_n + 1e-6*t*exp(-t)*sin(9*x)

herding_opinions:
  kinds: [parabolic, nonlinear, nonlocal]
  problem:
    domain: {x: [-5, 6], t: [0, 5]}
    equation: u_t = u + (x - 0.7*integral(x*u))*u_x + 0.1*u_xx
    initial: u = exp(-(x - 1.5)^2/0.6)/sqrt(0.6*pi)
    boundary: u = 0
  definitions:
    s: 0.2 + 0.4*exp(-2*t)
    crowd(k): exp(-(x - 1.5*exp(-k*t))^2/s)/sqrt(pi*s)
  exact: crowd(0.3)
  candidates:
    rate: crowd(0.31)
    mass: 1.000002*exact_u

# Waves

grey_soliton:
  kinds: [dispersive, nonlinear, complex]
  problem:
    domain: {x: [-18, 24], t: [0, 10]}
    complex: [psi]
    equation: i*psi_t + psi_xx/2 = abs(psi)^2*psi
    initial: psi = 0.6*i + 0.8*tanh(0.8*x)
    boundary: neumann
  exact: (0.6*i + 0.8*tanh(0.8*(x - 0.6*t)))*exp(-i*t)
  candidates:
    speed: (0.6*i + 0.8*tanh(0.8*(x - 0.603*t)))*exp(-i*t)
    frequency: exact_psi*exp(1e-7*i*t)

modified_kdv_soliton:
  kinds: [dispersive, nonlinear]
  problem:
    domain: {x: [-18, 27], t: [0, 6]}
    equation: u_t + 6*u^2*u_x + u_xxx = 0
    initial: u = 1.2*sech(1.2*x)
    boundary: periodic
  exact: 1.2*sech(1.2*(x - 1.44*t))
  candidates:
    neighbour: 1.201*sech(1.201*(x - 1.201^2*t))
    gaussian: 1.16*exp(-0.43*(x - 1.44*t)^2)

boussinesq_soliton:
  kinds: [dispersive, nonlinear, second order, fourth order]
  problem:
    domain: {x: [-40, 48], t: [0, 10]}
    equation: u_tt = u_xx - u_xxxx - diff(u^2, x, 2)
    initial: u = 0.54*sech(0.3*x)^2; u_t = 0.2592*sech(0.3*x)^2*tanh(0.3*x)
    boundary: periodic
  exact: 0.54*sech(0.3*(x - 0.8*t))^2
  candidates:
    kdv_speed: 0.54*sech(0.3*(x - 0.82*t))^2
    amplitude: 1.00001*exact_u

relativistic_kink:
  kinds: [wave, nonlinear, second order]
  problem:
    domain: {x: [-12, 22], t: [0, 12]}
    constants: {k: 1/(0.6*sqrt(2))}
    equation: u_tt = u_xx + u - u^3
    initial: u = tanh(k*x); u_t = -0.8*k*sech(k*x)^2
    boundary: u(-12, t) = -1; u(22, t) = 1
  exact: tanh(k*(x - 0.8*t))
  candidates:
    uncontracted: tanh((x - 0.8*t)/sqrt(2))
    wobble: tanh(k*(1 + 1e-5*sin(t)^2)*(x - 0.8*t))

rabi_packet:
  kinds: [dispersive, complex, system, fast phase]
  problem:
    domain: {x: [-16, 16], t: [0, 2]}
    complex: [a, b]
    equation: i*a_t = -a_xx/2 + 60*b + 11*a; i*b_t = -b_xx/2 + 60*a - 11*b
    initial: a = exp(-x^2/2); b = 0
    boundary: dirichlet
  definitions:
    packet: exp(-x^2/(2*(1 + i*t)))/sqrt(1 + i*t)
    upper(w): packet*(cos(w*t) - 11*i/61*sin(w*t))
    lower(w): -60*i/61*packet*sin(w*t)
  exact: {a: upper(61), b: lower(61)}
  candidates:
    expanded_root: {form: {a: upper(60 + 121/120), b: lower(60 + 121/120)}}
    frequency: {form: {a: upper(61.000001), b: lower(61.000001)}}

breathing_condensate:
  kinds: [dispersive, complex, radial]
  problem:
    domain: {r: [0, 10], t: [0, 7]}
    radial: 2
    complex: [psi]
    equation: i*psi_t = -laplace(psi)/2 + r^2*psi/2
    initial: psi = exp(-r^2)
    boundary: psi(10, t) = 0
  definitions:
    cloud(b, s): exp(i*r^2/2*(i*b*cos(s) - sin(s))/(cos(s) + i*b*sin(s)))/(cos(s) + i*b*sin(s))
  exact: cloud(2, t)
  candidates:
    width: cloud(2.01, t)
    period: cloud(2, 1.00001*t)

footbridge:
  kinds: [wave, fourth order, long, units, second order]
  problem:
    domain: {x: [0, 30], t: [0, 6]}
    constants: {m: 1200, EI: 2.4e9, c: 150}
    equation: m*w_tt + c*w_t + EI*w_xxxx = 0
    initial: w = 0; w_t = 0.05*sin(pi*x/30) + 0.01*sin(pi*x/10)
    boundary: w = 0; w_xx = 0
  definitions:
    g: c/(2*m)
    pitch(n, d): sqrt(EI/m*(n*pi/30)^4 - d^2)
    mode(n, d): exp(-g*t)*sin(pitch(n, d)*t)/pitch(n, d)*sin(n*pi*x/30)
  exact: 0.05*mode(1, g) + 0.01*mode(3, g)
  candidates:
    one_mode: 0.05*mode(1, g)
    undamped_pitch: 0.05*mode(1, 0) + 0.01*mode(3, g)

inertia_gravity_wave:
  kinds: [wave, system, long, units]
  problem:
    domain: {x: [0, 4e5], t: [0, 4e5]}
    constants: {g: 9.81, H: 40, f: 1e-4, k: 2*pi/4e5, w: sqrt(f^2 + g*H*k^2)}
    equation: h_t + H*u_x = 0; u_t - f*v + g*h_x = 0; v_t + f*u = 0
    initial: h = 0.5*cos(k*x); u = 0.5*w/(k*H)*cos(k*x); v = 0.5*f/(k*H)*sin(k*x)
    boundary: periodic
  definitions:
    level(s): 0.5*cos(k*x - s*t)
    along(s): w/(k*H)*level(s)
    across(s): 0.5*f/(k*H)*sin(k*x - s*t)
    expanded: sqrt(g*H)*k*(1 + f^2/(2*g*H*k^2))
  exact: {h: level(w), u: along(w), v: across(w)}
  candidates:
    weak_rotation: {form: {h: level(expanded), u: along(expanded), v: across(expanded)}}
    cross_current: {form: {h: level(w), u: along(w), v: 1.00001*across(w)}}

pulsating_sphere:
  kinds: [wave, radial, condition on u_t, second order]
  problem:
    domain: {r: [1, 5], t: [0, 8]}
    radial: 3
    equation: u_tt = laplace(u)
    initial: u = 0; u_t = 0
    boundary: u(1, t) = exp(-4*(t - 2.7)^2); u_t + u_r + u/r = 0 at r = 5
  exact: exp(-4*(t - r - 1.7)^2)/r
  candidates:
    spreading: exp(-4*(t - r - 1.7)^2)/r^0.98
    echo: exact_u + 1e-5*exp(-4*(t + r - 11.7)^2)/r

driven_pile:
  kinds: [wave, condition on u_t, units, second order]
  problem:
    domain: {x: [0, 20], t: [0, 0.012]}
    constants: {c: 4000}
    equation: u_tt = c^2*u_xx
    initial: u = 0; u_t = 0
    boundary: u_t = 2*exp(-((t - 0.003)/5e-4)^2) at x = 0; u_t + c*u_x = 0 at x = 20
  definitions:
    blow(s): 5e-4*sqrt(pi)*erfc((0.003 - s)/5e-4)
  exact: blow(t - x/c)
  candidates:
    speed: blow(t - x/4020)
    creep: exact_u + 3e-7*t^2/0.012

struck_string:
  kinds: [wave, kink, second order]
  problem:
    domain: {x: [0, 1], t: [0, 0.6]}
    equation: u_tt = u_xx
    initial: u = 0; u_t = (0.2 < x < 0.3)
    boundary: u = 0
  definitions:
    swept(s): min(max(abs(s), 0.2), 0.3)
    mode(n): 2*(cos(0.2*n*pi) - cos(0.3*n*pi))/(n*pi)^2*sin(n*pi*x)*sin(n*pi*t)
  exact: (swept(x + t) - swept(x - t))/2
  breaks: {x: [0.2 - t, 0.3 - t, 0.2 + t, 0.3 + t, t - 0.2, t - 0.3]}
  candidates:
    twelve_modes: sum(mode, 1, 12)
    amplitude: 1.0005*exact_u

ultrasound_at_bone:
  kinds: [wave, system, interface]
  problem:
    domain: {x: [-1, 1.5], t: [0, 1]}
    equation: p_t + where(x < 0, 1, 8)*v_x = 0; where(x < 0, 1, 2)*v_t + p_x = 0
    initial: p = exp(-120*(x + 0.5)^2); v = exp(-120*(x + 0.5)^2)
    boundary: p + v = 0 at x = -1; p = 4*v at x = 1.5
  definitions:
    pulse(s): exp(-120*(s + 0.5)^2)
    pressure(R): where(x < 0, pulse(x - t) + R*pulse(-x - t), (1 + R)*pulse(x/2 - t))
    velocity(R): where(x < 0, pulse(x - t) - R*pulse(-x - t), (1 + R)/4*pulse(x/2 - t))
  exact: {p: pressure(0.6), v: velocity(0.6)}
  breaks: {x: [0]}
  candidates:
    speeds_alone: {form: {p: pressure(1/3), v: velocity(1/3)}}
    reflection: {form: {p: pressure(0.6002), v: velocity(0.6002)}}

# Shocks and rarefactions

damped_shock:
  kinds: [shock, nonlinear]
  problem:
    domain: {x: [0, 1.5], t: [0, 2]}
    equation: u_t + diff(u^2/2, x) = -u
    initial: u = where(x < 0.2, 2, 0)
    boundary: u(0, t) = 2*exp(-t)
  definitions: {s: 1.2 - exp(-t)}
  exact: where(x < s, 2*exp(-t), 0)
  breaks: {x: [s]}
  candidates:
    lagging: {form: "where(x < s - 0.004*t, 2*exp(-t), 0)", breaks: {x: [s - 0.004*t]}}
    rounded: exp(-t)*(1 - tanh((x - s)/0.003))

opened_sluice:
  kinds: [rarefaction, nonlinear, system, units]
  problem:
    domain: {x: [-100, 60], t: [0, 12]}
    constants: {g: 9.81, c: sqrt(4*g)}
    equation: h_t + q_x = 0; q_t + diff(q^2/h + g*h^2/2, x) = 0
    initial: h = where(x < 0, 4, 2.25); q = where(x < 0, 0, 1.125*c)
    boundary: q(-100, t) = 0; h(60, t) = 2.25
  definitions:
    fan: min(max(x/(c*t + 1e-30), -1), -0.25)
    soft: -1 + 0.02*(softplus((x/(c*t + 1e-9) + 1)/0.02) - softplus((x/(c*t + 1e-9) + 0.25)/0.02))
    depth(s): 4*(2 - s)^2/9
    flow(s): depth(s)*2*c*(1 + s)/3
  exact: {h: depth(fan), q: flow(fan)}
  breaks: {x: [-c*t, -c*t/4]}
  candidates:
    straight: {form: {h: 4 - 1.75*(fan + 1)/0.75, q: 1.5*c*(fan + 1)}}
    rounded: {form: {h: depth(soft), q: flow(soft)}}

hillslope_runoff:
  kinds: [kink, nonlinear, units, transport]
  problem:
    domain: {x: [0, 50], t: [0, 900]}
    constants: {rain: 1.4e-5, a: 2}
    equation: h_t + diff(a*h^1.5, x) = rain
    initial: h = 0
    boundary: h(0, t) = 0
  exact: min(rain*t, (rain*x/a)^(2/3))
  breaks: {x: [a*sqrt(rain)*t^1.5]}
  candidates:
    roughness: {form: "min(rain*t, (rain*x/2.01)^(2/3))", breaks: {x: [2.01*sqrt(rain)*t^1.5]}}
    blended: rain*t*(rain*x/a)^(2/3)/((rain*t)^6 + (rain*x/a)^4 + 1e-60)^(1/6)

paint_run:
  kinds: [shock, nonlinear]
  problem:
    domain: {x: [0.1, 2.2], t: [0, 7]}
    equation: h_t + diff(h^3/3, x) = 0
    initial: h = where(x < 1, sqrt(x), 0)
    boundary: h(0.1, t) = sqrt(0.1/(1 + t))
  definitions:
    run(p): where(x < (1 + t)^p, sqrt(x/(1 + t)), 0)
  exact: run(1/3)
  breaks: {x: [(1 + t)^(1/3)]}
  candidates:
    exponent: {form: run(0.3333), breaks: {x: [(1 + t)^0.3333]}}
    thick: exact_h*(1 + 1e-4*t)

settling_tank:
  kinds: [shock, nonlinear]
  problem:
    domain: {x: [0, 1], t: [0, 1.2]}
    equation: u_t - diff(u*(1 - u), x) = 0
    initial: u = where(x < 0.1, 1, where(x < 0.9, 0.3, 0))
    boundary: u(0, t) = 1; u(1, t) = 0
  definitions:
    bed: 0.1 + 0.3*min(t, 0.8)
    top: 0.9 - 0.7*min(t, 0.8)
  exact: where(x < bed, 1, where(x < top, 0.3, 0))
  breaks: {x: [bed, top], t: [0.8]}
  candidates:
    rounded: 0.7*sigmoid((bed - x)/0.004) + 0.3*sigmoid((top - x)/0.004)
    growing_bed: {form: "where(x < 0.1 + 0.3*t, 1, where(x < top, 0.3, 0))", breaks: {x: [0.1 + 0.3*t]}}

cubic_flux:
  kinds: [shock, rarefaction, nonlinear]
  problem:
    domain: {x: [-0.5, 3.5], t: [0, 1]}
    equation: u_t + diff(u^3, x) = 0
    initial: u = where(x < 0, 1, -1)
    boundary: u(-0.5, t) = 1
  exact: where(x < 0.75*t, 1, -sqrt(min(max(x/(3*t + 1e-30), 0.25), 1)))
  breaks: {x: [0.75*t, 3*t]}
  candidates:
    one_shock: {form: "where(x < t, 1, -1)", breaks: {x: [t]}}
    straight_fan: where(x < 0.75*t, 1, -min(0.5 + (x/(t + 1e-30) - 0.75)/4.5, 1))

piston_shock:
  kinds: [shock, nonlinear, system]
  problem:
    domain: {x: [0, 1], t: [0, 0.3]}
    constants: {s: sqrt(6)}
    equation: v_t - u_x = 0; u_t + diff(1/v^2, x) = 0
    initial: v = where(x < 0.1, 0.5, 1); u = where(x < 0.1, s/2, 0)
    boundary: u(0, t) = s/2; u(1, t) = 0
  definitions:
    behind(c): (x < 0.1 + c*t)
  exact: {v: 1 - behind(s)/2, u: s/2*behind(s)}
  breaks: {x: [0.1 + s*t]}
  candidates:
    speed: {form: {v: 1 - behind(2.4)/2, u: s/2*behind(2.4)}, breaks: {x: [0.1 + 2.4*t]}}
    compression: {form: {v: 1 - 0.5001*behind(s), u: s/2*behind(s)}}

# Two and three space dimensions

sloshing_tank:
  kinds: [steady, 2d]
  problem:
    domain: {x: [0, 1], y: [0, 0.5]}
    equation: laplace(u) = 0
    boundary: u_x = 0 at x = 0, 1; u_y = 0 at y = 0; u_y - 2.5*u = cos(pi*x) + cos(4*pi*x) at y = 0.5
  definitions:
    mode(k): cos(k*x)*cosh(k*y)/(k*sinh(k/2) - 2.5*cosh(k/2))
  exact: mode(pi) + mode(4*pi)
  candidates:
    one_mode: mode(pi)
    deep_water: mode(pi) + cos(4*pi*x)*exp(4*pi*(y - 0.5))/(4*pi - 2.5)

kovasznay_wake:
  kinds: [steady, 2d, nonlinear, system]
  problem:
    domain: {x: [0, 1.5], y: [0, 1]}
    fields: [psi, w]
    constants: {l: 10 - sqrt(100 + 4*pi^2)}
    definitions:
      wake(k): exp(k*x)*sin(2*pi*y)/(2*pi)
    equation: laplace(psi) = -w; psi_y*w_x - psi_x*w_y = laplace(w)/20
    boundary: psi = y - wake(l); w = (l^2 - 4*pi^2)*wake(l)
  exact: {psi: y - wake(l), w: (l^2 - 4*pi^2)*wake(l)}
  candidates:
    boundary_layer_rate: {form: {psi: y - wake(-pi^2/5), w: (l^2 - 4*pi^2)*wake(-pi^2/5)}}
    eddy: {form: {psi: exact_psi + 1e-6*sin(pi*x/1.5)*sin(pi*y), w: exact_w}}

stommel_gyre:
  kinds: [steady, 2d, layer]
  problem:
    domain: {x: [0, 1], y: [0, 1]}
    constants: {eps: 0.01}
    equation: eps*laplace(u) + u_x = -sin(pi*y)
    boundary: u = 0
  definitions:
    west: -(1 + sqrt(1 + 4*pi^2*eps^2))/(2*eps)
    east: -pi^2/west
  exact: (1 - exp(east*(x - 1)) - (1 - exp(-east))*exp(west*x))*sin(pi*y)/(eps*pi^2)
  candidates:
    matched: (1 - x - exp(-x/eps))*sin(pi*y)
    no_current: (1 - exp(east*(x - 1)))*sin(pi*y)/(eps*pi^2)

solovev_tokamak:
  kinds: [steady, 2d]
  problem:
    domain: {x: [0.6, 1.4], y: [-0.6, 0.6]}
    equation: u_xx - u_x/x + u_yy = 1.4*x^2
    boundary: u = 0.2*x^2*y^2 + (x^2 - 1)^2/8
  exact: 0.2*x^2*y^2 + (x^2 - 1)^2/8
  candidates:
    large_aspect: 0.2*y^2 + (x - 1)^2/2
    bulge: exact_u + 3e-9*(x - 0.6)*(1.4 - x)*cos(pi*y/1.2)

swimming_sheet:
  kinds: [steady, 2d, fourth order]
  problem:
    domain: {x: [0, 2*pi], y: [0, 3]}
    equation: laplace(laplace(u)) = 0
    boundary: periodic in x; u = sin(x) at y = 0; u = 0 at y = 3; u_y = 0 at y = 0, 3
  definitions:
    s: 3 - y
    shape(z): (sinh(3) + 3*cosh(3))*(sinh(z) - z*cosh(z)) + 3*sinh(3)*z*sinh(z)
  exact: shape(s)/shape(3)*sin(x)
  candidates:
    unbounded: (1 + y)*exp(-y)*sin(x)
    harmonic: exact_u + 1e-5*y^2*s^2*sin(2*x)

sheared_dye:
  kinds: [parabolic, 2d]
  problem:
    domain: {x: [0, 2*pi], y: [-1, 1], t: [0, 4]}
    constants: {D: 0.04}
    equation: c_t + y*c_x = D*laplace(c)
    initial: c = cos(x)
    boundary: periodic in x; c = exp(-D*(t + t^3/3))*cos(x - y*t) at y = -1, 1
  exact: exp(-D*(t + t^3/3))*cos(x - y*t)
  candidates:
    no_enhancement: exp(-D*t)*cos(x - y*t)
    lag: exp(-D*(t + t^3/3))*cos(x - y*t + 1e-5*t*(1 - y^2))

kelvin_wave:
  kinds: [wave, 2d, system]
  problem:
    domain: {x: [0, 2*pi], y: [0, 2], t: [0, 6]}
    equation: h_t + u_x + v_y = 0; u_t - v + h_x = 0; v_t + u + h_y = 0
    initial: h = exp(-y)*cos(x); u = exp(-y)*cos(x); v = 0
    boundary: periodic in x; v = 0 at y = 0, 2
  definitions:
    wave(k, c): exp(-k*y)*cos(x - c*t)
  exact: {h: "wave(1, 1)", u: "wave(1, 1)", v: 0}
  candidates:
    speed: {form: {h: "wave(1, 1.0001)", u: "wave(1, 1.0001)", v: 0}}
    radius: {form: {h: "wave(1.05, 1)", u: "wave(1.05, 1)", v: 0}}

groundwater_mound:
  kinds: [parabolic, 2d, nonlinear]
  problem:
    domain: {x: [-1, 1.5], y: [-1, 1], t: [0, 3]}
    equation: h_t = div(h*grad(h))
    initial: h = 1 - (x^2 + y^2)/8
    boundary: h = 1/sqrt(1 + t) - (x^2 + y^2)/(8*(1 + t))
  exact: 1/sqrt(1 + t) - (x^2 + y^2)/(8*(1 + t))
  candidates:
    gaussian: exp(-(x^2 + y^2)/(7.3*sqrt(1 + t)))/sqrt(1 + t)
    bulge: exact_h + 1e-7*t*(x + 1)*(1.5 - x)*(1 - y^2)

slanted_shock:
  kinds: [shock, 2d, nonlinear]
  problem:
    domain: {x: [0, 2], y: [0, 1], t: [0, 0.6]}
    equation: u_t + diff(u^2/2, x) + diff(u^2/2, y) = 0
    initial: u = where(x + y/2 < 0.7, 1.5, 0.5)
    boundary: u = 1.5 at x = 0; u = where(x < 0.7 + 1.5*t, 1.5, 0.5) at y = 0
  exact: where(x + y/2 < 0.7 + 1.5*t, 1.5, 0.5)
  breaks: {x: [0.7 + 1.5*t - y/2]}
  candidates:
    rounded: 1 - 0.5*tanh((x + y/2 - 0.7 - 1.5*t)/0.04)

welding_torch:
  kinds: [steady, 3d]
  problem:
    domain: {x: [-1.5, 1], y: [0, 1], z: [0.4, 1.4]}
    fields: [T]
    definitions:
      R: sqrt(x^2 + y^2 + z^2)
    equation: laplace(T) + 3*T_x = 0
    boundary: T = exp(-1.5*(R + x))/R
  exact: exp(-1.5*(R + x))/R
  candidates:
    speed: exp(-1.52*(R + x))/R
    bulge: exact_T + 1e-5*sin(pi*(x + 1.5)/2.5)*sin(pi*y)*sin(pi*(z - 0.4))
