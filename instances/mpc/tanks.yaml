# Three tanks in a row, with linearised flows. Only the outer two have level sensors, which are noisy.
# The pump fills the first tank. The third feeds a user, and has a leak that the controller does not know of.
version: 1
name: three tanks
parameters:
  area: 154       # cm²
  pipe: 3         # the flow for each cm of difference in level, in cm³/s
  outlet: 1.5
  hole: 0         # the leak from step 40 on; try --set hole=12
sample_time: 10
horizon: 8
steps: 150
states:
  h1: {initial: 10, min: 0, max: 60, unit: cm}
  h2: {initial: 10, min: 0, max: 60, unit: cm}
  h3: {initial: 10, min: 0, max: 60, weight: 1, reference: {0: 20, 100: 14}, unit: cm}
inputs:
  pump: {min: 0, max: 100, rate: {weight: 0.005}, safe: 0, unit: cm³/s}
  bypass: {type: binary, cost: 2, min_up: 3, min_down: 3, safe: 0}   # from the first tank straight to the third
disturbances:
  leak: {value: {0: 0, 40: hole}, estimate: 0.5, unit: cm³/s}
measurements:
  h1: {noise: 0.2}
  h3: {noise: 0.2}
dynamics:
  - h1' = (pump - pipe*(h1 - h2) - bypass*pipe*(h1 - h3))/area
  - h2' = (pipe*(h1 - h2) - pipe*(h2 - h3))/area
  - h3' = (pipe*(h2 - h3) + bypass*pipe*(h1 - h3) - outlet*h3 - leak)/area
