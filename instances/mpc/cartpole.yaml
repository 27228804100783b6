# A pole on a cart, between two soft walls that its tip can lean on
# (Marcucci and Tedrake, IEEE Transactions on Automatic Control, 2021).
# The cart starts too fast to stop by its own force, so the controller must use a wall.
version: 1
name: cartpole

parameters:
  g: 10
  wall: 0.5
  stiffness: 100
  damping: 10

sample_time: 0.05
sampling: euler
horizon: 20
steps: 50

states:
  position: {min: -0.5, max: 0.5, weight: 1, unit: m}
  angle: {min: -pi/10, max: pi/10, weight: 1, unit: rad}
  speed: {min: -1, max: 1, weight: 1, unit: m/s, initial: 1}
  spin: {min: -1, max: 1, weight: 1, unit: rad/s}

inputs:
  force: {min: -1, max: 1, weight: 1, unit: N}

auxiliaries:
  left: {min: 0, unit: N}    # the force of each wall on the tip
  right: {min: 0, unit: N}
  in_left: {type: binary}    # the tip is inside the wall
  in_right: {type: binary}
  on_left: {type: binary}    # the wall's spring and damper push, not pull
  on_right: {type: binary}

outputs:
  depth_left: -(position - angle) - wall
  depth_right: (position - angle) - wall
  push_left: stiffness*depth_left - damping*(speed - spin)
  push_right: stiffness*depth_right + damping*(speed - spin)

dynamics:
  - position' = speed
  - angle' = spin
  - speed' = g*angle + force
  - spin' = 2*g*angle + force - left + right

# A wall's force is its push when both conditions hold, and otherwise zero.
constraints:
  - if: in_left
    then: [depth_left >= 0, left >= push_left]
    else: [depth_left <= 0, left <= 0]
  - if: on_left
    then: [push_left >= 0, left <= push_left]
    else: [push_left <= 0, left <= 0]
  - if: in_right
    then: [depth_right >= 0, right >= push_right]
    else: [depth_right <= 0, right <= 0]
  - if: on_right
    then: [push_right >= 0, right <= push_right]
    else: [push_right <= 0, right <= 0]

terminal:
  weight: riccati
