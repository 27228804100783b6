# Objective value = 11.25
flow 1.5
débit 0
open 1
trucks 1
batch 6
crates 0
