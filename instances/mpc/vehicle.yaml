# A hybrid vehicle that meets a known demand for power from a battery and an engine
# (after Takapoui, Moehle, Boyd and Bemporad). Running the engine costs, and so does starting it.
version: 1
name: vehicle

sample_time: 4
horizon: 24
steps: 72

states:
  energy: {min: 0, max: 40, initial: 30, reference: 40}

inputs:
  battery: {min: -2, max: 2}
  engine: {min: 0, max: 1, weight: 1, cost: 1}
  running: {type: binary, cost: 0.5}

auxiliaries:
  start: {min: 0, cost: 0.3}

disturbances:
  demand:
    value: 0.4 + 0.45*sin(step/4) + 0.15*sin(step/1.3)

dynamics:
  - energy+ = energy - 4*battery

constraints:
  - battery + engine >= demand
  - engine <= running
  - start >= running - prev(running)

terminal:
  weight: 0.1
