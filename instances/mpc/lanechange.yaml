# A car on a road of three lanes passes three slower ones (after Qian et al., 2016).
# Its position along the road has no limit.
version: 1
name: lanechange

sample_time: 1
horizon: 15
steps: 40

states:
  x: {unit: m}
  vx: {initial: 15, min: 0, max: 30, weight: 1, reference: 15, unit: m/s}
  ax: {min: -1, max: 2, weight: 2, unit: m/s²}
  y: {initial: 2.5, min: 0, max: 15, unit: m}
  vy: {min: -2, max: 2, weight: 2, unit: m/s}
  ay: {min: -1, max: 1, weight: 4, unit: m/s²}

inputs:
  jx: {min: -0.5, max: 0.5, weight: 4, unit: m/s³}
  jy: {min: -0.5, max: 0.5, weight: 4, unit: m/s³}
  lane: {type: integer, min: 0, max: 2}

outputs:
  offset: {equals: y - 2.5 - 5*lane, weight: 1, min: -2.5, max: 2.5, unit: m}

disturbances:   # where the car in each lane is
  right: {value: 30 + 10*time, unit: m}
  middle: {value: 10*time, unit: m}
  left: {value: 50 + 10*time, unit: m}

dynamics: [x' = vx, vx' = ax, ax' = jx, y' = vy, vy' = ay, ay' = jy]

constraints:
  - abs(vy) <= tan(0.4)*vx
  - abs(ay) <= 0.26*vx
  - x <= right - 10 or x >= right + 10 or y >= 5
  - x <= middle - 10 or x >= middle + 10 or y <= 5 or y >= 10
  - x <= left - 10 or x >= left + 10 or y <= 10
