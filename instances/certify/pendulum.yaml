# A pole balanced on a cart, with limits on the force and on every state.
# Certified over those limits: four parameters, and one variable for each step of the horizon.
version: 1
name: pendulum

parameters:
  g: 10

sample_time: 0.1
horizon: 5

states:
  position: {min: -0.5, max: 0.5, weight: 10, unit: m}
  angle: {min: -0.2, max: 0.2, weight: 10, unit: rad, initial: 0.05}
  speed: {min: -1, max: 1, weight: 1, unit: m/s}
  spin: {min: -1, max: 1, weight: 1, unit: rad/s}

inputs:
  force: {min: -5, max: 5, weight: 0.1, unit: N}

dynamics:
  - position' = speed
  - angle' = spin
  - speed' = g*angle + force
  - spin' = 2*g*angle + force

terminal: {weight: riccati}
