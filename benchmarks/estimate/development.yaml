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

# Written to find faults: unusual statements, narrow features, singular candidates and extreme units.

pure_neumann:
  kinds: [steady]
  problem:
    domain:
      x: [0, 1]
    equation: -u_xx = pi^2*cos(pi*x)
    boundary: u_x(0) = 0; u(0.5) = 0
  exact: cos(pi*x)
  candidates: {shift: exact_u + 1e-4, amp: 1.001*exact_u}

neumann_free:
  kinds: [steady]
  problem:
    domain:
      x: [0, 1]
    equation: -u_xx = pi^2*cos(pi*x)
    boundary: neumann
  exact: cos(pi*x)
  candidates: {amp: 1.001*exact_u}

neumann_integral:
  kinds: [steady]
  problem:
    domain:
      x: [0, 1]
    equation: -u_xx + integral(u) = pi^2*cos(pi*x)
    boundary: neumann
  exact: cos(pi*x)
  candidates: {shift: exact_u + 1e-4}

periodic_hilbert:
  kinds: [steady]
  problem:
    domain:
      x: [0, 2*pi]
    equation: hilbert(u_x) + u + u^2 = 1 + 0.9*cos(2*x) + (1 + 0.3*cos(2*x))^2
    boundary: periodic
  exact: 1 + 0.3*cos(2*x)
  candidates: {high: exact_u + 1e-6*sin(37*x), aperiodic: exact_u + 1e-4*x, big: exact_u + 0.4*cos(x)}

periodic_third:
  kinds: [steady]
  problem:
    domain:
      x: [1e6, 1e6 + 2*pi]
    equation: u_xxx + 2*u = 2*sin(x) - cos(x)
    boundary: periodic
  exact: sin(x)
  candidates: {phase: sin(x + 1e-5), wavenumber: sin(x + 1e-4*(x - 1e6))}

weak_reaction:
  kinds: [steady]
  problem:
    domain:
      x: [0, 1]
    equation: -u_xx + 1e-8*u = (pi^2 + 1e-8)*cos(pi*x)
    boundary: neumann
  exact: cos(pi*x)
  candidates: {shift: exact_u + 1e-2}

near_resonance:
  kinds: [steady]
  problem:
    domain:
      x: [0, pi]
    constants: {k: 25.00001}
    equation: u_xx + k*u = (k - 1)*sin(x)
    boundary: u = 0
  exact: sin(x)
  candidates: {mode: exact_u + 1e-2*sin(5*x)}

bratu_branch:
  kinds: [steady]
  problem:
    domain:
      x: [0, 1]
    constants: {lam: 8/cosh(1)^2}
    equation: u_xx + lam*exp(u) = 0
    boundary: u = 0
  exact: -2*log(cosh(2*x - 1)/cosh(1))
  candidates: {tiny: (1 + 1e-11)*exact_u, low: 0.5*exact_u}

debye_nm:
  kinds: [steady]
  problem:
    domain:
      x: [0, 4e-8]
    constants: {l: 1e-9, V: 0.025}
    equation: u_xx = V/l^2*sinh(u/V)
    boundary: u(0) = 8*V; u_x(4e-8) = 0
  exact: 4*V*atanh(tanh(2)*exp(-x/l))
  candidates: {length: 4*V*atanh(tanh(2)*exp(-1.001*x/l)), linear: 8*V*exp(-x/l)}

sqrt_singular:
  kinds: [steady]
  problem:
    domain:
      x: [0, 1]
    equation: -u_xx = 0.25*x^(-1.5)
    boundary: u(0) = 0; u(1) = 1
  exact: sqrt(x)
  candidates: {power: x^0.501, smooth: exact_u + 1e-5*x*(1 - x), regular: (sqrt(x + 1e-6) - 1e-3)/(sqrt(1 + 1e-6)
      - 1e-3)}

legendre:
  kinds: [steady]
  problem:
    domain:
      x: [-1, 1]
    equation: -diff((1 - x^2)*u_x, x) + u = 3.5*(3*x^2 - 1)
    boundary: u(-1) = 1; u(1) = 1
  exact: (3*x^2 - 1)/2
  candidates: {inner: exact_u + 1e-4*(1 - x^2), offset: exact_u + 1e-4}

dead_core:
  kinds: [steady]
  problem:
    domain:
      x: [0, 1]
    equation: u_xx = 48*sqrt(max(u, 0))
    boundary: u(0) = 0; u(1) = 1
  exact: 16*max(x - 0.5, 0)^4
  breaks:
    x: [0.5]
  candidates: {edge: '(max(x - 0.49, 0)/0.51)^4', poly: x^8, negative: exact_u - 1e-3*sin(pi*x)}

p_laplace:
  kinds: [steady]
  problem:
    domain:
      x: [-1, 1]
    equation: -diff(abs(u_x)*u_x, x) = 1
    boundary: u = 0
  exact: 2/3*(1 - abs(x)^1.5)
  breaks:
    x: [0]
  candidates: {amp: 1.001*exact_u, parabola: 0.64*(1 - x^2)}

turning_point:
  kinds: [steady]
  problem:
    domain:
      x: [-1, 1]
    equation: 1e-8*u_xx + 2*(x - 0.123)*u_x = 0
    boundary: u(-1) = -1; u(1) = 1
  exact: erf((x - 0.123)/1e-4)
  breaks:
    x: [0.123]
  candidates: {shift: erf((x - 0.12301)/1e-4), width: erf((x - 0.123)/1.2e-4)}

burgers_supersensitive:
  kinds: [steady]
  problem:
    domain:
      x: [-1, 1]
    equation: u*u_x = 0.025*u_xx
    boundary: u(-1) = tanh(20); u(1) = -tanh(20)
  exact: -tanh(20*x)
  candidates: {shift: -tanh(20*(x - 0.05))}

narrow_source:
  kinds: [steady]
  problem:
    domain:
      x: [0, 1]
    constants: {w: 1e-5, a: 0.3137}
    equation: -u_xx = 1 + 0.01*sech((x - a)/w)^2/w
    boundary: u = 0
  definitions: {soft(s): w*(abs(s)/w + log(1 + exp(-2*abs(s)/w)))}
  exact: x*(1 - x)/2 - 0.01*(soft(x - a) - a*(1 - x) - (1 - a)*x)
  breaks:
    x: [a]
  candidates: {ignores: x*(1 - x)/2}

spike:
  kinds: [steady]
  problem:
    domain:
      x: [0, 1]
    equation: u_xx = u
    boundary: u(0) = 1; u(1) = e
  exact: exp(x)
  breaks:
    x: [0.61803]
  candidates: {gauss: exact_u + exp(-((x - 0.61803)/1e-6)^2), step: exact_u + 1e-3*(tanh((x - 0.61803)/1e-8) + 1
      - 2*x), jump: exact_u + 1e-3*(heaviside(x - 0.61803) - x)}

hydrogen:
  kinds: [steady]
  problem:
    domain:
      r: [0, 30]
    radial: 3
    unknowns: {E: -0.4}
    equation: -laplace(u)/2 - u/r = E*u
    boundary: u(0) = 1; u(30) = 0
  unknowns: {E: -0.5}
  exact: exp(-r)
  candidates:
    rate:
      form: exp(-1.001*r)
      unknowns: {E: -0.4999995}
    gauss:
      form: exp(-r)*(1 + 1e-3*r^2)
      unknowns: {E: -0.5}

radial_biharmonic:
  kinds: [steady]
  problem:
    domain:
      r: [0, 1]
    radial: 2
    equation: laplace(laplace(u)) = 64
    boundary: u(1) = 0; u_r(1) = 0
  exact: (1 - r^2)^2
  candidates: {amp: 1.001*exact_u, point_load: exact_u + 1e-2*(1 - r^2 + 2*r^2*log(r + 1e-300)), cone: exact_u +
      1e-3*r*(1 - r)^2}

radial_point_source:
  kinds: [steady]
  problem:
    domain:
      r: [0, 1]
    radial: 3
    equation: -laplace(u) = 6
    boundary: u(1) = 0
  exact: 1 - r^2
  candidates: {pole: exact_u + 1e-3*(1/r - 1), soft_pole: exact_u + 1e-3*(1/sqrt(r^2 + 1e-14) - 1), cone: exact_u
      + 1e-3*(1 - r)}

radial_log:
  kinds: [steady]
  problem:
    domain:
      r: [0, 1]
    radial: 2
    weighted_norm: false
    equation: -laplace(u) = 4
    boundary: u(1) = 0
  exact: 1 - r^2
  candidates: {log: exact_u + 1e-3*log(r), soft_log: exact_u + 1e-3*log(r^2 + 1e-16), amp: 1.00001*exact_u}

blasius_like:
  kinds: [steady]
  problem:
    domain:
      x: [0, 25]
    fields: [f, T]
    equation: f_xxx + f*f_xx - f_x^2 = 0; T_xx + f*T_x - f_x*T = 0
    boundary: f(0) = 0; f_x(0) = 1; f_x(25) = exp(-25); T(0) = f_x(0); T(25) = exp(-25)
  exact: {f: 1 - exp(-x), T: exp(-x)}
  candidates:
    rate:
      form: {f: (1 - exp(-1.002*x))/1.002, T: exp(-1.002*x)}

mixed_units:
  kinds: [steady]
  problem:
    domain:
      x: [0, 1e-6]
    fields: [n, p]
    equation: n_xx = -1e12*1e24*p; p_x = 1e-6*cos(1e6*x) + 1e-18*(n - 1e12*sin(1e6*x))
    boundary: n(0) = 0; n(1e-6) = 1e12*sin(1); p(0) = 0
  exact: {n: 1e12*sin(1e6*x), p: 1e-12*sin(1e6*x)}
  candidates:
    bulge:
      form: {n: exact_n + 1e8*sin(1e6*pi*x), p: exact_p}

