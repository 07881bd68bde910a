"""Structure that rules and engines exploit: components, decompositions and packings."""
