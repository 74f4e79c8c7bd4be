from .result import OptimizeResult as OptimizeResult
from .run import load_study as load_study
from .run import optimize_study as optimize_study
from .study import Study as Study