algebraic_field:
  kinds: [steady]
  problem:
    domain:
      x: [0, 1]
    fields: [u, v]
    equation: u_xx = v; v^3 + v = u^3 + u
    boundary: u(0) = 1; u(1) = e
  exact: exp(x)
  candidates:
    v:
      form: {u: exp(x), v: exp(x) + 1e-4*sin(9*x)}

volterra:
  kinds: [steady]
  problem:
    domain:
      x: [0, 5]
    equation: u = 1 + mass(u)
  exact: exp(x)
  candidates: {rate: exp(1.0001*x)}

unknown_in_condition:
  kinds: [steady]
  problem:
    domain:
      x: [0, 1]
    unknowns: {h: 1, q: 2}
    equation: -u_xx = q
    boundary: u(0) = 0; u_x(1) + h*u(1) = 0
  unknowns: {h: 2, q: 3}
  observed: {count: 20, seed: 1}
  exact: -q*x^2/2 + q*(1 + h/2)/(1 + h)*x
  candidates:
    h:
      form: exact_u
      unknowns: {h: 2.02}
    far:
      form: exact_u
      unknowns: {h: 4, q: 2.5}

buckling_units:
  kinds: [steady]
  problem:
    domain:
      x: [0, 1e-3]
    unknowns: {P: 3e7}
    equation: u_xxxx + P*u_xx = 0
    boundary: u = 0; u_x = 0; u(5e-4) = 2e-9
  unknowns: {P: 39478417.60435743}
  exact: 1e-9*(1 - cos(2e3*pi*x))
  candidates:
    quartic:
      form: 32e-9*(1e3*x*(1 - 1e3*x))^2
      unknowns: {P: 4.2e7}

obstacle:
  kinds: [steady]
  problem:
    domain:
      x: [0, 1]
    equation: min(2 - u_xx, u) = 0
    boundary: u(0) = 0.25; u(1) = 0
  exact: max(0.5 - x, 0)^2
  breaks:
    x: [0.5]
  candidates: {edge: '0.25*max(1 - x/0.51, 0)^2'}

kdv:
  kinds: [time]
  problem:
    domain:
      x: [-20, 20]
      t: [0, 2]
    equation: u_t + 6*u*u_x + u_xxx = 0
    initial: u = 2*sech(x + 4)^2
    boundary: periodic
  exact: 2*sech(x + 4 - 4*t)^2
  candidates: {speed: 2*sech(x + 4 - 4.001*t)^2, far: 2*sech(x + 4 - 4.5*t)^2}

airy_bounded:
  kinds: [time]
  problem:
    domain:
      x: [0, 1]
      t: [0, 1]
    equation: u_t + u_xxx = 0
    initial: u = sin(2*x)
    boundary: u(0, t) = sin(8*t); u(1, t) = sin(2 + 8*t); u_x(1, t) = 2*cos(2 + 8*t)
  exact: sin(2*x + 8*t)
  candidates: {slope: exact_u + 1e-4*t*x*(1 - x)}

beam_tip_mass:
  kinds: [time]
  problem:
    domain:
      x: [0, 1]
      t: [0, 3]
    equation: u_tt + u_xxxx = 0
    initial: u = sin(2*x); u_t = 0
    boundary: u(0, t) = 0; u_xx(0, t) = 0; u_xx(1, t) = -4*sin(2)*cos(4*t); u_tt - u_xxx = (8*cos(2) - 16*sin(2))*cos(4*t)
      at x = 1
  exact: sin(2*x)*cos(4*t)
  candidates: {freq: sin(2*x)*cos(4.001*t), tip: exact_u + 1e-5*t^2*x}

string_mass:
  kinds: [time]
  problem:
    domain:
      x: [0, 1]
      t: [0, 5]
    equation: u_tt = u_xx
    initial: u = sin(x); u_t = 0
    boundary: u(0, t) = 0; u_tt + tan(1)*u_x = 0 at x = 1
  exact: sin(x)*cos(t)
  candidates: {mode: sin(1.001*x)*cos(1.001*t), velocity: exact_u + 1e-6*sin(x)*sin(t)}

thermoelastic:
  kinds: [time]
  problem:
    domain:
      x: [0, pi]
      t: [0, 4]
    fields: [u, T]
    equation: u_tt = u_xx - T_x - exp(-t)*sin(x); T_t = T_xx - u_t - sin(t)*sin(x)
    initial: u = sin(x); u_t = 0; T = cos(x)
    boundary: u(0, t) = 0; u_x(pi, t) - T(pi, t) = exp(-t) - cos(t); T_x(0, t) = u(0, t); T_x(pi, t) = 0
  exact: {u: sin(x)*cos(t), T: exp(-t)*cos(x)}
  candidates:
    rate:
      form: {u: exact_u, T: exp(-1.001*t)*cos(x)}

zakharov_like:
  kinds: [time]
  problem:
    domain:
      x: [-20, 20]
      t: [0, 3]
    fields: [E, n]
    complex: [E]
    equation: i*E_t + E_xx = n*E; n_tt - n_xx = diff(abs(E)^2, x, 2)
    initial: E = sqrt(2)*sech(x); n = -2*sech(x)^2; n_t = 0
    boundary: dirichlet
  exact: {E: sqrt(2)*sech(x)*exp(i*t), n: -2*sech(x)^2}
  candidates:
    phase:
      form: {E: sqrt(2)*sech(x)*exp(1.001*i*t), n: exact_n}

electron_si:
  kinds: [time]
  problem:
    domain:
      x: [0, 1e-9]
      t: [0, 1e-13]
    fields: [psi]
    complex: [psi]
    constants: {hb: 1.0546e-34, m: 9.109e-31, w: hb*pi^2*1e18/(2*m)}
    equation: i*hb*psi_t = -hb^2/(2*m)*psi_xx
    initial: psi = 3e4*(sin(1e9*pi*x) + sin(2e9*pi*x))
    boundary: psi = 0
  exact: 3e4*(sin(1e9*pi*x)*exp(-i*w*t) + sin(2e9*pi*x)*exp(-4*i*w*t))
  candidates: {freq: 3e4*(sin(1e9*pi*x)*exp(-i*w*t) + sin(2e9*pi*x)*exp(-4.0001*i*w*t)), leak: exact_psi + 3*sin(7e9*pi*x)}

very_long_wave:
  kinds: [time]
  problem:
    domain:
      x: [0, 1]
      t: [0, 2000]
    equation: u_tt = u_xx
    initial: u = sin(pi*x); u_t = 0
    boundary: u = 0
  exact: sin(pi*x)*cos(pi*t)
  candidates: {amp: (1 + 1e-7*t)*exact_u}

very_long_decay:
  kinds: [time]
  problem:
    domain:
      x: [0, pi]
      t: [0, 1e9]
    equation: u_t = u_xx
    initial: u = sin(x)
    boundary: u = 0
  exact: exp(-t)*sin(x)
  candidates: {rate: exp(-1.01*t)*sin(x), floor: exact_u + 1e-8*sin(x)}

pulse_in_time:
  kinds: [time]
  problem:
    domain:
      x: [0, pi]
      t: [0, 1]
    equation: u_t = 0.1*u_xx + 0.01*sech((t - 0.437)/1e-6)^2/1e-6*exp(-0.1*t)*sin(x)
    initial: u = sin(x)
    boundary: u = 0
  exact: (1 + 0.01*(1 + tanh((t - 0.437)/1e-6)))*exp(-0.1*t)*sin(x)
  breaks:
    t: [0.437]
  candidates: {ignores: exp(-0.1*t)*sin(x), jump: (1 + 0.03*heaviside(t - 0.437))*exp(-0.1*t)*sin(x)}

corner_erfc:
  kinds: [time]
  problem:
    domain:
      x: [0, 10]
      t: [0, 1]
    equation: u_t = u_xx
    initial: u = 0
    boundary: u(0, t) = 1; u(10, t) = 0
  exact: erfc(x/(2*sqrt(t + 1e-300)))
  candidates: {rate: erfc(x/(2.01*sqrt(t + 1e-300))), late: erfc(x/(2*sqrt(t + 1e-4)))}

black_scholes:
  kinds: [time]
  problem:
    domain:
      x: [0, 400]
      t: [0, 1]
    equation: u_t = 0.02*x^2*u_xx
    initial: u = max(x - 100, 0)
    boundary: u(0, t) = 0; u(400, t) = 300
  definitions: {N(z): erfc(-z/sqrt(2))/2, C(s): x*N(log(x/100 + 1e-30)/s + s/2) - 100*N(log(x/100 + 1e-30)/s - s/2)}
  exact: C(0.2*sqrt(t + 1e-30))
  breaks:
    x: [100]
  candidates: {vol: C(0.202*sqrt(t + 1e-30)), payoff: 'max(x - 100, 0)'}

interior_time:
  kinds: [time]
  problem:
    domain:
      x: [0, 2]
      t: [0, 1]
    unknowns: {q: 1}
    equation: u_t = u_xx
    initial: u = sin(x)
    boundary: u(0, t) = 0; u(2, t) = q*exp(-t); u(1, t) = sin(1)*exp(-t)
  unknowns: {q: 0.9092974268256817}
  exact: exp(-t)*sin(x)
  candidates:
    q:
      form: exact_u + 5e-3*x*exp(-t)*(1 - exp(-20*t))
      unknowns: {q: 0.919}

