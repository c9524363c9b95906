"""Kochetov and Stolyar, "A GRASP approach to the resource constrained project scheduling problem".

section 1    the main loop                  iteration.py
section 2    the parallel method            solvers/rcpsp/parallel_scheme.py
section 3    the bottleneck problem         bottleneck.py
section 3    the random choice of D'        construction.py
section 4    the forward-backward phase     forward_backward.py, on solvers/rcpsp/serial_scheme.py
section 5    local descent                  iteration.py
section 5.1  neighbourhood N1               critical_arcs.py
section 5.2  neighbourhood N2               blocks.py
"""
