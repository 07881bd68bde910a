"""The figures that decide which engine runs, and how the effort is divided among several.

A figure that one method needs only to do its own work stands at the top of that method's module.
Times are efforts, in nominal seconds. A *walk* is a run of local search.
"""

# The first attempt
ATTEMPT = 0.15  # its effort, which is about 0.08 s
ATTEMPT_SHARE = 0.5  # of the time left, at most
ATTEMPT_SIZE, ATTEMPT_DEMANDS, ATTEMPT_ARCS = 600, 4800, 12_000  # the largest instance that gets it
ATTEMPT_CORE = ATTEMPT / 8  # it ends if it has found no core by then

# Demands that join only when they are missed
LAZY_SET = 150  # the fewest demands of a candidate, on average ...
LAZY_OVERLAP, LAZY_PICKS = 0.7, 60  # ... the least overlap of demands, and the most greedy picks
LAZY_BALL, LAZY_ENTRIES = 100, 200_000  # within a distance: the least mean ball, and their sum ...
LAZY_SKEW = 1.5  # ... and the least mean square of the degrees, over the square of their mean
LAZY_SHARE = 0.35  # if more of the demands have joined, the whole instance is solved

# Rules
LEAF_SHARE = 0.25  # rule 10 removes blocks up to this share of their component
RULE_SHARE, LEAF_TIME, TINY_SHARE = 0.5, 0.1, 0.5  # of the time left: rules, a leaf block, `tiny`
LEAF_EFFORT = 1.0  # for a leaf block, where a target may be reached without a proof
EXPANDED_SUBSETS = 6  # a demand with a need is expanded for the rules into at most so many
RULE_PASSES = 12  # over the whole input, at most: later gains are not worth another pass
RULE_SPARE_ARCS = 100_000  # added to the input's size there, so that small ones get more passes

# Table programs
PRIMAL_WIDTH = 46  # by minimum degree; a better order cannot rescue a wider piece
VERTEX_WIDTH = 20  # the same, for the three-state program
PRIMAL_ENTRIES = 60_000_000  # the largest primal graph that is built
REFINED_ENTRIES = 400_000  # the largest graph that goatd gets, since it cannot be interrupted
TRIVIAL = 3.0  # a program that costs at most this many runs of min-fill starts at once
PLANNING = 0.5  # seek a better decomposition for this share of the program's cost ...
PATIENCE = 0.3  # ... but no longer than this
PLANNING_EFFORT = 0.1  # ... and no longer than this share of a limit on the effort
HOPELESS = 100.0  # a program this long after two attempts at a decomposition gets no more
OUTRIGHT = 0.7  # a program this short runs before any other engine
HEAD_START = 0.1  # for a tree search, which is often done before the planning would be

# Searches
BLOW_UP_EDGES = 6  # for each vertex, up to which blow-up is tried without weights
EXPANSION = 8  # the most that the arcs may grow, when needs are expanded for core-guided search
COVER_CANDIDATES = 1000  # the largest vertex cover piece for the bitset search ...
DENSE_GRAPH = 0.25  # ... unless this share of its pairs are edges: then it is DENSE_SIZE
WEIGHTED_COVER = 0.1  # from this share on, that search is level with the others under weights
DENSE_SIZE = 4096  # the most candidates, and demands, for the dense search
DENSE_PICKS = 16  # a piece is dense up to a greedy solution of this size
DENSE_MOST_PICKS = 20  # up to here the dense search competes on small pieces
DENSE_LEAD = 12  # with fewer picks the dense search is always faster than the Lagrangian
DENSE_OPTIONS = 12  # the fewest options per demand, on average, for it to lead
OVERLAP, OVERLAP_OPTIONS = 0.5, 8  # the least overlap and options for Ryan-Foster branching ...
OVERLAP_DEMANDS = 8  # ... the most demands per candidate for it ...
OVERLAP_PICKS = 90  # ... with which the Lagrangian tree beats cores up to this greedy solution
DISCS = 0.72  # from this overlap on, it beats the dense search too
FORMULA_PAIRS = 1 / 3  # with more two-option demands per candidate, the packing bound leads
WALK_PAIRED = 0.9  # a packing that pairs up this share of the candidates is a formula's variables
LAGRANGE_PICKS = 300  # with more, the Lagrangian tree is unlikely to end
FLOAT_CANDIDATES = 2**24  # up to here, single precision holds every whole number
CROSSOVER_ARCS = 400_000  # on a larger piece, even one snapshot is too much to solve exactly
TREE_ARCS = 20_000_000  # a larger piece gets only the Lagrangian bound
CUT_CELLS = 30_000_000  # the most candidates times demands for cutting planes ...
CUT_OPTIONS = 10  # ... and the most options per demand, on average
SCATTERED = 0.08  # with less overlap, demands with needs give no cuts worth having
CUT_START = 0.5  # they start once their share of the effort has come to this ...
CUT_GAIN = 0.3  # ... and get a tree of their own if they close this share of the gap
WIDE, WIDE_WEIGHTED = 8, 3  # candidates per demand, beyond which local search gets a core problem
SWAP_PICKS, SWAP_ENTRIES = 700, 2**23  # the most picks for vertex weighting, and times candidates
SWAP_OPTIONS = 25  # per demand, from which it gets the effort of crossover, regions and diving too
SAT_START, HIGHS_START = 0.005, 0.3  # for loading the solver and its first steps
MIP_WEIGHT = 2**20  # with heavier candidates, HiGHS's tolerances could hide a unit of cost

