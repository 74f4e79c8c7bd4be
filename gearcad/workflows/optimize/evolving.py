"""A stage's designs as genes, and pymoo's run over them."""

from collections.abc import Callable, Sequence
from math import comb

import numpy as np
from pymoo.algorithms.moo.nsga3 import NSGA3
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.config import Config
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.operators.crossover.sbx import SBX
from pymoo.operators.mutation.pm import PM
from pymoo.operators.repair.rounding import RoundingRepair
from pymoo.operators.sampling.rnd import IntegerRandomSampling
from pymoo.operators.selection.tournament import TournamentSelection
from pymoo.optimize import minimize
from pymoo.util.ref_dirs import get_reference_directions

from gearcad.geometry.numerics import Array
from gearcad.workflows.optimize.space import FORM, IDLER, MODULE, PINION, WHEEL, WIDTH, StageSpace
from gearcad.workflows.optimize.study import Search

# pymoo would print this to standard output, in the middle of --json.
Config.warnings["not_compiled"] = False

# A ratio gene steps through its range, by equal factors, in this many values.
RATIO_STEPS = 1000

# From genes, one row for each design, to objectives and to the amounts that constraints are missed.
Judge = Callable[[Array], tuple[Array, Array]]


def gene_sizes(space: StageSpace) -> list[int]:
    """How many values each gene has: pinion, idler, the three of the form, module and width."""
    idlers = len(space.teeth[IDLER]) if IDLER in space.roles else 1
    sizes = len(space.modules), len(space.widths)
    return [len(space.teeth[PINION]), idlers, *space.form_shape, *sizes]


def ratio_of_gene(gene: Array, ends: tuple[float, float]) -> Array:
    return ends[0] * (ends[1] / ends[0]) ** (gene / (RATIO_STEPS - 1))


def decoded(space: StageSpace, genes: Array, ratio: Array) -> Array:
    """The designs for `genes`, each with the wheel that comes nearest to `ratio`."""
    rows, wheels = np.zeros((len(genes), 6), np.int32), space.teeth[WHEEL]
    rows[:, PINION] = space.teeth[PINION][genes[:, 0]]
    if IDLER in space.roles:
        rows[:, IDLER] = space.teeth[IDLER][genes[:, 1]]
    rows[:, WHEEL] = wheels[
        np.searchsorted((wheels[1:] + wheels[:-1]) / 2, rows[:, PINION] * ratio)
    ]
    rows[:, FORM] = np.ravel_multi_index(tuple(genes[:, 2:5].T), space.form_shape)
    rows[:, MODULE], rows[:, WIDTH] = genes[:, 5], genes[:, 6]
    return rows


def outside(ratio: Array, ends: tuple[float, float]) -> Array:
    """By what share a ratio misses its range; 0 inside it."""
    return np.maximum(np.maximum(1 - ratio / ends[0], ratio / ends[1] - 1), 0)


class _Problem(Problem):
    def __init__(self, sizes: Sequence[int], objectives: int, judge: Judge) -> None:
        highest = np.array(sizes) - 1
        super().__init__(len(sizes), objectives, n_ieq_constr=1, xl=0, xu=highest, vtype=int)
        self.judge = judge

    def _evaluate(self, genes: Array, out: dict, *_args: object, **_options: object) -> None:
        out["F"], out["G"] = self.judge(genes.astype(int))


def _nearer_feasible(population: Population, pairs: Array, **_options: object) -> Array:
    """NSGA-III's tournament. pymoo's own breaks ties with numbers that ignore the seed."""
    missed = population.get("CV")[pairs, 0]
    return np.take_along_axis(pairs, missed.argmin(1)[:, None], 1)


def evolve(sizes: Sequence[int], objectives: int, judge: Judge, search: Search, seed: int) -> None:
    """Run NSGA-III, or a plain genetic algorithm for one objective. `judge` keeps what it needs."""
    whole = {"vtype": float, "repair": RoundingRepair()}
    options = {
        "pop_size": search.population,
        "sampling": IntegerRandomSampling(),
        "crossover": SBX(prob=search.crossover, eta=10, **whole),
        "mutation": PM(prob=search.mutation, eta=10, **whole),
    }
    if objectives == 1:
        algorithm = GA(**options)
    else:
        parts = 1
        while comb(parts + objectives, objectives - 1) <= search.population:
            parts += 1
        directions = get_reference_directions("das-dennis", objectives, n_partitions=parts)
        algorithm = NSGA3(directions, selection=TournamentSelection(_nearer_feasible), **options)
    with np.errstate(all="ignore"):
        problem = _Problem(sizes, objectives, judge)
        minimize(problem, algorithm, ("n_gen", search.generations), seed=seed, copy_algorithm=False)
