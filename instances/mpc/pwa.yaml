# A piecewise-affine system that turns by +60 or -60 degrees with the sign of x1
# (Bemporad and Morari, Automatica, 1999). It is brought to rest, and then tracks a wave.
version: 1
name: pwa

parameters:
  c: 0.8*cos(pi/3)
  s: 0.8*sin(pi/3)

horizon: 10
steps: 60

states:
  x1: {min: -10, max: 10, initial: 5, weight: 1, reference: {0: 0, 15: 1.5*sin((step - 15)/4)}}
  x2: {min: -10, max: 10, initial: -4, weight: 1}

inputs:
  u: {min: -1, max: 1, weight: 1}

switches:
  turn:
    anticlockwise:
      when: x1 >= 0
      dynamics:
        - x1+ = c*x1 - s*x2
        - x2+ = s*x1 + c*x2 + u
    clockwise:
      when: x1 <= 0
      dynamics:
        - x1+ = c*x1 + s*x2
        - x2+ = -s*x1 + c*x2 + u
