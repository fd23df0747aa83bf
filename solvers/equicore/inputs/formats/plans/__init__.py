"""Works out, from a table's first rows, where its header, names and weights are."""

from equicore.inputs.formats.plans.edges import EdgePlan, is_edge_list, plan_edges
from equicore.inputs.formats.plans.matrix import MatrixPlan, plan_matrix
from equicore.inputs.formats.plans.sample import Sample
from equicore.inputs.formats.plans.titles import count_titles
from equicore.inputs.formats.reading import Reading
from equicore.inputs.formats.table import Row, as_name
from equicore.runtime.errors import quote

__all__ = ["SAMPLE_ROWS", "EdgePlan", "MatrixPlan", "make_plan"]

SAMPLE_ROWS = 200


def make_plan(rows: list[Row], reading: Reading) -> EdgePlan | MatrixPlan:
    """`rows` are the first of those that are not empty."""
    titles = count_titles(rows, reading.options)
    for row in rows[:titles]:
        reading.notes.append(f"took row {row.number} as a title: {quote(' '.join(map(as_name, row.cells)).strip())}")
    sample = Sample(rows[titles:], reading)
    plan = plan_edges(sample) if is_edge_list(sample) else plan_matrix(sample)
    return plan._replace(skipped=plan.skipped + titles)
