"""How far a gear's flanks give way, and how its fillets are stressed, under loads on one flank.

A loaded node never converges, so a loaded tooth is read where the load's line meets its middle.
What lies between there and the flank is added in closed form (Weber).
"""

import numpy as np

from gearcad.contact.duty import LoadedGear
from gearcad.contact.elastic import Elastic
from gearcad.contact.flank import Flank
from gearcad.contact.model import Fineness, GearModel
from gearcad.geometry.numerics import Array, dot, length, unit

# Where a quadratic element's strain is most nearly right, from its first node (0) to its last (2).
_GAUSS = 1 + np.array([-1, 1]) / np.sqrt(3)


def shares(places: Array, count: int, slope: bool = False) -> Array:
    """The weights of `count` nodes of quadratic elements, at places counted in nodes."""
    first = 2 * np.clip(places // 2, 0, count // 2 - 1).astype(int)
    x, weights = places - first - 1, np.zeros((len(places), count))
    values = (x - 0.5, -2 * x, x + 0.5) if slope else (x * (x - 1) / 2, 1 - x * x, x * (x + 1) / 2)
    for step, value in enumerate(values):
        weights[np.arange(len(places)), first + step] = value
    return weights


def _grid_shares(places: Array, shape: tuple[int, ...], slope: int | None = None) -> Array:
    rows, columns = (shares(places[:, k], shape[k], slope == k) for k in (0, 1))
    return (rows[:, :, None] * columns[:, None]).reshape(len(places), -1)


class Compliance:
    """`reach` is how many teeth apart two loaded teeth can be.

    `give[k][i, j]` is the deflection at node i of the flank k teeth on, in mm for each N at node j.
    `stress[k]` has the stresses of that tooth's fillet, by height, place along the face,
    component (across, along, shear) and load.
    """

    def __init__(self, gear: LoadedGear, flank: Flank, reach: int, fineness: Fineness) -> None:
        self.gear, self.flank = gear, flank
        self.model = model = GearModel(
            flank.teeth, range(-min(reach, 2), max(reach, 2) + 1), fineness
        )
        own = model.grids[0, flank.side]
        loaded, middle = own[0, model.foot :], own[-1, 2:]
        self._shape, points = loaded.shape, model.nodes[loaded.ravel()]
        st, _ = flank.locate(np.c_[length(points[:, :2]), points[:, 2]])
        self._feet = st[: len(model.t), 0]
        normals = flank.normals(st.clip([0.02, 0], 1))
        numbers = [number for number in model.numbers if number <= max(reach, 2)]
        surfaces = np.array([model.grids[number, flank.side][0] for number in numbers])
        wanted = np.r_[surfaces.ravel(), middle.ravel()]
        elastic = Elastic(model, gear.elastic_modulus, gear.poisson_ratio)
        moves = elastic.responses(loaded.ravel(), -normals, wanted)
        outer = moves[: surfaces.size].reshape(*surfaces.shape, 3, -1)
        self.give, self.stress = dict[int, Array](), dict[int, Array]()
        for number, nodes, move in zip(numbers, surfaces, outer):
            turn = flank.teeth.body.advance(number * flank.teeth.body.pitch)[:3, :3]
            upper = move[model.foot :].reshape(len(points), 3, -1)
            self.give[number] = -np.einsum("ix,ixj->ij", normals @ turn.T, upper)
            self.stress[number] = self._fillet_stress(model.nodes[nodes], move)
        weights, self._depths = _middle_under(points, normals, model.nodes[middle])
        deep = np.tensordot(weights, moves[surfaces.size :], 1)
        self.give[0] = -np.einsum("ix,ixj->ij", normals, deep)

    @property
    def stress_places(self) -> Array:
        """The t of each column of `stress`."""
        return np.interp(self._columns, np.arange(len(self.model.t)), self.model.t)

    @property
    def _columns(self) -> Array:
        return (2 * np.flatnonzero(self.model.toothed)[:, None] + [0.2, *_GAUSS, 1.8]).ravel()

    def weights(self, st: Array, lowest: float = -0.1) -> Array:
        """Of the flank's nodes, for points on it. None lies under `lowest` of its height."""
        t = self.model.t
        foot = np.interp(st[:, 1], t, self._feet)
        rows = ((st[:, 0] - foot) / (1 - foot)).clip(lowest, 1) * (self._shape[0] - 1)
        return _grid_shares(np.c_[rows, np.interp(st[:, 1], t, np.arange(len(t)))], self._shape)

    def depths(self, weights: Array) -> Array:
        return np.maximum(weights @ self._depths, 0.05 * self.flank.teeth.body.module)

    def between(self, apart: int) -> Array:
        """`give` for any number of teeth; the way back follows from reciprocity."""
        if apart in self.give:
            return self.give[apart]
        return (
            self.give[min(abs(apart), max(self.give))].T if apart < 0 else self.give[max(self.give)]
        )

    def _fillet_stress(self, points: Array, moves: Array) -> Array:
        """From the strains within the free surface."""
        rows = (2 * np.arange(self.model.foot // 2)[:, None] + _GAUSS).ravel()
        rows = np.r_[rows[rows < self.model.root_rows], self.model.root_rows]
        places = np.stack(np.meshgrid(rows, self._columns, indexing="ij"), -1)
        slopes = np.stack([_grid_shares(places.reshape(-1, 2), points.shape, k) for k in (0, 1)], 1)
        tangents = slopes @ points.reshape(-1, 3)
        along = unit(tangents[:, 1])
        axes = np.stack([unit(np.cross(np.cross(along, tangents[:, 0]), along)), along], 1)
        rates = np.linalg.solve(tangents @ axes.swapaxes(1, 2), slopes)
        gradient = np.tensordot(rates, moves.reshape(-1, *moves.shape[2:]), 1)
        strain = np.einsum("nax,nbxl->abnl", axes, gradient)
        nu = self.gear.poisson_ratio
        across, lengthwise = strain[0, 0] + nu * strain[1, 1], strain[1, 1] + nu * strain[0, 0]
        stress = np.stack([across, lengthwise, (1 - nu) / 2 * (strain[0, 1] + strain[1, 0])], 1)
        return self.gear.elastic_modulus / (1 - nu**2) * stress.reshape(*places.shape[:2], 3, -1)


def _middle_under(points: Array, normals: Array, middle: Array) -> tuple[Array, Array]:
    """Where each inward normal meets the tooth's middle, as weights of its nodes, and how deep."""
    shape, flat = middle.shape[:2], middle.reshape(-1, 3)
    places = np.c_[np.unravel_index(length(points[:, None] - flat).argmin(1), shape)].astype(float)
    for _ in range(6):
        slopes = [_grid_shares(places, shape, k) @ flat for k in (0, 1)]
        miss = points - _grid_shares(places, shape) @ flat
        step = np.linalg.solve(np.stack([*slopes, normals], -1), miss[..., None])[:, :2, 0]
        places = (places + step.clip(-2, 2)).clip(0, np.subtract(shape, 1))
    weights = _grid_shares(places, shape)
    return weights, dot(points - weights @ flat, normals)
