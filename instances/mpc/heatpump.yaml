# An on/off heat pump that buys its power at a market price (after the manual of LinearMPC.jl).
# It heats ahead of the morning and evening peaks, and may not be switched more often than every 45 minutes.
version: 1
name: heatpump

parameters:
  a: 0.95^0.25

sample_time: 0.25   # hours
horizon: 48
steps: 96

states:
  T: {initial: 18, weight: 0.0125, reference: 21, unit: °C}

inputs:
  run: {type: binary, cost: 0.25*price, min_up: 3, min_down: 3}

disturbances:
  price:
    value: 0.5 + 0.2*sin(pi*(time - 6)/12) + 0.5*exp(-(mod(time, 24) - 8)^2/2) +
      0.4*exp(-(mod(time, 24) - 18)^2/3) - 0.1*exp(-(mod(time, 24) - 3)^2/4)

dynamics:
  - T+ = a*T + 80*(1 - a)*run
