\ Every feature that MPS, LP and JSON share.
Maximize
 profit: 3 flow - 1.25 débit - 4 open - 0.5 trucks + batch + 0.25 crates + 7.5
   + [ - 2 flow ^2 + flow * débit - 4 débit ^2 ] / 2
Subject To
 supply: flow - 1200 open <= 0
 demand: flow + 2.5 trucks + batch >= 4
 balance: débit - trucks = -1
 band: 1 <= batch + crates <= 8
 idle: open = 0 -> batch <= 3
Bounds
 -2 <= flow <= 10
 débit free
 trucks >= 1
 2 <= batch <= 6
 3 <= crates <= 9
Binaries
 open
Generals
 trucks crates
Semi-continuous
 batch crates
SOS
 pick: S2:: flow:2 batch:1 crates:3
End
