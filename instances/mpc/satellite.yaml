# One axis of a satellite, turned by a reaction wheel and two on/off thrusters.
# It recovers from a pointing error, and then slews twice.
version: 1
name: satellite

sample_time: 0.1
horizon: 20
steps: 80

states:
  attitude: {initial: 0.5, weight: 5000, reference: {0: 0, 30: 0.4, 55: -0.2}, unit: rad}
  rate: {weight: 0.01, unit: rad/s}
  wheel_speed: {weight: 0.1, unit: rad/s}

inputs:
  torque: {weight: 10}
  thrust_up: {type: binary, weight: 10}
  thrust_down: {type: binary, weight: 10}

dynamics:
  - attitude' = rate
  - rate' = 2.5*torque + thrust_up - thrust_down
  - wheel_speed' = -10*torque
