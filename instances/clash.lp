\ An infeasible model, to try `miqp solve --explain` on.
Minimize
 cost: 10 coal + 14 gas + 22 diesel + [ 0.08 coal ^2 + 0.12 gas ^2 ] / 2
Subject To
 demand:    coal + gas + diesel >= 140
 emissions: 0.9 coal + 0.4 gas + 0.7 diesel <= 70
 reserve:   coal + gas <= 180
 fuel:      gas + 2 diesel <= 150
Bounds
 coal <= 120
 gas <= 80
 diesel <= 40
End