thermostat:
  kinds: [time]
  problem:
    domain:
      x: [0, 2]
      t: [0, 1]
    equation: u_t + u_x = 0
    initial: u = sin(x)
    boundary: u(0, t) = -sin(t)
  observed: {count: 30, noise: 1e-2, seed: 1}
  exact: sin(x - t)
  candidates: {inflow: exact_u + 1e-5*exp(2*(t - x)), tiny: exact_u + 2e-11*t*x}

unknown_initial:
  kinds: [time]
  problem:
    domain:
      x: [0, pi]
      t: [0, 1]
    unknowns: {A: 1e-12, D: 1}
    equation: u_t = D*u_xx
    initial: u = A*sin(x)
    boundary: u = 0
  unknowns: {A: 2.0e-12, D: 0.7}
  observed: {count: 30, seed: 1}
  exact: A*exp(-D*t)*sin(x)
  candidates:
    both:
      form: exact_u
      unknowns: {A: 2.01e-12, D: 0.69}

keller_mass:
  kinds: [time]
  problem:
    domain:
      r: [0, 8]
      t: [0, 1]
    radial: 2
    definitions: {w: exp(-r^2/(1 + t))/(1 + t), m: mass(u), M: (1 - exp(-r^2/(1 + t)))/2}
    equation: u_t = laplace(u)/4 + u^2 + m*u_r/r - w^2 - M*diff(w, r)/r
    initial: u = exp(-r^2)
    boundary: u(8, t) = 0
  exact: w
  candidates: {rate: exp(-r^2/(1 + 1.01*t))/(1 + 1.01*t)}

nonlocal_logistic:
  kinds: [time]
  problem:
    domain:
      x: [0, 1]
      t: [0, 12]
    equation: u_t = 0.01*u_xx + u*(1 - integral(u))
    initial: u = 1e-3*(1 + cos(pi*x)/2)
    boundary: neumann
  exact: (1 + exp(-0.01*pi^2*t)*cos(pi*x)/2)/(1 + 999*exp(-t))
  candidates: {rate: (1 + exp(-0.01*pi^2*t)*cos(pi*x)/2)/(1 + 999*exp(-1.001*t)), slow: (1 + exp(-0.01*pi^2*t)*cos(pi*x)/2)/(1
      + 999*exp(-0.65*t))}

extinction:
  kinds: [time]
  problem:
    domain:
      x: [0, 1]
      t: [0, 3]
    equation: u_t = u_xx - sqrt(max(u, 0))
    initial: u = 1
    boundary: neumann
  exact: max(1 - t/2, 0)^2
  breaks:
    t: [2]
  candidates: {late: 'max(1 - t/2.02, 0)^2', expo: exp(-1.3*t)}

ignition:
  kinds: [time]
  problem:
    domain:
      x: [-20, 20]
      t: [0, 4]
    constants: {a: 0.25, c: 2/sqrt(3), p: sqrt(3), q: 1/sqrt(3)}
    definitions: {F(z): 'where(z > 0, a*exp(-p*z), 1 - (1 - a)*exp(q*z))'}
    equation: u_t = u_xx - u + heaviside(u - a)
    initial: u = F(x)
    boundary: u = F(x - c*t)
  exact: F(x - c*t)
  breaks:
    x: [c*t]
  candidates: {speed: F(x - 1.01*c*t), fast: F(x - 1.2*c*t)}

hamilton_jacobi:
  kinds: [time]
  problem:
    domain:
      x: [-2, 2]
      t: [0, 1]
    equation: u_t + u_x^2/2 = 0
    initial: u = abs(x)
  exact: where(abs(x) < t, x^2/(2*t + 1e-300), abs(x) - t/2)
  breaks:
    x: [t, -t]
  candidates:
    nonviscosity:
      form: abs(x) - t/2
      breaks:
        x: [0]

fast_diffusion:
  kinds: [time]
  problem:
    domain:
      r: [0, 1000]
      t: [0, 0.9]
    radial: 2
    equation: u_t = laplace(log(u))
    initial: u = 8/(1 + r^2)^2
    boundary: u(1000, t) = 8*(1 - t)/(1 + 1e6)^2
  exact: 8*(1 - t)/(1 + r^2)^2
  candidates: {rate: 8*(1 - 1.001*t)/(1 + r^2)^2}

radial_wave:
  kinds: [time]
  problem:
    domain:
      r: [0, 1]
      t: [0, 3]
    radial: 3
    equation: u_tt = laplace(u)
    initial: u = sin(2*pi*r)/r; u_t = 0
    boundary: u(1, t) = 0
  exact: sin(2*pi*r)/r*cos(2*pi*t)
  candidates: {freq: sin(2*pi*r)/r*cos(6.283*t)}

kuramoto:
  kinds: [time]
  problem:
    domain:
      x: [0, 10*pi]
      t: [0, 40]
    equation: u_t + u*u_x + u_xx + u_xxxx = 0.005*sin(2*x)
    initial: u = 0.1*sin(x)
    boundary: periodic
  exact: 0.1*sin(x)
  candidates: {ripple: exact_u + 1e-9*t*cos(0.6*x)}

far_advection:
  kinds: [time]
  problem:
    domain:
      x: [6.4e6, 6.4e6 + 1]
      t: [0, 1e-9]
    equation: u_t + 3e8*u_x = 0
    initial: u = 1e12*exp(-((x - 6400000.3)/0.03)^2)
    boundary: u(6.4e6, t) = 0
  exact: 1e12*exp(-((x - 6400000.3 - 3e8*t)/0.03)^2)
  candidates: {speed: 1e12*exp(-((x - 6400000.3 - 2.998e8*t)/0.03)^2)}

stiff_kinetics:
  kinds: [time]
  problem:
    domain:
      x: [0, 1]
      t: [0, 5]
    fields: [a, b]
    equation: a_t = -1e9*(a - b^2) - 2*b^2; b_t = 0.1*b_xx - b + 0.1*pi^2*exp(-t)*cos(pi*x)
    initial: a = (2 + cos(pi*x))^2; b = 2 + cos(pi*x)
    boundary: b_x(0, t) = 0; b_x(1, t) = 0
  exact: {a: exp(-2*t)*(2 + cos(pi*x))^2, b: exp(-t)*(2 + cos(pi*x))}
  candidates:
    rate:
      form: {a: exp(-2.002*t)*(2 + cos(pi*x))^2, b: exp(-1.001*t)*(2 + cos(pi*x))}

mixed_2d:
  kinds: [steady, 2d]
  problem:
    domain:
      x: [0, 1]
      y: [0, 1]
    equation: u_xx + 1.9*u_xy + u_yy = 0.1*exp(x - y)
    boundary: u = exp(x - y)
  exact: exp(x - y)
  candidates: {bump: exact_u + 1e-4*sin(pi*x)*sin(3*pi*y)}

monge_ampere:
  kinds: [steady, 2d]
  problem:
    domain:
      x: [0, 1]
      y: [0, 1]
    equation: u_xx*u_yy - u_xy^2 = (1 + x^2 + y^2)*exp(x^2 + y^2)
    boundary: u = exp((x^2 + y^2)/2)
  exact: exp((x^2 + y^2)/2)
  candidates: {bump: exact_u + 1e-3*sin(pi*x)*sin(pi*y)}

corner_2d:
  kinds: [steady, 2d]
  problem:
    domain:
      x: [0, 1]
      y: [0, 1]
    definitions: {w(p): '(x^2 + y^2)^(p/2)*cos(p*atan2(y, x))'}
    equation: laplace(u) = 0
    boundary: u_y = 0 at y = 0; u = w(0.5) at x = 0, 1; u = w(0.5) at y = 1
  exact: w(0.5)
  candidates: {power: w(0.505)}

drum_eigen:
  kinds: [steady, 2d]
  problem:
    domain:
      x: [0, 1]
      y: [0, 1]
    unknowns: {lam: 20}
    equation: -laplace(u) = lam*u
    boundary: u = 0; u(0.5, y) = sin(pi*y)
  unknowns: {lam: 19.739208802178716}
  exact: sin(pi*x)*sin(pi*y)
  candidates:
    poly:
      form: 16*x*(1 - x)*y*(1 - y)
      unknowns: {lam: 20}

torus_2d:
  kinds: [steady, 2d]
  problem:
    domain:
      x: [0, 2*pi]
      y: [0, 2*pi]
    equation: -laplace(u) = 2*sin(x)*cos(y)
    boundary: periodic
  exact: sin(x)*cos(y)
  candidates: {mode: exact_u + 1e-4*sin(3*x + y)}

kolmogorov_2d:
  kinds: [time, 2d]
  problem:
    domain:
      x: [0, 2*pi]
      y: [0, 1]
      t: [0, 1]
    unknowns: {D: 0.2}
    equation: u_t + u_x = D*u_yy
    initial: u = sin(x)*cos(pi*y)
    boundary: periodic in x; u_y = 0 at y = 0, 1
  unknowns: {D: 0.1}
  observed: {count: 30, seed: 1}
  exact: exp(-D*pi^2*t)*sin(x - t)*cos(pi*y)
  candidates:
    D:
      form: exact_u
      unknowns: {D: 0.101}

source_widths:
  kinds: [steady]
  problem:
    domain:
      x: [0, 1]
    constants: {w: 3e-4, a: 0.3137}
    equation: -u_xx = 1 + exp(-((x - a)/w)^2)/w
    boundary: u = 0
  definitions: {soft(s): sqrt(pi)/2*(s*erf(s/w) + w/sqrt(pi)*exp(-(s/w)^2))}
  exact: x*(1 - x)/2 - soft(x - a) + soft(a)*(1 - x) + soft(1 - a)*x
  breaks:
    x: [a]
  candidates: {ignores: x*(1 - x)/2}

