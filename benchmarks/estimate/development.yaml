# The cases on which the estimate was developed. All are model-written. cases.py describes the format.

# Without time

bratu:
  kinds: [steady, nonlinear]
  problem:
    domain: {x: [0, 1]}
    constants: {lam: 8/cosh(1)^2}  # 4% below the fold.
    equation: u_xx + lam*exp(u) = 0
    boundary: u = 0
  exact: -2*log(cosh(2*x - 1)/cosh(1))
  candidates:
    amplitude: 1.002*exact_u
    wiggle: exact_u + 1e-8*sin(90*pi*x)

outflow_layer:
  kinds: [steady, layer]
  problem:
    domain: {x: [0, 1]}
    constants: {eps: 1e-5}
    equation: u_x - eps*u_xx = 1
    boundary: u = 0
  exact: x - exp((x - 1)/eps)
  candidates:
    wide: x - exp((x - 1)/(1.1*eps))
    slope: 1.00002*exact_u

liouville:
  kinds: [steady, nonlinear, 2d]
  problem:
    domain: {x: [-1, 1], y: [0, 1]}
    equation: laplace(u) = exp(u)
    boundary: u = log(32/(4 - x^2 - y^2)^2)
  exact: log(32/(4 - x^2 - y^2)^2)
  candidates:
    bump: exact_u + 1e-3*exp(-((x - 0.3)^2 + (y - 0.6)^2)/0.05^2)
    offset: exact_u + 1e-5*(1 + x*y)

potential_in_a_cube:
  kinds: [steady, 3d]
  problem:
    domain: {x: [0, 1], y: [0, 1], z: [0, 1]}
    equation: laplace(u) = 0
    boundary: u = z*sin(pi*x)*sin(pi*y)
  definitions:
    mode(k): sin(pi*x)*sin(pi*y)*sinh(k*z)/sinh(k)
  exact: mode(sqrt(2)*pi)
  candidates:
    rate: mode(4.4)

steel_plate:
  kinds: [steady, 2d, fourth order, units]
  problem:
    domain: {x: [0, 2], y: [0, 1]}
    constants: {D: 1.9e4, q: 5e3}
    equation: D*laplace(laplace(u)) = q*sin(pi*x/2)*sin(pi*y)
    boundary: u = 0; u_xx = 0 at x = 0, 2; u_yy = 0 at y = 0, 1
  definitions: {peak: q/(D*(1.25*pi^2)^2)}
  exact: peak*sin(pi*x/2)*sin(pi*y)
  candidates:
    polynomial: peak*3.2*(y - 2*y^3 + y^4)*sin(pi*x/2)

heat_exchanger:
  kinds: [steady, system, first order]
  problem:
    domain: {x: [0, 1]}
    fields: [a, b]
    equation: a_x = -2*(a - b); b_x = -(a - b)
    boundary: a(0) = 360; b(1) = 290
  definitions:
    gap: 70/(2 - exp(-1))
    hot(k): 360 - 2*gap*(1 - exp(-k*x))
  exact: {a: hot(1), b: hot(1) - gap*exp(-x)}
  candidates:
    rate: {form: {a: hot(1.01), b: hot(1.01) - gap*exp(-1.01*x)}}

riccati:
  kinds: [steady, nonlinear, first order, growth]
  problem:
    domain: {x: [0, 1.5]}
    equation: u_x = 1 + u^2
    boundary: u(0) = 0
  exact: tan(x)
  candidates:
    pade: x*(105 - 10*x^2)/(105 - 45*x^2 + x^4)

lane_emden:
  kinds: [steady, nonlinear, radial]
  problem:
    domain: {r: [0, 6]}
    radial: 3
    equation: laplace(u) + u^5 = 0
    boundary: u(0) = 1; u_r(0) = 0
  exact: 1/sqrt(1 + r^2/3)
  candidates:
    power: (1 + r^2/3.003)^(-0.5005)

homoclinic:
  kinds: [steady, nonlinear, one end, growth]
  problem:
    domain: {x: [0, 6]}
    equation: u_xx = u - 2*u^3
    boundary: u(0) = 1; u_x(0) = 0
  exact: sech(x)
  candidates:
    drift: sech(x) + 1e-7*x^2*cosh(x)/36

