"""Certificates of optimality in VeriPB's format. They are written once the optimum is known."""