thin_barrier:
  kinds: [steady]
  problem:
    domain:
      x: [0, 1]
    definitions: {k: 'where(0.313 < x < 0.314, 1e-3, 1)'}
    equation: diff(k*u_x, x) = 0
    boundary: u(0) = 0; u(1) = 1.999
  exact: x + 999*min(max(x - 0.313, 0), 0.001)
  breaks:
    x: [0.313, 0.314]
  candidates: {ignores: 1.999*x}

box_source:
  kinds: [steady]
  problem:
    domain:
      x: [0, 1]
    equation: -u_xx = 1 + 500*(0.313 < x < 0.315)
    boundary: u = 0
  definitions: {R(s): '250*(max(s - 0.313, 0)^2 - max(s - 0.315, 0)^2)'}
  exact: x*(1 - x)/2 - R(x) + x*R(1)
  breaks:
    x: [0.313, 0.315]
  candidates: {ignores: x*(1 - x)/2}

step_source:
  kinds: [steady]
  problem:
    domain:
      x: [0, 1]
    equation: -u_xx = heaviside(x - 0.313)
    boundary: u = 0
  definitions: {'R(s, a)': 'max(s - a, 0)^2/2'}
  exact: x*R(1, 0.313) - R(x, 0.313)
  breaks:
    x: [0.313]
  candidates: {moved: 'x*R(1, 0.314) - R(x, 0.314)', moved_less: 'x*R(1, 0.3131) - R(x, 0.3131)'}

boundary_pulse:
  kinds: [time]
  problem:
    domain:
      x: [0, 1]
      t: [0, 1]
    definitions: {g(s): 1 + exp(-((s - 0.437)/5e-4)^2)}
    equation: u_t + u_x = 0
    initial: u = 1
    boundary: u(0, t) = g(t)
  exact: g(t - x)
  breaks:
    x: [t - 0.437]
  candidates: {ignores: 1 + 1e-6*x*t}

initial_spike:
  kinds: [time]
  problem:
    domain:
      x: [-1, 1]
      t: [0, 0.01]
    equation: u_t = u_xx
    initial: u = 1 + 1000*exp(-(x - 0.137)^2/4e-8)
    boundary: u = 1
  exact: 1 + 0.1/sqrt(1e-8 + t)*exp(-(x - 0.137)^2/(4e-8 + 4*t))
  breaks:
    x: [0.137]
  candidates: {ignores: 1 + 1e-6*t*(1 - x^2), mass: 1 + 1.01*(exact_u - 1)}

spikes_time:
  kinds: [time]
  problem:
    domain:
      x: [0, pi]
      t: [0, 1]
    equation: u_t = u_xx
    initial: u = sin(x)
    boundary: u = 0
  exact: exp(-t)*sin(x)
  breaks:
    x: [1.234]
    t: [0.437]
  candidates: {local_jump: exact_u + 0.1*heaviside(t - 0.437)*exp(-((x - 1.234)/0.02)^2), jump_decays: exact_u*(1
      + 0.01*heaviside(t - 0.437)), jump_at_start: exact_u*(1 + 0.01*tanh(t/1e-15)), fast_start: exact_u*(1 + 0.01*tanh(t/1e-8)),
    sqrt_start: exact_u*(1 + 0.01*t^0.1), blip: exact_u*(1 + exp(-((t - 0.437)/3e-4)^2)), edge_layer: exact_u +
      0.01*exp(-t)*cos(x)*tanh(x*(pi - x)/1e-16), thin_start: exact_u + 0.01*t*tanh(x*(pi - x)/1e-9)}

wave_time_kink:
  kinds: [time]
  problem:
    domain:
      x: [0, pi]
      t: [0, 3]
    equation: u_tt = u_xx
    initial: u = sin(x); u_t = 0
    boundary: u = 0
  exact: cos(t)*sin(x)
  breaks:
    t: [1.234]
  candidates: {kick: 'exact_u + 0.01*sin(max(t - 1.234, 0))*sin(x)', jump: exact_u + 0.01*heaviside(t - 1.234)*cos(t
      - 1.234)*sin(x)}

nonlocal_layer:
  kinds: [steady]
  problem:
    domain:
      x: [0, 1]
    equation: -u_xx + integral(u) = pi^2*sin(pi*x) + 2/pi
    boundary: u = 0
  exact: sin(pi*x)
  breaks:
    x: [0.3]
  candidates: {kink: 'exact_u + 0.01*min(x/0.3, (1 - x)/0.7)', rounded: exact_u + 0.01*(0.3 + 0.4*x - sqrt((x -
      0.3)^2 + 1e-14))}

nonlocal_moving:
  kinds: [time]
  problem:
    domain:
      x: [0, 2*pi]
      t: [0, 1]
    equation: u_t = 0.1*u_xx - hilbert(u_x)
    initial: u = sin(x)
    boundary: periodic
  exact: exp(-1.1*t)*sin(x)
  breaks:
    x: [2 + t]
  candidates: {kink: exact_u + 0.01*t*abs(sin((x - 2 - t)/2)), rounded: exact_u + 0.01*t*sqrt(sin((x - 2 - t)/2)^2
      + 1e-10)}

hilbert_jump:
  kinds: [steady]
  problem:
    domain:
      x: [0, 2*pi]
    equation: hilbert(u_x) + u = 2*sin(x)
    boundary: periodic
  exact: sin(x)
  breaks:
    x: [2, 4]
  candidates: {box: exact_u + 0.01*(2 < x < 4), kink: exact_u + 0.01*abs(sin((x - 2)/2))}

mathieu_like:
  kinds: [steady]
  problem:
    domain:
      x: [0, 2*pi]
    unknowns: {E: 0.2}
    equation: -u_xx + (sin(x)^2 - cos(x))*u = E*u
    boundary: periodic; u(0) = e
  unknowns: {E: 0}
  exact: exp(cos(x))
  candidates:
    amp:
      form: e*exp(1.001*(cos(x) - 1))
      unknowns: {E: 1.0e-06}

normalised:
  kinds: [steady]
  problem:
    domain:
      x: [0, pi]
    equation: -u_xx = u*integral(u^2)*2/pi
    boundary: u = 0
  exact: sin(x)
  candidates: {amp: 1.001*sin(x)}

supersensitive:
  kinds: [steady]
  problem:
    domain:
      x: [-1, 1]
    equation: u*u_x = 0.04*u_xx
    boundary: u(-1) = tanh(12.5); u(1) = -tanh(12.5)
  exact: -tanh(12.5*x)
  candidates: {shift: -tanh(12.5*(x - 0.01))}

allen_cahn_steady:
  kinds: [steady]
  problem:
    domain:
      x: [-1, 1]
    equation: 0.005*u_xx + u - u^3 = 0
    boundary: u(-1) = -tanh(10); u(1) = tanh(10)
  exact: tanh(10*x)
  candidates: {width: tanh(10.01*x)}

neumann_2d:
  kinds: [steady, 2d]
  problem:
    domain:
      x: [0, 1]
      y: [0, 1]
    equation: -laplace(u) = 2*pi^2*cos(pi*x)*cos(pi*y)
    boundary: neumann
  exact: cos(pi*x)*cos(pi*y)
  candidates: {amp: 1.001*exact_u}

periodic_free:
  kinds: [steady]
  problem:
    domain:
      x: [0, 2*pi]
    equation: -u_xx = sin(x)
    boundary: periodic
  exact: sin(x)
  candidates: {amp: 1.001*exact_u, mode: exact_u + 1e-6*cos(2*x)}

pole_2d:
  kinds: [steady, 2d]
  problem:
    domain:
      x: [0, 1]
      y: [0, 1]
    equation: laplace(u) = 0
    boundary: u = 1 + x*y
  exact: 1 + x*y
  definitions: {G(a): log(sin(pi*(x - a)/2)^2 + sinh(pi*(y - 0.47)/2)^2)}
  candidates: {log: exact_u + 0.1*(G(0.37) - G(-0.37))}

radial_heat_pole:
  kinds: [time]
  problem:
    domain:
      r: [0, 1]
      t: [0, 0.2]
    radial: 3
    equation: u_t = laplace(u)
    initial: u = sin(pi*r)/r
    boundary: u(1, t) = 0
  exact: exp(-pi^2*t)*sin(pi*r)/r
  candidates: {source: exact_u + 0.1*(erfc(r/(2*sqrt(t + 1e-30))) - erfc((2 - r)/(2*sqrt(t + 1e-30))))/r}

bessel_origin:
  kinds: [steady]
  problem:
    domain:
      x: [0, 1]
    equation: x*u_xx + u_x = 4*x
    boundary: u_x(0) = 0; u(1) = 1
  exact: x^2
  candidates: {soft_log: exact_u + 1e-3*log(x^2 + 1e-10), smooth: exact_u + 1e-3*(1 - x^2)}

advect_2d:
  kinds: [steady, 2d]
  problem:
    domain:
      x: [0, 1]
      y: [0, 1]
    equation: u_x + 0.5*u_y = 0
    boundary: u = sin(3*y) at x = 0; u = sin(-1.5*x) at y = 0
  exact: sin(3*y - 1.5*x)
  candidates: {angle: sin(3*y - 1.501*x)}

goursat:
  kinds: [steady, 2d]
  problem:
    domain:
      x: [0, 1]
      y: [0, 1]
    equation: u_xy = u
    boundary: u = exp(y) at x = 0; u = exp(x) at y = 0
  exact: exp(x + y)
  candidates: {rate: exact_u*(1 + 1e-3*x*y)}

stokes_like:
  kinds: [steady, 2d]
  problem:
    domain:
      x: [0, 1]
      y: [0, 1]
    fields: [p, w]
    equation: laplace(p) = w; laplace(w) = 0
    boundary: p = x^2*y; p_x = 2*x*y at x = 0, 1; p_y = x^2 at y = 0, 1
  exact: {p: x^2*y, w: 2*y}
  candidates:
    w:
      form: {p: x^2*y, w: 2*y + 1e-3*x}

