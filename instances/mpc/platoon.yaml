# Cars with six gears and piecewise-affine drag keep 50 m behind each other, and the first follows a leader
# (after Mallick, Dabiri and De Schutter). Set "cars" to anything up to 8.
version: 1
name: platoon

parameters:
  cars: 3
  start: [3000, 2890, 2815, 2690, 2610, 2500, 2420, 2300]
  speed: [12, 27, 17, 31, 9, 22, 15, 25]
  mass: 800
  # Seven bands of speed: the fourth gear spans the bend in the drag, at half the top speed.
  edge: [3.94, 9.235, 12.855, 16.93, 22.92, 23.315, 32.47, 45.84]
  force: [4057, 2945, 2116, 1607, 1607, 1166, 838]
  bend: 3*edge8^2/32   # the drag at the bend
  gentle: bend/edge5
  steep: (edge8^2/2 - bend)/(edge8 - edge5)
  slope: [gentle, gentle, gentle, gentle, steep, steep, steep]

repeat: {i: 1..cars, j: 2..cars, b: 1..7}

sample_time: 1
sampling: euler
horizon: 6
steps: 60

states:
  p$i: {initial: start$i, unit: m}
  v$i: {initial: speed$i, min: edge1, max: edge8, unit: m/s}

inputs:
  throttle$i: {min: -1, max: 1, weight: 1}

outputs:
  lag: {equals: 3100 + 20*time - p1, weight: 1, unit: m}
  dv1: {equals: 20 - v1, weight: 0.1, unit: m/s}
  dv$j: {equals: v$(j-1) - v$j, weight: 0.1, unit: m/s}
  gap$j: {equals: p$(j-1) - p$j, weight: 1, reference: 50, min: 25, soft: {cost: 1e4}, unit: m}

dynamics:
  - p$i' = v$i

constraints:
  - -2 <= v$i - prev(v$i) <= 2.5

switches:
  gear$i:
    band$b:
      when: edge$b <= v$i <= edge$(b+1)
      dynamics: v$i' = (force$b*throttle$i - bend - slope$b*(v$i - edge5))/mass - 0.098
