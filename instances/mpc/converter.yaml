# A three-level inverter that drives an induction machine, in per-unit quantities.
# The controller sets the three switch positions directly, every 25 microseconds,
# to make the stator current follow a circle with little switching.
version: 1
name: converter

parameters:
  Rs: 0.0108
  Rr: 0.0091
  Xls: 0.1493
  Xlr: 0.1104
  Xm: 2.3489
  Vdc: 1.930
  w: 0.9911                # rotor speed
  Xs: Xls + Xm
  Xr: Xlr + Xm
  D: Xs*Xr - Xm^2
  ts: Xr*D/(Rs*Xr^2 + Rr*Xm^2)
  tr: Xr/Rr
  slip: tr*(1 - w)

sample_time: 25e-6*2*pi*50   # time is in radians of the 50 Hz supply; 800 steps make a turn
horizon: 10
steps: 200

states:  # they start in the steady state
  i_alpha: {initial: 1, weight: 100, reference: cos(time), unit: pu}
  i_beta: {initial: 0, weight: 100, reference: sin(time), unit: pu}
  flux_alpha: {initial: Xm/(1 + slip^2), unit: pu}
  flux_beta: {initial: -Xm*slip/(1 + slip^2), unit: pu}

inputs:
  a: {type: integer, min: -1, max: 1, initial: 1, rate: {min: -1, max: 1, weight: 1}}
  b: {type: integer, min: -1, max: 1, initial: 0, rate: {min: -1, max: 1, weight: 1}}
  c: {type: integer, min: -1, max: 1, initial: -1, rate: {min: -1, max: 1, weight: 1}}

outputs:  # the Clarke transform
  v_alpha: Vdc/2 * 2/3 * (a - b/2 - c/2)
  v_beta: Vdc/2 * 2/3 * sqrt(3)/2 * (b - c)

dynamics:
  - i_alpha' = -i_alpha/ts + Xm/D*(flux_alpha/tr + w*flux_beta) + Xr/D*v_alpha
  - i_beta' = -i_beta/ts + Xm/D*(flux_beta/tr - w*flux_alpha) + Xr/D*v_beta
  - flux_alpha' = Xm/tr*i_alpha - flux_alpha/tr - w*flux_beta
  - flux_beta' = Xm/tr*i_beta - flux_beta/tr + w*flux_alpha