acoustics:
  kinds: [time]
  problem:
    domain:
      x: [0, 1]
      t: [0, 3e-3]
    fields: [p, v]
    equation: p_t + 2.25e9*v_x = 0; 1000*v_t + p_x = 0
    initial: p = 1e5*cos(pi*x); v = 0
    boundary: v(0, t) = 0; v(1, t) = 0
  exact: {p: 1e5*cos(pi*x)*cos(1500*pi*t), v: sin(pi*x)*sin(1500*pi*t)/15}
  candidates:
    c:
      form: {p: 1e5*cos(pi*x)*cos(1500.1*pi*t), v: sin(pi*x)*sin(1500.1*pi*t)/15}
    wall:
      form: {p: exact_p + 1.5e2*sin(3*(x - 1500*t)), v: exact_v + 1e-4*sin(3*(x - 1500*t))}

backward_char:
  kinds: [time]
  problem:
    domain:
      x: [-1, 1]
      t: [0, 4]
    equation: u_t + x*u_x = 0
    initial: u = cos(3*x)
  exact: cos(3*x*exp(-t))
  candidates: {rate: cos(3*x*exp(-1.001*t))}

transport_decay:
  kinds: [time]
  problem:
    domain:
      x: [0, 1]
      t: [0, 2]
    equation: u_t + u_x = 0
    initial: u = sin(3*x)
    boundary: u(0, t) = -sin(3*t)
  exact: sin(3*(x - t))
  candidates: {outflow: exact_u + 0.1*t*exp((x - 1)/1e-3), ripple: exact_u + 1e-3*sin(3000*(x - t))}

interior_dirichlet:
  kinds: [time]
  problem:
    domain:
      x: [0, 2]
      t: [0, 1]
    equation: u_t + sign(x - 1)*u_x = 0
    initial: u = cos(x - 1)
    boundary: u(1, t) = cos(t)
  exact: cos(abs(x - 1) - t)
  breaks:
    x: [1]
  candidates: {phase: cos(abs(x - 1) - 1.001*t)}

wrong_observations:
  kinds: [time]
  problem:
    domain:
      x: [0, pi]
      t: [0, 1]
    unknowns: {a: 1, b: 1}
    equation: u_t = a*u_xx - b*u
    initial: u = sin(x)
    boundary: u = 0
  unknowns: {a: 0.5, b: 0.5}
  observed: {count: 30, seed: 1}
  exact: exp(-(a + b)*t)*sin(x)
  candidates:
    unidentifiable:
      form: exact_u
      unknowns: {a: 0.8, b: 0.21}

zero_unknown:
  kinds: [steady, 2d]
  problem:
    domain:
      x: [0, 1]
      y: [0, 1]
    unknowns: {g: 0, q: 1}
    equation: -laplace(u) = 2*q
    boundary: u = g + q*x*(1 - x)
  unknowns: {g: 0, q: 2}
  observed: {count: 30, seed: 1}
  exact: g + q*x*(1 - x)
  candidates:
    g:
      form: exact_u
      unknowns: {g: 0.001}

# Problems from applications.

# Without time

hanging_cable:
  kinds: [steady, nonlinear, units]
  problem:
    domain: {x: [-50, 50]}
    constants: {tension: 1200, weight: 15}
    equation: tension*u_xx = weight*sqrt(1 + u_x^2)
    boundary: u = 0
  definitions:
    taylor(s): 80*(s^2/2 + s^4/24 + s^6/720 + s^8/40320)
  exact: 80*(cosh(x/80) - cosh(0.625))
  candidates:
    parabola: (x^2 - 2500)/160
    series: taylor(x/80) - taylor(0.625)

hartmann_flow:
  kinds: [steady, system, layer]
  problem:
    domain: {x: [-1, 1]}
    fields: [u, b]
    constants: {Ha: 300}
    equation: u_xx + Ha*b_x = -1; b_xx + Ha*u_x = 0
    boundary: dirichlet
  exact:
    u: (1 - cosh(Ha*x)/cosh(Ha))/(Ha*tanh(Ha))
    b: (sinh(Ha*x)/sinh(Ha) - x)/Ha
  candidates:
    core_only: {form: {u: 1/Ha, b: -x/Ha}}
    thickness:
      form:
        u: (1 - exp(299*(x - 1)) - exp(-299*(x + 1)))/Ha
        b: (exp(299*(x - 1)) - exp(-299*(x + 1)) - x)/Ha

double_layer:
  kinds: [steady, nonlinear, layer, units]
  problem:
    domain: {x: [0, 1e-7]}
    constants: {debye: 3e-9, thermal: 0.0257}
    equation: u_xx = thermal*sinh(u/thermal)/debye^2
    boundary: u(0) = 0.1; u(1e-7) = 0
  definitions:
    decay: tanh(0.025/thermal)*exp(-x/debye)
    power(n): 4*thermal*decay^n/n
  exact: 4*thermal*atanh(decay)
  candidates:
    debye_hueckel: 0.1*exp(-x/debye)
    series: sum(power, 1, 25, 2)

catalyst_pellet:
  kinds: [steady, radial, robin, units]
  problem:
    domain: {r: [0, 3e-3]}
    radial: 3
    fields: [c]
    constants: {D: 1e-6, k: 16, film: 0.05}
    equation: D*laplace(c) = k*c
    boundary: D*c_r(3e-3) = film*(40 - c(3e-3))
  definitions:
    surface: 40/(1 + (12/tanh(12) - 1)/150)
    shape: 3e-3*sinh(4000*r)/(r*sinh(12))
  exact: surface*shape
  candidates:
    no_film: 40*shape
    slab: surface*cosh(4000*r)/cosh(12)

turning_point_again:
  kinds: [steady, layer]
  problem:
    domain: {x: [-1, 1]}
    constants: {eps: 1e-6}
    equation: eps*u_xx + (x - 0.3)*u_x = 0
    boundary: u(-1) = 1; u(1) = 3
  breaks: {x: [0.3]}
  exact: 2 + erf((x - 0.3)/sqrt(2*eps))
  candidates:
    tanh_profile: 2 + tanh(1.2*(x - 0.3)/sqrt(2*eps))
    shifted: 2 + erf((x - 0.300001)/sqrt(2*eps))

step_bearing:
  kinds: [steady, interface, kink, units]
  problem:
    domain: {x: [0, 0.05]}
    fields: [p]
    constants: {mu: 0.03, U: 5}
    definitions:
      h: where(x < 0.036, 4e-5, 2e-5)
    equation: diff(h^3*p_x - 6*mu*U*h, x) = 0
    boundary: p = 0
  definitions:
    peak: 6*mu*U*2e-5/(6.4e-14/0.036 + 8e-15/0.014)
    rise: x/0.036
    fall: (0.05 - x)/0.014
  breaks: {x: [0.036]}
  exact: peak*min(rise, fall)
  candidates:
    load: 0.98*exact_p
    rounded: peak*(rise + fall - sqrt((rise - fall)^2 + 1e-4))/2

rail_on_ballast:
  kinds: [steady, fourth order, units]
  problem:
    domain: {x: [0, 25]}
    fields: [w]
    constants: {EI: 6.4e6, k: 4e7, P: 1e5}
    equation: EI*w_xxxx + k*w = 0
    boundary: w_x(0) = 0; EI*w_xxx(0) = P/2; w(25) = 0; w_x(25) = 0
  definitions:
    dip(b): P*b/(2*k)*exp(-b*x)*(cos(b*x) + sin(b*x))
  exact: dip((k/(4*EI))^0.25)
  candidates:
    rate: dip(1.118)
    ripple: exact_w + 1e-10*sin(3*x)*exp(-x/5)

womersley_channel:
  kinds: [steady, complex, layer]
  problem:
    domain: {x: [-1, 1]}
    complex: [u]
    equation: 800*i*u = 800 + u_xx
    boundary: u = 0
  definitions:
    walls(k): exp(k*(1 + i)*(x - 1)) + exp(-k*(1 + i)*(x + 1))
  exact: -i*(1 - walls(20)/(1 + exp(-40*(1 + i))))
  candidates:
    no_overshoot: -i*(1 - cosh(28*x)/cosh(28))
    thickness: -i*(1 - walls(20.0001))

glass_surface:
  kinds: [steady, complex, interface, fast phase, robin, units]
  problem:
    domain: {x: [-3e-6, 4e-6]}
    complex: [u]
    constants: {k: 2*pi/6.33e-7}
    equation: u_xx + k^2*where(x < 0, 1, 2.25)*u = 0
    boundary:
      - u_x + i*k*u = 2*i*k*exp(-3e-6*i*k) at x = -3e-6
      - u_x = 1.5*i*k*u at x = 4e-6
  definitions:
    wave(echo, n): (x < 0)*(exp(i*k*x) + echo*exp(-i*k*x)) + (x >= 0)*(1 + echo)*exp(i*n*k*x)
  breaks: {x: [0]}
  exact: wave(-0.2, 1.5)
  candidates:
    no_reflection: wave(0, 1.5)
    index: wave(-0.2, 1.50002)

tapered_string:
  kinds: [steady, fast phase, one end]
  problem:
    domain: {x: [1, 10]}
    equation: x^2*u_xx + 6400*u = 0
    boundary: u(1) = 0; u_x(1) = 80
  definitions:
    wave(m): 80/m*sqrt(x)*sin(m*log(x))
  exact: wave(sqrt(6399.75))
  candidates:
    wkb: wave(80)
    second_order_wkb: wave(80 - 1/640)

