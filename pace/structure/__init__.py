"""Structure that engines exploit: tree decompositions, matchings and packings."""
