# A point mass in a 10 by 10 room with two boxes. It crosses to the far corner, and then
# to three more targets. The boxes are kept clear at the sampling instants.
version: 1
name: obstacle

parameters:
  N: 10

horizon: N
sample_time: 6/N
steps: 60

states:
  x: {min: 0, max: 10, initial: 0.5, weight: 1, reference: {0: 9.5, 16: 6.5, 31: 1, 46: 9}, unit: m}
  y: {min: 0, max: 10, initial: 0.8, weight: 1, reference: {0: 9.5, 16: 3.5, 31: 3.5, 46: 6}, unit: m}
  vx: {min: -2.5, max: 2.5, weight: 0.1, unit: m/s}
  vy: {min: -2.5, max: 2.5, weight: 0.1, unit: m/s}

inputs:
  ax: {min: -2, max: 2, weight: 1, unit: m/s²}
  ay: {min: -2, max: 2, weight: 1, unit: m/s²}

dynamics:
  - x' = vx
  - y' = vy
  - vx' = ax
  - vy' = ay

switches:
  near_box:
    left: x <= 2
    right: x >= 4.8
    below: y <= 2.2
    above: y >= 5
  far_box:
    left: x <= 5.6
    right: x >= 8
    below: y <= 4.6
    above: y >= 7.6

terminal:
  weight: 10
