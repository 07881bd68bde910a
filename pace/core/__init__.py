"""The vocabulary that all layers share: instance, bounds, budget, run and result.

Every problem becomes a covering problem. A *candidate* (column) that is chosen is a *pick*.
A *demand* (row) needs a pick among its *options*, and an *arc* (nonzero) is a demand with one of
these. A *piece* is a component of what the reduction rules leave. *Effort* is deterministic time:
counted steps, in nominal seconds. docs/glossary.md has the other terms.
"""
