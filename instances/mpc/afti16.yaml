# The AFTI-16 aircraft, unstable in open loop, following steps in pitch
# (Arnström, Bemporad and Axehill, IEEE Transactions on Automatic Control, 2022, section V-B).
# Nothing is discrete, so a step is one ill-conditioned QP.
version: 1
name: afti16

sample_time: 0.05
horizon: 10
steps: 200

states:  # a list, because the matrices rely on its order
  - name: velocity
  - name: attack
    unit: deg
    weight: 100
    min: -0.5
    max: 0.5
    soft: {weight: 1e5, shared: true}
  - {name: pitch_rate, unit: deg/s}
  - name: pitch
    unit: deg
    weight: 100/200^2
    reference: {0: 10, 100: -10}
    preview: 0

inputs:
  - {name: elevator, min: -25, max: 25, rate: {weight: 0.01/50^2}, unit: deg}
  - {name: flaperon, min: -25, max: 25, rate: {weight: 0.01/50^2}, unit: deg}

dynamics:
  time: continuous
  A:
    - [-0.0151, -60.5651, 0, -32.174]
    - [-0.0001, -1.3411, 0.9929, 0]
    - [0.00018, 43.2541, -0.86939, 0]
    - [0, 0, 1, 0]
  B:
    - [-2.516, -13.136]
    - [-0.1689, -0.2514]
    - [-17.251, -1.5766]
    - [0, 0]
