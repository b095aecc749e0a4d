"""One problem generator for each bundled domain. Every problem is solvable by construction."""
