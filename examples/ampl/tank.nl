g3 1 1 0	# problem tank
 2 1 1 0 0 	# vars, constraints, objectives, ranges, eqns
 1 1 0 0 0 0	# nonlinear constrs, objs; ccons: lin, nonlin, nd, nzlb
 0 0	# network constraints: nonlinear, linear
 2 2 2 	# nonlinear vars in constraints, objectives, both
 0 0 0 1	# linear network variables; functions; arith, flags
 0 0 0 0 0 	# discrete variables: binary, integer, nonlinear (b,c,o)
 2 2 	# nonzeros in Jacobian, obj. gradient
 6 6	# max name lengths: constraints, variables
 0 0 0 0 0	# common exprs: b,c,o,c1,o1
C0	#volume
o2	#*
o2	#*
n3.141592653589793
o5	#^
v0	#radius
n2
v1	#height
O0 0	#cost
o0	#+
o2	#*
n251.32741228718345
o5	#^
v0	#radius
n2
o2	#*
o2	#*
n157.07963267948966
v0	#radius
v1	#height
x2	# initial guess
0 1	#radius
1 10	#height
r	#1 ranges (rhs's)
2 50	#volume
b	#2 bounds (on variables)
0 0.1 1.5	#radius
2 0.1	#height
k1	#intermediate Jacobian column lengths
1
J0 2	#volume
0 0
1 0
G0 2	#cost
0 0
1 0