three_points:
  kinds: [steady, interior condition]
  problem:
    domain: {x: [0, 1]}
    equation: u_xxx + 4*u_x = 0
    boundary: u(0) = 1; u(0.37) = 1 + sin(0.74); u(1) = 1 + sin(2)
  exact: 1 + sin(2*x)
  candidates:
    misses_the_middle: exact_u + 1e-3*(cos(2*x - 1) - cos(1))

helmholtz:
  kinds: [steady, complex, fast phase, robin]
  problem:
    domain: {x: [0, 1]}
    fields: [p]
    complex: [p]
    constants: {k: 150}
    equation: p_xx + k^2*p = 0
    boundary: p(0) = 1; p_x(1) = i*k*p(1)
  exact: exp(i*k*x)
  candidates:
    wavenumber: exp(150.002*i*x)

kirchhoff:
  kinds: [steady, nonlinear, nonlocal]
  problem:
    domain: {x: [0, 1]}
    equation: -(1 + integral(u_x^2))*u_xx = (1 + pi^2/2)*pi^2*sin(pi*x)
    boundary: u = 0
  exact: sin(pi*x)
  candidates:
    amplitude: 1.0003*sin(pi*x)

# Unknown constants

oscillator_ground_state:
  kinds: [steady, unknowns, interior condition]
  problem:
    domain: {x: [-8, 8]}
    unknowns: {E: 1.3}
    equation: -u_xx + x^2*u = E*u
    boundary: u(-8) = 0; u(8) = 0; u(0) = 1
  unknowns: {E: 1}
  exact: exp(-x^2/2)
  candidates:
    width: {form: exp(-0.505*x^2), unknowns: {E: 1.00005}}
    eigenvalue: {form: exp(-x^2/2)*(1 + 1e-5*x^4), unknowns: {E: 1.001}}

cooling_fin:
  kinds: [steady, unknowns, observations]
  problem:
    domain: {x: [0, 1]}
    unknowns: {m: 1}
    equation: u_xx = m^2*u
    boundary: u(0) = 1; u_x(1) = 0
  unknowns: {m: 2.5}
  observed: {count: 40, noise: 1e-4, seed: 1}
  exact: cosh(m*(1 - x))/cosh(m)
  candidates:
    wrong_constant: {form: cosh(m*(1 - x))/cosh(m), unknowns: {m: 2.55}}

decaying_tracer:
  kinds: [unknowns, observations]
  problem:
    domain: {x: [0, 1], t: [0, 1]}
    unknowns: {D: 0.1, k: 1}
    equation: u_t = D*u_xx - k*u
    initial: u = sin(pi*x) + sin(3*pi*x)/2
    boundary: u = 0
  unknowns: {D: 0.03, k: 0.5}
  observed: {count: 60, seed: 2}
  definitions:
    mode(n): exp(-(k + D*(n*pi)^2)*t)*sin(n*pi*x)
  exact: mode(1) + mode(3)/2
  candidates:
    wrong_constants: {form: mode(1) + mode(3)/2, unknowns: {D: 0.0303, k: 0.497}}
    bump: exact_u + 1e-4*t*exp(-((x - 0.4)/0.08)^2)

# Smooth evolutions

dopant:
  kinds: [units]
  problem:
    domain: {x: [0, 3e-6], t: [0, 3600]}
    constants: {D: 1e-17, s: 1e-14}
    fields: [c]
    equation: c_t = D*c_xx
    initial: c = 1e24*exp(-x^2/(4*s))
    boundary: c_x(0, t) = 0; c(3e-6, t) = 0
  definitions:
    spread(d): 1e24*sqrt(s/(s + d*t))*exp(-x^2/(4*(s + d*t)))
  exact: spread(D)
  candidates:
    rate: spread(1.003*D)

ground_temperature:
  kinds: [units, long]
  problem:
    domain: {x: [0, 15], t: [0, 20*year]}
    constants: {year: 3.156e7, a: 5e-7, w: 2*pi/year, d: sqrt(2*a/w)}
    fields: [T]
    definitions:
      wave(s): 283 + 12*exp(-x/d)*cos(w*s - x/d)
    equation: T_t = a*T_xx
    initial: T = wave(0)
    boundary: T = wave(t)
  exact: wave(t)
  candidates:
    lag: 283 + 12*exp(-x/d)*cos(w*t - 1.02*x/d)
    drift: wave(t) + 1e-3*t/(20*year)*sin(pi*x/15)

