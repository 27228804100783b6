* Every feature that MPS, LP and JSON share.
NAME
OBJSENSE
    MAX
ROWS
 N  profit
 L  supply
 G  demand
 E  balance
 G  band
 L  idle
COLUMNS
    flow      profit    3              supply    1
    flow      demand    1
    débit     profit    -1.25          balance   1
    M1        'MARKER'                 'INTORG'
    open      profit    -4             supply    -1200
    trucks    profit    -0.5           demand    2.5
    trucks    balance   -1
    M2        'MARKER'                 'INTEND'
    batch     profit    1              demand    1
    batch     band      1              idle      1
    crates    profit    0.25           band      1
RHS
    rhs       profit    -7.5           demand    4
    rhs       balance   -1             band      1
    rhs       idle      3
RANGES
    rng       band      7
BOUNDS
 LO bnd       flow      -2
 UP bnd       flow      10
 FR bnd       débit
 BV bnd       open
 LO bnd       trucks    1
 LO bnd       batch     2
 SC bnd       batch     6
 LO bnd       crates    3
 SI bnd       crates    9
SOS
 S2 SOS       pick
    flow      2
    batch     1
    crates    3
QUADOBJ
    flow      flow      -2
    débit     flow      0.5
    débit     débit     -4
INDICATORS
 IF idle      open      0
ENDATA
