"""Small linear programs, straight on HiGHS. SciPy's wrapper takes eight times as long as they do.

Keep it out of the benchmarks, as OR-Tools brings a HiGHS of its own.
"""

import highspy
import numpy as np

_Status = highspy.HighsModelStatus
_highs = highspy.Highs()
_highs.setOptionValue("output_flag", False)
_highs.setOptionValue("presolve", "off")


def greatest(objective, rows, most, lower=-np.inf, upper=np.inf):
    """Of `objective @ x`, where `rows @ x ≤ most` and `lower ≤ x ≤ upper`. None if there is no such x."""
    size = len(objective)
    rows = np.reshape(rows, (len(most), size))
    row, column = rows.nonzero()
    _highs.clearModel()
    _highs.addVars(size, np.full(size, lower, float), np.full(size, upper, float))
    _highs.changeColsCost(size, np.arange(size), -np.array(objective, float))
    starts = np.searchsorted(row, np.arange(len(most)))
    _highs.addRows(len(most), np.full(len(most), -np.inf), most, len(row), starts, column, rows[row, column])
    _highs.run()
    outcomes = {_Status.kOptimal: -_highs.getObjectiveValue(), _Status.kUnbounded: np.inf, _Status.kInfeasible: None}
    return outcomes[_highs.getModelStatus()]