thermistor:
  kinds: [steady, nonlinear, nonlocal]
  problem:
    domain: {x: [-1, 1]}
    equation: u_xx + 8*sin(1)^2*exp(-u)/integral(exp(-u))^2 = 0
    boundary: u = 0
  exact: 2*log(cos(x)/cos(1))
  candidates:
    parabola: 1.27*(1 - x^2)
    current: 2*log(cos(1.000001*x)/cos(1.000001))

domain_wall:
  kinds: [steady, nonlinear, first order, layer, interior condition]
  problem:
    domain: {x: [0, 1]}
    equation: 0.01*u_x = sin(u)
    boundary: u(0.42) = pi/2
  breaks: {x: [0.42]}
  exact: 2*atan(exp(100*(x - 0.42)))
  candidates:
    shifted: 2*atan(exp(100*(x - 0.4201)))
    tanh_profile: pi/2*(1 + tanh(60*(x - 0.42)))

# Unknown constants

buckled_column:
  kinds: [steady, unknowns, fourth order, interior condition]
  problem:
    domain: {x: [0, 1]}
    unknowns: {P: 18}
    equation: u_xxxx + P*u_xx = 0
    boundary: u(0) = 0; u_x(0) = 0; u(1) = 0; u_xx(1) = 0; u(0.5) = 1
  unknowns: {P: 20.19072855642663}
  definitions:
    mode(k, s): sin(k*s) - k*cos(k*s) + k*(1 - s)
  exact: mode(4.493409457909064, x)/mode(4.493409457909064, 0.5)
  candidates:
    rayleigh: {form: 4*x^2*(1 - x)*(3 - 2*x), unknowns: {P: 21}}
    root: {form: "mode(4.4934, x)/mode(4.4934, 0.5)", unknowns: {P: 20.19064356}}

hydrogen_again:
  kinds: [steady, unknowns, radial]
  problem:
    domain: {r: [0, 30]}
    radial: 3
    unknowns: {E: -0.4}
    equation: -laplace(u)/2 - u/r = E*u
    boundary: u(0) = 1; u(30) = 0
  unknowns: {E: -0.5}
  exact: exp(-r)
  candidates:
    charge: {form: exp(-1.002*r), unknowns: {E: -0.499998}}
    three_gaussians:
      form: 0.1072*exp(-0.109818*r^2) + 0.3438*exp(-0.405771*r^2) + 0.3555*exp(-2.22766*r^2)
      unknowns: {E: -0.4949}

heated_channel:
  kinds: [steady, unknowns, interior condition]
  problem:
    domain: {x: [-1, 1]}
    unknowns: {G: 1}
    equation: u_xx = 1.5*G*(1 - x^2)
    boundary: u_x(-1) = 0; u_x(1) = 1; u(0) = 0
  unknowns: {G: 0.5}
  exact: x/2 + 3*x^2/8 - x^4/16
  candidates:
    plug_flow: x/2 + x^2/4
    offset: exact_u + 2e-8

recharged_aquifer:
  kinds: [steady, nonlinear, unknowns, observations, units]
  problem:
    domain: {x: [0, 800]}
    fields: [h]
    constants: {rain: 1e-8}
    unknowns: {K: 1e-4}
    equation: diff(K*h*h_x, x) = -rain
    boundary: h(0) = 12; h(800) = 9
  unknowns: {K: 3e-5}
  observed: {count: 25, noise: 1e-3, seed: 11}
  exact: sqrt(144 - 63*x/800 + rain*x*(800 - x)/K)
  candidates:
    conductivity: {form: exact_h, unknowns: {K: 3.2e-5}}

damped_wire:
  kinds: [unknowns, observations, second order in time]
  problem:
    domain: {x: [0, 1], t: [0, 3]}
    unknowns: {c: 1.8, g: 0.2}
    equation: u_tt + 2*g*u_t = c^2*u_xx
    initial: u = sin(pi*x); u_t = 0
    boundary: u = 0
  unknowns: {c: 2, g: 0.3}
  observed: {count: 80, seed: 12}
  definitions:
    w: sqrt((pi*c)^2 - g^2)
  exact: exp(-g*t)*(cos(w*t) + g/w*sin(w*t))*sin(pi*x)
  candidates:
    constants: {form: exact_u, unknowns: {c: 2.0004, g: 0.301}}
    weak_damping: exp(-g*t)*cos(pi*c*t)*sin(pi*x)

# Evolutions on a line or a radius

fisher_wave:
  kinds: [nonlinear, growth]
  problem:
    domain: {x: [-20, 40], t: [0, 10]}
    definitions:
      front(s): sigmoid(-s/sqrt(6))^2
    equation: u_t = u_xx + u*(1 - u)
    initial: u = front(x)
    boundary: u = front(x - 5*t/sqrt(6))
  exact: front(x - 5*t/sqrt(6))
  candidates:
    minimal_speed: front(x - 2*t)
    bump: exact_u + 1e-7*t*exp(-(x - 2*t)^2/4)

two_solitons:
  kinds: [nonlinear, dispersive, periodic]
  problem:
    domain: {x: [-15, 20], t: [0, 0.5]}
    equation: u_t + 6*u*u_x + u_xxx = 0
    initial: u = 6*sech(x)^2
    boundary: periodic
  definitions:
    pair(s): 12*(3 + 4*cosh(2*x - 8*s) + cosh(4*x - 64*s))/(3*cosh(x - 28*s) + cosh(3*x - 36*s))^2
  breaks: {x: [16*t, 4*t]}
  exact: pair(t)
  candidates:
    superposed: 8*sech(2*x - 32*t - log(3)/2)^2 + 2*sech(x - 4*t + log(3)/2)^2
    clock: pair(1.00002*t)

flame_front:
  kinds: [nonlinear, fourth order]
  problem:
    domain: {x: [-40, 40], t: [0, 4]}
    constants: {k: sqrt(11/19)/2}
    definitions:
      front(s): 1 + 30*k/19*(11*tanh(k*s)^3 - 9*tanh(k*s))
    equation: u_t + u*u_x + u_xx + u_xxxx = 0
    initial: u = front(x)
    boundary: u = front(x - t); u_x = 0
  exact: front(x - t)
  candidates:
    speed: front(x - 1.001*t)

consolidation:
  kinds: [units, layer, corner]
  problem:
    domain: {x: [0, 5], t: [0, 5e7]}
    fields: [p]
    constants: {cv: 1e-7}
    equation: p_t = cv*p_xx
    initial: p = 1e5
    boundary: p(0, t) = 0; p_x(5, t) = 0
  definitions:
    depth: sqrt(4*cv*t + 1e-30)
    image(n): cos(n*pi)*(erfc((10*n + x)/depth) + erfc((10*n + 10 - x)/depth))
    mode(n): 4e5/(n*pi)*sin(n*pi*x/10)*exp(-cv*(n*pi/10)^2*t)
  exact: 1e5*(1 - sum(image, 0, 3))
  candidates:
    half_space: 1e5*erf(x/depth)
    truncated: sum(mode, 1, 15, 2)

call_option:
  kinds: [kink, units]
  problem:
    domain: {x: [10, 500], t: [0, 1]}
    equation: u_t = 0.02*x^2*u_xx + 0.05*x*u_x - 0.05*u
    initial: u = max(x - 100, 0)
    boundary: u(10, t) = 0; u(500, t) = 500 - 100*exp(-0.05*t)
  definitions:
    d(v): (log(x/100) + (0.05 + v*abs(v)/2)*t)/(abs(v)*sqrt(t + 1e-30))
    price(v): x*erfc(-d(v)/sqrt(2))/2 - 50*exp(-0.05*t)*erfc(-d(-v)/sqrt(2))
  breaks: {x: [100*exp(-0.05*t)]}
  exact: price(0.2)
  candidates:
    volatility: price(0.202)
    intrinsic_value: max(x - 100*exp(-0.05*t), 0)

trapped_particle:
  kinds: [long]
  problem:
    domain: {x: [-8, 8], t: [0, 200]}
    equation: u_t = diff(x*u + u_x, x)
    initial: u = exp(-5*(x - 2)^2)/sqrt(0.1)
    boundary: u_x + x*u = 0
  definitions:
    variance: 1 - 0.9*exp(-2*t)
  exact: exp(-(x - 2*exp(-t))^2/(2*variance))/sqrt(variance)
  candidates:
    equilibrium: exp(-x^2/2)
    leak: exact_u*exp(-1e-8*t)

annealed_grating:
  kinds: [stiff, fourth order, periodic, units]
  problem:
    domain: {x: [0, 1e-5], t: [0, 7200]}
    fields: [h]
    constants: {B: 2e-27, k: 2e5*pi}
    equation: h_t = -B*h_xxxx
    initial: h = 5e-8*cos(k*x) + 1e-8*sin(12*k*x)
    boundary: periodic
  definitions:
    slow: 5e-8*exp(-B*k^4*t)*cos(k*x)
    fast(n): 1e-8*exp(-B*(n*k)^4*t)*sin(12*k*x)
  exact: slow + fast(12)
  candidates:
    no_roughness: slow
    fast_rate: slow + fast(12.1)

fast_sorption:
  kinds: [stiff, system]
  problem:
    domain: {x: [0, pi], t: [0, 4]}
    constants: {k: 1e4}
    equation: c_t = c_xx - k*(c - s); s_t = k*(c - s)
    initial: c = sin(x); s = 0
    boundary: c = 0
  definitions:
    fast: k + 0.5 + sqrt(k^2 + 0.25)
    slow: k/fast
  exact:
    c: ((k - slow)*exp(-slow*t) + (fast - k)*exp(-fast*t))/(fast - slow)*sin(x)
    s: k*(exp(-slow*t) - exp(-fast*t))/(fast - slow)*sin(x)
  candidates:
    equilibrium: {form: {c: exp(-t/2)*sin(x)/2, s: exp(-t/2)*sin(x)/2}}
    composite:
      form:
        c: (exp(-t/2) + exp(-2*k*t))*sin(x)/2
        s: (exp(-t/2) - exp(-2*k*t))*sin(x)/2