fast_relaxation:
  kinds: [stiff]
  problem:
    domain: {x: [0, pi], t: [0, 10]}
    constants: {k: 1e6}
    equation: u_t = u_xx - k*u + ((k + 1)*cos(t) - sin(t))*sin(x)
    initial: u = 0
    boundary: u = 0
  exact: (cos(t) - exp(-(k + 1)*t))*sin(x)
  candidates:
    no_transient: cos(t)*sin(x)
    lag: (cos(t - 1e-6) - exp(-(k + 1)*t))*sin(x)

hidden_instability:
  kinds: [growth]
  problem:
    domain: {x: [0, pi], t: [0, 4]}
    equation: u_t = u_xx + 4*u
    initial: u = sin(2*x) + 1e-6*sin(x)
    boundary: u = 0
  exact: sin(2*x) + 1e-6*exp(3*t)*sin(x)
  candidates:
    stays: sin(2*x)

blow_up:
  kinds: [growth, nonlinear]
  problem:
    domain: {x: [0, pi], t: [0, 0.99]}
    singular_time: 1
    equation: u_t = u_xx + u^2
    initial: u = 1
    boundary: neumann
  exact: 1/(1 - t)
  candidates:
    late: 1/(1.00001 - t + 1e-5*t*cos(x))

coherent_state:
  kinds: [complex, fast phase]
  problem:
    domain: {x: [-10, 10], t: [0, 6]}
    fields: [psi]
    complex: [psi]
    equation: i*psi_t = -psi_xx/2 + (x^2/2 + 100)*psi
    initial: psi = exp(-(x - 2)^2/2)
    boundary: psi = 0
  definitions:
    packet(s): exp(-(x - 2*cos(s))^2/2 - i*(100.5*t + 2*x*sin(s) - sin(2*s)))
  exact: packet(t)
  candidates:
    period: packet(1.0005*t)
    phase: packet(t)*exp(0.13*i*t)
    ripple: packet(t)*(1 + 1e-5*sin(40*t)*x)

viscous_front:
  kinds: [layer, nonlinear]
  problem:
    domain: {x: [0, 1], t: [0, 1]}
    constants: {nu: 5e-5}
    equation: u_t + u*u_x = nu*u_xx
    initial: u = 0.5 - 0.5*tanh((x - 0.2)/(4*nu))
    boundary: u(0, t) = 1; u(1, t) = 0
  breaks: {x: [0.2 + t/2]}
  exact: 0.5 - 0.5*tanh((x - 0.2 - t/2)/(4*nu))
  candidates:
    speed: 0.5 - 0.5*tanh((x - 0.2 - 0.50001*t)/(4*nu))
    width: 0.5 - 0.5*tanh((x - 0.2 - t/2)/(4.4*nu))

nagumo_front:
  kinds: [layer, stiff, nonlinear]
  problem:
    domain: {x: [0, 1], t: [0, 1]}
    constants: {eps: 1e-3}
    equation: u_t = eps*u_xx + u*(1 - u)*(u - 0.25)/eps
    initial: u = sigmoid((0.3 - x)/(sqrt(2)*eps))
    boundary: neumann
  breaks: {x: [0.3 + sqrt(2)*t/4]}
  exact: sigmoid((0.3 + sqrt(2)*t/4 - x)/(sqrt(2)*eps))
  candidates:
    speed: sigmoid((0.3 + 0.3535*t - x)/(sqrt(2)*eps))

breather:
  kinds: [second order in time, nonlinear, long]
  problem:
    domain: {x: [-40, 40], t: [0, 30]}
    equation: u_tt = u_xx - sin(u)
    initial: u = 0; u_t = 3.2*sech(0.8*x)
    boundary: u = 0
  definitions:
    breather(w): 4*atan(sqrt(1 - w^2)/w*sin(w*t)*sech(sqrt(1 - w^2)*x))
  exact: breather(0.6)
  candidates:
    frequency: breather(0.6001)

absorbed_pulse:
  kinds: [second order in time, condition on u_t]
  problem:
    domain: {x: [0, 1], t: [0, 1]}
    definitions:
      pulse(s): exp(-200*(s - 0.5)^2)
    equation: u_tt = u_xx
    initial: u = pulse(x); u_t = 400*(x - 0.5)*pulse(x)
    boundary: u(0, t) = 0; u_t + u_x = 0 at x = 1
  exact: pulse(x - t)
  candidates:
    echo: pulse(x - t) + 0.01*pulse(2 - x - t)

