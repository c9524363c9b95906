"""The native prover: lazy clause generation (Ohrimenko, Stuckey and Codish 2009) over bounds."""
