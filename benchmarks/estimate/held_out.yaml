# The held-out cases. All are model-written, after the method was fixed, without sight of its code or of its
# figures on them. cases.py describes the format.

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

turning_point:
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

hydrogen:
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
