"""A hitting set instance that gains sets between solves, and keeps what stays true."""
