"""Proof logging in VeriPB's format (Bogaerts, Gocht, McCreesh and Nordstroem, 2023).

A certificate of optimality is a cutting-planes proof, written once the optimum is known.
"""
