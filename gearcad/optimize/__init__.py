"""The lightest gear train for a duty: by NSGA-III, and by an exact search that proves it."""

from gearcad.optimize.result import OptimizeResult
from gearcad.optimize.run import load_study, optimize_study
from gearcad.optimize.study import Study

__all__ = ["OptimizeResult", "Study", "load_study", "optimize_study"]