stirred_bath:
  kinds: [condition on u_t]
  problem:
    domain: {x: [0, 1], t: [0, 2]}
    equation: u_t = u_xx
    initial: u = sin(x)
    boundary: u(0, t) = 0; u_t + tan(1)*u_x = 0 at x = 1
  exact: exp(-t)*sin(x)
  candidates:
    mode: exp(-1.001^2*t)*sin(1.001*x)

radiating_slab:
  kinds: [robin, nonlinear]
  problem:
    domain: {x: [0, 1], t: [0, 3]}
    equation: u_t = u_xx
    initial: u = 1 + cos(x)
    boundary:
      - u_x - 2*u = -2 - 2*exp(-t) at x = 0
      - u_x + u^4 = (1 + exp(-t)*cos(1))^4 - exp(-t)*sin(1) at x = 1
  exact: 1 + exp(-t)*cos(x)
  candidates:
    offset: exact_u + 2e-4*(x^2 + 2*t)
    tiny: exact_u + 3e-9*sin(2*t)*cos(3*x)

ring:
  kinds: [periodic]
  problem:
    domain: {x: [0, 2*pi], t: [0, 5]}
    equation: u_t + u_x = 0.05*u_xx
    initial: u = sin(x)
    boundary: periodic
  exact: exp(-0.05*t)*sin(x - t)
  candidates:
    wavenumber: exp(-0.05*1.002^2*t)*sin(1.002*(x - t))
    ramp: exact_u + 1e-5*t*(x - pi)

benjamin_ono:
  kinds: [nonlocal, nonlinear, periodic]
  problem:
    domain: {x: [0, 2*pi], t: [0, 3]}
    equation: u_t + 2*u*u_x = hilbert(u_xx)
    initial: u = sinh(1)/(cosh(1) - cos(x))
    boundary: periodic
  definitions:
    phase: x - t/tanh(1)
    harmonic(n): 2*exp(-n)*cos(n*phase)
  exact: sinh(1)/(cosh(1) - cos(phase))
  candidates:
    truncated: 1 + sum(harmonic, 1, 9)

accumulation:
  kinds: [nonlocal, nonlinear]
  problem:
    domain: {x: [0, pi], t: [0, 2]}
    equation: u_t = u_xx + 3*u*mass(u) - 1.5*exp(-2*t)*sin(2*x)
    initial: u = cos(x)
    boundary: neumann
  exact: exp(-t)*cos(x)
  candidates:
    rate: exp(-1.01*t)*cos(x) + 1e-3*t

drifting_plume:
  kinds: [2d]
  problem:
    domain: {x: [-2, 2], y: [-2, 2], t: [0, 1.5]}
    equation: u_t - y*u_x + x*u_y = 0.005*laplace(u)
    initial: u = exp(-((x - 0.6)^2 + y^2)/0.04)
    boundary: u = 0
  definitions:
    plume(s): exp(-((x - 0.6*cos(s))^2 + (y - 0.6*sin(s))^2)/(0.04 + 0.02*t))/(1 + t/2)
  exact: plume(t)
  candidates:
    angle: plume(1.002*t)

membrane:
  kinds: [2d, second order in time]
  problem:
    domain: {x: [0, 1], y: [0, 1], t: [0, 2]}
    equation: u_tt = laplace(u)
    initial: u = sin(pi*x)*sin(2*pi*y); u_t = 0
    boundary: u = 0
  exact: cos(sqrt(5)*pi*t)*sin(pi*x)*sin(2*pi*y)
  candidates:
    frequency: cos(7.025*t)*sin(pi*x)*sin(2*pi*y)

# Fronts, interfaces and kinks

barenblatt:
  kinds: [degenerate, kink, nonlinear]
  problem:
    domain: {x: [-4, 4], t: [0, 3]}
    equation: u_t = diff(u^2, x, 2)
    initial: u = max(4 - x^2, 0)/12
    boundary: u = 0
  definitions:
    mound(p): max(4 - x^2/(1 + t)^(2*p), 0)/(12*(1 + t)^p)
  breaks: {x: [2*(1 + t)^(1/3), -2*(1 + t)^(1/3)]}
  exact: mound(1/3)
  candidates:
    exponent: {form: mound(0.33), breaks: {x: [2*(1 + t)^0.33, -2*(1 + t)^0.33]}}

