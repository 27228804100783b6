# A microgrid with a battery, solar panels, a generator and a limited link to the grid, planned a day ahead
# at a market price (after Parisio, Rikos and Glielmo, IEEE Transactions on Control Systems Technology, 2014).
version: 1
name: microgrid

sample_time: 1   # hours
horizon: 24
steps: 24

states:
  charge: {initial: 250, min: 100, max: 500, unit: kWh}

inputs:
  grid: {min: 0, max: 80, cost: 0.3*price, unit: kW}
  pv: {min: 0, max: sun, unit: kW}
  into: {values: [0, [20, 125]], cost: 0.025, unit: kW}   # the battery is idle, or works at 20 to 125 kW
  out: {values: [0, [20, 125]], cost: 0.025, unit: kW}
  gen: {min: 0, max: 100, cost: 0.32, rate: {min: -20, max: 20}, unit: kW}
  running: {type: binary, min_up: 4, start_cost: 40}

dynamics:
  - charge+ = charge + 0.95*into - out/0.95

constraints:
  - pv + out + grid + gen = load + into
  - gen <= 100*running
  - into <= 0 or out <= 0

terminal:
  constraints: [charge >= 250]

disturbances:
  price:
    value: 0.5 + 0.2*sin(pi*(time - 6)/12) + 0.5*exp(-(mod(time, 24) - 8)^2/2) +
      0.4*exp(-(mod(time, 24) - 18)^2/3) - 0.1*exp(-(mod(time, 24) - 3)^2/4)
  load:   # two days, so that the last step still sees one
    unit: kW
    value: [60, 60, 60, 60, 70, 80, 100, 150, 200, 220, 240, 250, 252, 255, 257, 255, 252, 250, 240, 220, 200, 150, 100, 80,
            60, 60, 60, 60, 70, 80, 100, 150, 200, 220, 240, 250, 252, 255, 257, 255, 252, 250, 240, 220, 200, 150, 100, 80]
  sun:
    unit: kW
    value: [0, 0, 0, 0, 0, 0, 10, 30, 45, 80, 100, 120, 125, 130, 100, 85, 60, 45, 30, 0, 0, 0, 0, 0,
            0, 0, 0, 0, 0, 0, 10, 30, 45, 80, 100, 120, 125, 130, 100, 85, 60, 45, 30, 0, 0, 0, 0, 0]