# With a time limit, or on the heuristic track
QUICK_ENTRIES = 3_000_000  # with more, a due answer waits neither for balls nor for pieces
RULE_SECONDS = 20.0  # for the rules on the heuristic track
LEAF_SECONDS = 0.1  # for each leaf block there
SET_UP_PER_ARC = 4e-6  # for handing a piece to CaDiCaL or HiGHS, which cannot be interrupted
PLANNING_SET_UP = 0.25  # a first tree decomposition takes this share of that
SPARE_TIME, SET_UP_SHARE = 0.2, 0.25  # such a step may take this, plus this share of the time left
HEURISTIC_SET_UP = 1.0  # ... and on the heuristic track no more than this
BLEAK = 10.0  # no proof is in sight if all forecasts are this many times the time left
WITHOUT_PROOF, DOUBTFUL_PROOF = 2.0, 0.5  # the heuristics' share then, and where proofs are rare
PROVABLE = 15_000  # with more candidates, proofs are rare

# The related problems
CONNECTED_RULES, CONNECTED_BLOCKS = 0.3, 0.5  # of the time left: for the rules, for leaf blocks
FIRST_ROUND = 0.1  # the effort for a round of the implicit hitting set loop ...
ROUND_GROWTH = 3.0  # ... grows by this factor after a round without a proof
ROUNDS_ALONE = 0.2  # the rounds' effort before local search joins them
WALKS_SHARE, WALKS_FADE = 2.0, 0.6  # that local search's share, halved after twice this effort
CORES_WAIT = 1.5  # core-guided search starts this late, when the sets that matter are known ...
ROUNDS_FADE = 0.05  # ... and beside it, the rounds' share is halved after twice this effort
SMALL_PART = 150  # parts of a power network up to this size share one loop
CONNECTED_PER_VERTEX = 5e-4  # the connectivity program runs if it takes at most this per vertex
CENTER_BALL = 2000  # p-center: with more sites in a ball, the dominated ones are never listed
CENTER_ROUGH = 20_000  # clients, from which it starts with a rough answer and bound under a limit
TREE_PICKS = 7  # partial domination: up to here Kastning's tree is level with the Lagrangian
ILP_PICKS = 40  # beyond this the ILP leads
ILP_ARCS = 10_000  # times the root of the seconds left: with more, it has no hope
ANNEALING_FIRST = 1.5e-5  # for each arc, the effort of annealing before the ILP starts
PROBING_SET = 15  # the fewest demands of a candidate, on average, for probing before the ILP
TREE_ENTRIES = 10**7  # picks times candidates, for the tree's lists
STACK_SHARE = 0.25  # of the memory, for the Lagrangian search of partial domination

# Several workers. These are seconds on the clock
ALONE = 1.0  # before any worker is asked ...
LEAST_ALONE = 0.25  # ... but that is divided by their number, down to this share of it ...
LONG_TREE = 5.0  # ... for a tree with this forecast
TASK, SHORT_TASK = 0.8, 0.04  # for which a task runs; the second if it is to split a subtree
BESIDE_TREE = 0.02  # the least share of the other engines, once a piece's tree is shared out

# Shares of the effort
LEAD = 1.0  # the engine that is likely to finish
SUPPORT = 0.15  # one that may
LONG_SHOT = 0.03  # one that only guards against a wrong guess
LEAST_TREE_SHARE = LONG_SHOT / 2  # of the Lagrangian tree, however bad its forecast
LOSER_FADE = 0.02  # after this effort, a prover that trails a tree has half its share
LOCAL_SEARCH_FADE = 0.02  # after twice this effort, local search has half its share
LONG_PROOF = 3.0  # after half of this, the searches for better solutions join a proof ...
BESIDE_PROOF = 0.3  # ... by cores with this share, which fades too
DENSE_FADE = 0.1  # LOCAL_SEARCH_FADE on a dense piece, where a pick too many costs a hundredfold
WEIGHTED_FADE = 0.3  # the same for all improving searches where there are weights
EARLIEST_FORECAST = 0.05  # before this effort, the rise of an engine's bound gives no forecast
STALE_GAP = 0.9  # a tree's forecast is void once a better solution leaves this share of the gap
OUT_OF_REACH = 300.0  # a longer forecast takes no share from other engines
UNMEASURED = 5.0  # stands in for the forecast of an engine that has none
REACH = 100.0  # those two grow to this many times the effort so far
FIRST_LOOK = 0.01  # the effort for the Lagrangian tree alone, before diving starts
WALK_SHARE = 3.0  # of probSAT against CaDiCaL, where the packing is a formula's variables
REPLAN = 1.01  # a piece gets a new plan whenever its effort has grown by this factor
TURN = 0.05  # for which a piece keeps the processor before the next piece gets it
FIRST_TURN, TURN_GROWTH = 0.01, 1.1  # of a heuristic in its team, and the factor for each round
ROUND_MEMORY = 0.6  # the share of its gains and efforts that counts a round later