insulated_pipe:
  kinds: [steady, interface, radial, robin, units]
  problem:
    domain: {r: [0.05, 0.1]}
    radial: 2
    fields: [T]
    definitions:
      k: where(r < 0.058, 45, 0.04)
    equation: div(k*grad(T)) = 0
    boundary: T(0.05) = 450; -0.04*T_r(0.1) = 10*(T(0.1) - 290)
  definitions:
    resistance(s, steel): where(s < 0.058, log(s/0.05)/steel, log(1.16)/steel + log(s/0.058)/0.04)
    profile(steel): 450 - 160*resistance(r, steel)/(resistance(0.1, steel) + 1)
  breaks: {r: [0.058]}
  exact: profile(45)
  candidates:
    flux_jump: profile(4.5)

stepped_beam:
  kinds: [steady, interface, fourth order, units]
  problem:
    domain: {x: [0, 2]}
    definitions:
      EI: where(x < 1, 8e5, 5e5)
    equation: diff(EI*u_xx, x, 2) = 0
    boundary: u(0) = 0; u_x(0) = 0; u_xx(2) = 0; 5e5*u_xxx(2) = -1000
  definitions:
    bend: 1000*(x^2 - x^3/6)
    beam(root): where(x < 1, bend/root, bend/5e5 + (1/root - 1/5e5)*1000*(5/6 + 1.5*(x - 1)))
  breaks: {x: [1]}
  exact: beam(8e5)
  candidates:
    moment_jump: beam(7.5e5)
    hinge: exact_u + 1e-6*max(x - 1, 0)

two_rods:
  kinds: [interface]
  problem:
    domain: {x: [-1, 1], t: [0, 1]}
    definitions:
      k: where(x < 0, 1, 4)
      shape: where(x < 0, cos(x) + 2*sin(x), cos(x/2) + sin(x/2))
    equation: u_t = div(k*grad(u))
    initial: u = shape
    boundary: u(-1, t) = exp(-t)*(cos(1) - 2*sin(1)); u(1, t) = exp(-t)*(cos(0.5) + sin(0.5))
  breaks: {x: [0]}
  exact: exp(-t)*shape
  candidates:
    flux_jump: exact_u + 0.01*t*(1 - abs(x))
    smooth_error: exact_u + 1e-5*t*(1 - x^2)*(1 + x)

inclusion:
  kinds: [steady, interface, 2d]
  problem:
    domain: {x: [-1, 1], y: [-1, 1]}
    definitions:
      k: where(x^2 + y^2 < 0.25, 10, 1)
    equation: div(k*grad(u)) = 0
    boundary: u = x*(1 - 9/44/(x^2 + y^2))
  definitions:
    dipole(c): x*(1 - (c - 1)/(c + 1)*0.25/max(x^2 + y^2, 0.25))
  breaks: {x: ["sqrt(max(0.25 - y^2, 0))", "-sqrt(max(0.25 - y^2, 0))"], y: [-0.5, 0.5]}
  exact: dipole(10)
  candidates:
    contrast: dipole(8)

screened_rod:
  kinds: [steady, kink]
  problem:
    domain: {x: [-1, 1]}
    equation: u_xx = u
    boundary: u = cosh(1)
  definitions:
    green(d): cosh(2 - d) - cosh(x + 0.2)
  breaks: {x: [0.2]}
  exact: cosh(x)
  candidates:
    kinked: cosh(x) + 0.01*green(abs(x - 0.2))
    rounded: cosh(x) + 0.01*green(sqrt((x - 0.2)^2 + 1e-18))

warm_rod:
  kinds: [kink]
  problem:
    domain: {x: [-1, 1], t: [0, 1]}
    equation: u_t = u_xx
    initial: u = cos(pi*x/2)
    boundary: u = 0
  breaks: {x: [t/2]}
  exact: exp(-pi^2*t/4)*cos(pi*x/2)
  candidates:
    moving_kink: exact_u + 0.003*t*(1 - x^2)*abs(x - t/2)
    moving_rounded: exact_u + 0.003*t*(1 - x^2)*sqrt((x - t/2)^2 + 1e-18)