coaxial_line:
  kinds: [system, fast phase, units]
  problem:
    domain: {x: [0, 10], t: [0, 2e-7]}
    constants: {L: 2.5e-7, C: 1e-10, R: 1, G: 4e-4, w: 2e8*pi}
    equation: C*V_t + J_x + G*V = 0; L*J_t + V_x + R*J = 0
    initial: V = 5*exp(-0.02*x)*cos(pi*x); J = 0.1*exp(-0.02*x)*cos(pi*x)
    boundary: V(0, t) = 5*cos(w*t); V(10, t) = 50*J(10, t)
  definitions:
    signal(a): 5*exp(-a*x)*cos(w*t - pi*x)
  exact: {V: signal(0.02), J: signal(0.02)/50}
  candidates:
    attenuation: {form: {V: signal(0.0201), J: signal(0.0201)/50}}
    impedance: {form: {V: signal(0.02), J: signal(0.02)/51}}

heavy_klein_gordon:
  kinds: [second order in time, fast phase, periodic]
  problem:
    domain: {x: [0, 2*pi], t: [0, 3]}
    equation: u_tt = u_xx - 3600*u
    initial: u = cos(x) + sin(3*x)/2; u_t = 0
    boundary: periodic
  definitions:
    waves(a, b): cos(a*t)*cos(x) + cos(b*t)*sin(3*x)/2
  exact: waves(sqrt(3601), sqrt(3609))
  candidates:
    no_dispersion: waves(60, 60)
    nonrelativistic: waves(60 + 1/120, 60 + 9/120)

ginzburg_landau:
  kinds: [complex, nonlinear, long, periodic]
  problem:
    domain: {x: [0, 8*pi], t: [0, 60]}
    complex: [A]
    equation: A_t = A + (1 + 0.5*i)*A_xx - (1 + i)*abs(A)^2*A
    initial: A = 0.1*exp(i*x/4)
    boundary: periodic
  definitions:
    s: 15/16
    lag: 0.01/s + (1 - 0.01/s)*exp(-2*s*t)
    wave(w): 0.1/sqrt(lag)*exp(i*(x/4 - w*t - log(lag)/2))
  exact: wave(31/32)
  candidates:
    frequency: wave(0.969)
    sideband: exact_A*(1 + 1e-6*tanh(t)*cos(x/2))

bragg_grating:
  kinds: [complex, system, periodic]
  problem:
    domain: {x: [0, 2*pi], t: [0, 8]}
    complex: [a, b]
    equation: a_t + a_x = 4*i*b; b_t - b_x = 4*i*a
    initial: a = exp(3*i*x); b = 0
    boundary: periodic
  definitions:
    forward(w): (cos(w*t) - 0.6*i*sin(w*t))*exp(3*i*x)
    backward(w): 0.8*i*sin(w*t)*exp(3*i*x)
  exact: {a: forward(5), b: backward(5)}
  candidates:
    beat: {form: {a: forward(5.0000000003), b: backward(5.0000000003)}}
    weak_echo: {form: {a: forward(5), b: 0.99*backward(5)}}

bar_with_dashpot:
  kinds: [second order in time, condition on u_t]
  problem:
    domain: {x: [0, 1], t: [0, 8]}
    constants: {a: log(2/3)/2, w: 3*pi/2}
    equation: u_tt = u_xx
    initial:
      - u = 2*sinh(a*x)*cos(w*x)
      - u_t = 2*a*sinh(a*x)*cos(w*x) - 2*w*cosh(a*x)*sin(w*x)
    boundary: u(0, t) = 0; u_x + 0.2*u_t = 0 at x = 1
  definitions:
    mode(b): exp(b*(t + x))*cos(w*(t + x)) - exp(b*(t - x))*cos(w*(t - x))
  exact: mode(a)
  candidates:
    light_damping: mode(-0.2)
    creep: exact_u + 1e-6*x*t

bead_in_a_tank:
  kinds: [radial, condition on u_t]
  problem:
    domain: {r: [0, 1], t: [0, 0.5]}
    radial: 3
    constants: {q: 3.7, ratio: q^2*sin(q)/(q*cos(q) - sin(q))}
    equation: u_t = laplace(u)
    initial: u = 1 - sin(q*r)/(q*r)
    boundary: u_t + ratio*u_r = 0 at r = 1
  definitions:
    mode(p): 1 - exp(-p^2*t)*sin(p*r)/(p*r)
  exact: mode(q)
  candidates:
    infinite_tank: mode(pi)
    drift: exact_u + 1e-5*(r^2 + 6*t)

spherical_blast:
  kinds: [radial, second order in time]
  problem:
    domain: {r: [0, 12], t: [0, 6]}
    radial: 3
    equation: u_tt = laplace(u)
    initial: u = exp(-r^2); u_t = 0
    boundary: u(12, t) = 0
  definitions:
    pulse(s): exp(-r^2 - s^2)*(cosh(2*r*s) - s*sinh(2*r*s)/r)
  exact: pulse(t)
  candidates:
    speed: pulse(1.003*t)

selection_and_mutation:
  kinds: [nonlocal, nonlinear, growth, long]
  problem:
    domain: {x: [-3, 3], t: [0, 30]}
    definitions:
      traits: exp(-5*x^2)/sqrt(0.2*pi)
    equation: u_t = 0.01*u_xx + (1 - x^2 - integral(u))*u
    initial: u = 0.01*traits
    boundary: neumann
  definitions:
    population(g): g/(1 + (100*g - 1)*exp(-g*t))
  exact: population(0.9)*traits
  candidates:
    no_mutation_load: population(1)*traits
    skewed: exact_u*(1 + 1e-7*x*tanh(t))

fractional_diffusion:
  kinds: [nonlocal, periodic]
  problem:
    domain: {x: [-pi, pi], t: [0, 2]}
    equation: u_t + hilbert(u_x) = 0
    initial: u = sinh(0.4)/(cosh(0.4) - cos(x))
    boundary: periodic
  definitions:
    harmonic(n): 2*exp(-n*(0.4 + t))*cos(n*x)
    kernel(s): sinh(s)/(cosh(s) - cos(x))
  exact: kernel(0.4 + t)
  candidates:
    truncated: 1 + sum(harmonic, 1, 18)
    rate: kernel(0.4 + 1.05*t)

# Interfaces, kinks, shocks and rarefactions in time

joined_strings:
  kinds: [interface, second order in time]
  problem:
    domain: {x: [-2, 1], t: [0, 1.8]}
    definitions:
      pulse(s): exp(-40*(s + 1)^2)
    equation: u_tt = div(where(x < 0, 1, 0.25)*grad(u))
    initial: u = pulse(x); u_t = 80*(x + 1)*pulse(x)
    boundary: u = 0
  definitions:
    split(echo): where(x < 0, pulse(x - t) + echo*pulse(-x - t), (1 + echo)*pulse(2*x - t))
  breaks: {x: [0]}
  exact: split(1/3)
  candidates:
    slope_matched: split(-1/3)
    echo: split(0.333)

value_function:
  kinds: [kink, nonlinear, first order]
  problem:
    domain: {x: [-2, 2], t: [0, 2]}
    equation: u_t + u_x^2/2 = 0
    initial: u = (abs(x) - 1)^2/2
  breaks: {x: [0]}
  exact: (abs(x) - 1)^2/(2 + 2*t)
  candidates:
    rounded: (sqrt(x^2 + 1e-4) - 1)^2/(2 + 2*t)
    rate: (abs(x) - 1)^2/(2 + 2.001*t)

merging_shocks:
  kinds: [shock, nonlinear]
  problem:
    domain: {x: [-0.5, 2], t: [0, 1]}
    equation: u_t + diff(u^2/2, x) = 0
    initial: u = where(x < 0, 2, where(x < 0.5, 1, 0))
    boundary: u(-0.5, t) = 2
  definitions:
    rear: min(1.5*t, 0.25 + t)
    front: max(0.5 + t/2, 0.25 + t)
  breaks: {x: [rear, front], t: [0.5]}
  exact: where(x < rear, 2, where(x < front, 1, 0))
  candidates:
    pass_through: {form: (x < 1.5*t) + (x < 0.5 + t/2), breaks: {x: [1.5*t, 0.5 + t/2]}}
    smoothed: sigmoid((rear - x)/0.002) + sigmoid((front - x)/0.002)

waterflood:
  kinds: [shock, rarefaction, nonlinear]
  problem:
    domain: {x: [-0.2, 1.5], t: [0, 1]}
    equation: u_t + diff(u^2/(u^2 + (1 - u)^2), x) = 0
    initial: u = where(x < 0, 1, 0)
    boundary: u(-0.2, t) = 1
  definitions:
    welge: (1 + sqrt(2))/2
    fan: (1 + sqrt(4/(1 + sqrt(1 + 4*min(max(x/(t + 1e-30), 0), 1.5))) - 1))/2
  breaks: {x: [0, welge*t]}
  exact: where(x < welge*t, fan, 0)
  candidates:
    piston: {form: "where(x < t, 1, 0)", breaks: {x: [t]}}
    speed: {form: "where(x < 1.21*t, fan, 0)", breaks: {x: [1.21*t]}}

