"""The problem that a model of another solver poses."""

from pace.core.errors import InputError
from pace.core.inputs import Graph, Hypergraph
from pace.core.notes import Flag
from pace.problems.question import Question


def asked_of_model(source: Graph | Hypergraph, question: Question) -> Question:
    """The user's question with what the model says itself."""
    model = source.model
    assert model
    has_needs = question.redundant or (question.times is not None or question.penalty is not None)
    if isinstance(source, Graph) and (has_needs or question.total or question.distance != 1):
        raise InputError("the model asks for an independent set, which has no demands")
    if has_needs and (model.times is not None or model.penalty):
        cause = "the model has needs or soft clauses of its own"
        raise InputError(f"{Flag('times')} and {Flag('penalty')} do not apply: {cause}")
    if not has_needs:
        question = question._replace(times=model.times, penalty=model.penalty)
    return question._replace(
        include=[*question.include, *model.include], exclude=[*question.exclude, *model.exclude]
    )