plucked_string:
  kinds: [kink, second order in time]
  problem:
    domain: {x: [0, 1], t: [0, 0.9]}
    equation: u_tt = u_xx
    initial: u = min(x/0.3, (1 - x)/0.7); u_t = 0
    boundary: u = 0
  definitions:
    extended(s): max(max(min(s/0.3, (1 - s)/0.7), (-1 - s)/0.7), (s - 2)/0.3)
    harmonic(n): 2*sin(0.3*n*pi)/(0.21*(n*pi)^2)*sin(n*pi*x)*cos(n*pi*t)
  breaks: {x: [abs(0.3 - t), 1 - abs(0.7 - t)]}
  exact: (extended(x - t) + extended(x + t))/2
  candidates:
    truncated: sum(harmonic, 1, 15)
    speed: (extended(x - 1.002*t) + extended(x + 1.002*t))/2

# Conservation laws

sawtooth:
  kinds: [shock, nonlinear]
  problem:
    domain: {x: [0, 2], t: [0, 2]}
    equation: u_t + diff(u^2/2, x) = 0
    initial: u = where(x < 1, x, 0)
    boundary: u(0, t) = 0
  breaks: {x: [sqrt(1 + t)]}
  exact: where(x < sqrt(1 + t), x/(1 + t), 0)
  candidates:
    speed: {form: "where(x < (1 + t)^0.499, x/(1 + t), 0)", breaks: {x: [(1 + t)^0.499]}}
    smoothed: x/(1 + t)*sigmoid((sqrt(1 + t) - x)/1e-4)

rarefaction:
  kinds: [shock, kink, nonlinear]
  problem:
    domain: {x: [-0.5, 1.5], t: [0, 1]}
    equation: u_t + diff(u^2/2, x) = 0
    initial: u = where(x < 0, 0.25, 1)
    boundary: u(-0.5, t) = 0.25
  breaks: {x: [t/4, t]}
  exact: where(x < t/4, 0.25, where(x < t, x/t, 1))
  candidates:
    expansion_shock: {form: "where(x < 0.625*t, 0.25, 1)", breaks: {x: [0.625*t]}}
    early_fan: {form: "max(0.25, min(1, x/(t + 0.005)))", breaks: {x: [(t + 0.005)/4, t + 0.005]}}

traffic_jam:
  kinds: [shock, nonlinear, units]
  problem:
    domain: {x: [0, 1000], t: [0, 50]}
    fields: [rho]
    equation: rho_t + diff(30*rho*(1 - rho/0.15), x) = 0
    initial: rho = where(x < 200, 0.02, 0.06)
    boundary: rho(0, t) = 0.02
  breaks: {x: [200 + 14*t]}
  exact: where(x < 200 + 14*t, 0.02, 0.06)
  candidates:
    speed: {form: "where(x < 200 + 14.2*t, 0.02, 0.06)", breaks: {x: [200 + 14.2*t]}}

advected_step:
  kinds: [shock]
  problem:
    domain: {x: [0, 2], t: [0, 1]}
    equation: u_t + 1.3*u_x = 0
    initial: u = where(x < 0.4, 2, 1)
    boundary: u(0, t) = 2
  breaks: {x: [0.4 + 1.3*t]}
  exact: where(x < 0.4 + 1.3*t, 2, 1)
  candidates:
    smeared: 1.5 - 0.5*erf((x - 0.4 - 1.3*t)/sqrt(1e-6 + 1e-4*t))
    decays: where(x < 0.4 + 1.3*t, 2, exp(-1e-3*t))

bore:
  kinds: [shock, system, nonlinear]
  problem:
    domain: {x: [0, 10], t: [0, 1]}
    constants: {g: 9.81, s: sqrt(3*g)}
    equation: h_t + q_x = 0; q_t + diff(q^2/h + g*h^2/2, x) = 0
    initial: h = where(x < 2, 2, 1); q = where(x < 2, s, 0)
    boundary: q(0, t) = s; q(10, t) = 0
  breaks: {x: [2 + s*t]}
  exact: {h: "where(x < 2 + s*t, 2, 1)", q: "where(x < 2 + s*t, s, 0)"}
  candidates:
    speed:
      form: {h: "where(x < 2 + 5.42*t, 2, 1)", q: "where(x < 2 + 5.42*t, s, 0)"}
      breaks: {x: [2 + 5.42*t]}