isothermal_expansion:
  kinds: [rarefaction, kink, system, nonlinear]
  problem:
    domain: {x: [-2, 2], t: [0, 1]}
    equation: rho_t + m_x = 0; m_t + diff(m^2/rho + rho, x) = 0
    initial: rho = 1; m = where(x < 0, -0.5, 0.5)
    boundary: rho = 1
  definitions:
    flow(s): min(max(abs(x)/s - 1, 0), 0.5)
    density(s): exp(flow(s) - 0.5)
    momentum(s): sign(x)*flow(s)*density(s)
  breaks: {x: [-1.5*t, -t, t, 1.5*t]}
  exact: {rho: density(t + 1e-30), m: momentum(t + 1e-30)}
  candidates:
    acoustic:
      form: {rho: "where(abs(x) < t, 0.5, 1)", m: "where(abs(x) < t, 0, sign(x)/2)"}
    speed:
      form: {rho: density(1.002*t + 1e-30), m: momentum(1.002*t + 1e-30)}
      breaks: {x: [-1.503*t, -1.002*t, 1.002*t, 1.503*t]}

shock_tube:
  kinds: [shock, rarefaction, system, nonlinear]
  problem:
    domain: {x: [-0.5, 0.5], t: [0, 0.2]}
    definitions:
      p: 0.4*(E - m^2/(2*rho))
    equation: rho_t + m_x = 0; m_t + diff(m^2/rho + p, x) = 0; E_t + diff((E + p)*m/rho, x) = 0
    initial: rho = where(x < 0, 1, 0.125); m = 0; E = where(x < 0, 2.5, 0.25)
    boundary: m = 0; rho(-0.5, t) = 1
  definitions:
    c: sqrt(1.4)
    star: 0.30313017805064685
    drift: 5*c*(1 - star^(1/7))
    shocked: 0.125*(6*star + 0.1)/(star + 0.6)
    front: drift*shocked/(shocked - 0.125)
    fan: min(max((c + x/(t + 1e-30))/1.2, 0), drift)
    sound: 1 - fan/(5*c)
    density(a, s): where(x < a*t, sound^5, where(x < s*t, shocked, 0.125))
    momentum(a, s): density(a, s)*where(x < s*t, fan, 0)
    energy(a, s): where(x < s*t, 2.5*sound^7 + density(a, s)*fan^2/2, 0.25)
  breaks: {x: [-c*t, (1.2*drift - c)*t, drift*t, front*t]}
  exact:
    rho: density(drift, front)
    m: momentum(drift, front)
    E: energy(drift, front)
  candidates:
    shock_speed:
      form: {rho: "density(drift, 1.75)", m: "momentum(drift, 1.75)", E: "energy(drift, 1.75)"}
      breaks: {x: [1.75*t]}
    contact_speed:
      form: {rho: "density(0.9, front)", m: "momentum(0.9, front)", E: "energy(0.9, front)"}
      breaks: {x: [0.9*t]}

# Two and three space dimensions

soap_film:
  kinds: [steady, nonlinear, 2d]
  problem:
    domain: {x: [-1.2, 1.2], y: [-1.2, 1.2]}
    equation: div(grad(u)/sqrt(1 + u_x^2 + u_y^2)) = 0
    boundary: u = log(cos(y)/cos(x))
  definitions:
    taylor(s): s^2/2 + s^4/12 + s^6/45 + 17*s^8/2520
  exact: log(cos(y)/cos(x))
  candidates:
    series: taylor(x) - taylor(y)
    bubble: exact_u + 2e-9*(1.44 - x^2)*(1.44 - y^2)

cooled_outlet:
  kinds: [steady, layer, 2d]
  problem:
    domain: {x: [0, 1], y: [0, 1]}
    constants: {eps: 2e-3}
    equation: u_x = eps*laplace(u)
    boundary: u = (1 - x)*sin(pi*y)
  definitions:
    fast: (1 + sqrt(1 + (2*pi*eps)^2))/(2*eps)
    profile(a, b): (exp(-a*x) - exp(b*(x - 1) - a))*sin(pi*y)
  exact: profile(pi^2/fast, fast)
  candidates:
    no_layer: exp(-eps*pi^2*x)*sin(pi*y)
    composite: profile(eps*pi^2, 1/eps)

acoustic_duct:
  kinds: [steady, complex, fast phase, robin, 2d]
  problem:
    domain: {x: [0, 2], y: [0, 1]}
    fields: [p]
    complex: [p]
    constants: {k: 15, b: sqrt(k^2 - pi^2)}
    equation: laplace(p) + k^2*p = 0
    boundary: p = cos(pi*y) at x = 0; p_x = i*b*p at x = 2; p_y = 0 at y = 0, 1
  exact: cos(pi*y)*exp(i*b*x)
  candidates:
    paraxial: cos(pi*y)*exp(i*(k - pi^2/(2*k))*x)

deep_cantilever:
  kinds: [steady, system, units, 2d]
  problem:
    domain: {x: [0, 4], y: [-0.5, 0.5]}
    fields: [u, v]
    constants: {nu: 0.3, c: 1e6/(6*2e11/12)}
    equation:
      - u_xx + (1 - nu)/2*u_yy + (1 + nu)/2*v_xy = 0
      - v_yy + (1 - nu)/2*v_xx + (1 + nu)/2*u_xy = 0
    boundary:
      - u = c*(2 + nu)*y*(0.25 - y^2) at x = 0
      - v = 12*c*nu*y^2 at x = 0
      - u_x + nu*v_y = 0 at x = 4
      - u_y + v_x = 6*c*(1 + nu)*(0.25 - y^2) at x = 4
      - u_y + v_x = 0 at y = -0.5, 0.5
      - v_y + nu*u_x = 0 at y = -0.5, 0.5
  exact:
    u: -c*y*((24 - 3*x)*x + (2 + nu)*(y^2 - 0.25))
    v: c*(3*nu*y^2*(4 - x) + (4 + 5*nu)*x/4 + (12 - x)*x^2)
  candidates:
    euler_bernoulli: {form: {u: -c*y*(24 - 3*x)*x, v: c*(12 - x)*x^2}}

layered_basin:
  kinds: [steady, interface, 2d]
  problem:
    domain: {x: [0, 1], y: [0, 1]}
    equation: div(where(y < 0.6, 20, 1)*grad(u)) = 0
    boundary: u = cos(pi*x) at y = 1; u_y = 0 at y = 0; u_x = 0 at x = 0, 1
  definitions:
    upper(c, s): cosh(0.6*pi)*cosh(pi*(s - 0.6)) + c*sinh(0.6*pi)*sinh(pi*(s - 0.6))
    head(c): cos(pi*x)*where(y < 0.6, cosh(pi*y), upper(c, y))/upper(c, 1)
  breaks: {y: [0.6]}
  exact: head(20)
  candidates:
    homogeneous: cos(pi*x)*cosh(pi*y)/cosh(pi)
    contrast: head(20.1)

oblique_burgers_front:
  kinds: [system, nonlinear, 2d]
  problem:
    domain: {x: [0, 1], y: [0, 1], t: [0, 1]}
    definitions:
      step(s): sigmoid(10*(x - y) + 2.5*s)/4
    equation: u_t + u*u_x + v*u_y = laplace(u)/80; v_t + u*v_x + v*v_y = laplace(v)/80
    initial: u = 0.75 - step(0); v = 0.75 + step(0)
    boundary: u = 0.75 - step(t); v = 0.75 + step(t)
  exact: {u: 0.75 - step(t), v: 0.75 + step(t)}
  candidates:
    speed: {form: {u: 0.75 - step(1.01*t), v: 0.75 + step(1.01*t)}}

microwave_cavity:
  kinds: [system, 2d]
  problem:
    domain: {x: [0, pi], y: [0, pi], t: [0, 5]}
    equation: E_t = H_x - G_y; G_t = -E_y; H_t = E_x
    initial: E = sin(2*x)*sin(y); G = 0; H = 0
    boundary: E = 0
  definitions:
    electric(w): cos(w*t)*sin(2*x)*sin(y)
    across(w): -sin(w*t)*sin(2*x)*cos(y)/w
    along(w): 2*sin(w*t)*cos(2*x)*sin(y)/w
  exact: {E: electric(sqrt(5)), G: across(sqrt(5)), H: along(sqrt(5))}
  candidates:
    frequency: {form: {E: electric(2.236), G: across(2.236), H: along(2.236)}}

diffracting_beam:
  kinds: [complex, 2d]
  problem:
    domain: {x: [-8, 8], y: [-8, 8], t: [0, 1]}
    complex: [A]
    equation: i*A_t + laplace(A)/4 = 0
    initial: A = exp(-x^2 - y^2)
    boundary: A = 0
  definitions:
    beam(s): exp(-(x^2 + y^2)/(1 + i*s))/(1 + i*s)
  exact: beam(t)
  candidates:
    no_gouy_phase: beam(t)*exp(i*atan(t))
    rayleigh_range: beam(1.000002*t)

cooling_brick:
  kinds: [3d, units]
  problem:
    domain: {x: [0, 0.2], y: [0, 0.1], z: [0, 0.06], t: [0, 1200]}
    fields: [T]
    constants: {a: 5e-7}
    definitions:
      shape: sin(pi*x/0.2)*sin(pi*y/0.1)*cos(pi*z/0.12)
    equation: T_t = a*laplace(T)
    initial: T = 20 + 300*shape
    boundary: T = 20 at x = 0, 0.2; T = 20 at y = 0, 0.1; T = 20 at z = 0.06; T_z = 0 at z = 0
  exact: 20 + 300*shape*exp(-a*pi^2*(125 + 1/0.0144)*t)
  candidates:
    long_bar: 20 + 300*shape*exp(-a*pi^2*(100 + 1/0.0144)*t)
