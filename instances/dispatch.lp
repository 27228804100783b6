\ Three generators meet a demand of 140 MW. Each one that runs has a fixed cost,
\ a least output, and a fuel cost that is quadratic in its output.
Minimize
 cost: 300 coal_on + 120 gas_on + 40 diesel_on + 10 coal + 14 gas + 22 diesel
       + [ 0.08 coal ^2 + 0.12 gas ^2 + 0.2 diesel ^2 ] / 2
Subject To
 demand:     coal + gas + diesel = 140
 coal_min:   coal - 50 coal_on >= 0
 coal_max:   coal - 120 coal_on <= 0
 gas_min:    gas - 20 gas_on >= 0
 gas_max:    gas - 80 gas_on <= 0
 diesel_min: diesel - 5 diesel_on >= 0
 diesel_max: diesel - 40 diesel_on <= 0
Binaries
 coal_on gas_on diesel_on
End
