g3 1 1 0	# problem plant
 7 3 1 1 1 	# vars, constraints, objectives, ranges, eqns
 0 1 0 0 0 0	# nonlinear constrs, objs; ccons: lin, nonlin, nd, nzlb
 0 0	# network constraints: nonlinear, linear
 0 2 0 	# nonlinear vars in constraints, objectives, both
 0 0 0 1	# linear network variables; functions; arith, flags
 1 1 0 0 1 	# discrete variables: binary, integer, nonlinear (b,c,o)
 7 5 	# nonzeros in Jacobian, obj. gradient
 6 6	# max name lengths: constraints, variables
 0 0 0 0 1	# common exprs: b,c,o,c1,o1
S0 1 priority
1 5
S0 3 sosno
2 -1
3 -1
4 -1
S0 3 ref
2 3
3 1
4 2
C0	#supply
n0
C1	#band
n0
C2	#mix
n0
V7 0 4	#nl(miss)
o5	#^
o54	# sumlist
3	# (n)
v0	#flow
o2	#*
n-2
v1	#crates
n-0.5
n2
O0 1	#profit
o0	#+
o0	#+
o2	#*
n-0.25
v7	#nl(miss)
o16	#-
o2	#*
v0	#flow
v0	#flow
n7.5
x2	# initial guess
0 2	#flow
5 1	#open
r	#3 ranges (rhs's)
1 0	#supply
0 1 8	#band
4 5	#mix
b	#7 bounds (on variables)
0 0 10	#flow
0 -3 7	#crates
1 4	#w[1]
1 4	#w[2]
1 4	#w[3]
0 0 1	#open
2 0	#shifts
k6	#intermediate Jacobian column lengths
1
2
3
4
5
6
J0 2	#supply
0 1
5 -10
J1 2	#band
1 1
6 1
J2 3	#mix
2 1
3 1
4 1
G0 5	#profit
0 3
1 0
2 -0.75
5 -4
6 -1
