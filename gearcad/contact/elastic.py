"""The displacements of a gear's model under unit loads, by scikit-fem's elements of 20 nodes."""

from itertools import product

import numpy as np
import skfem
from scipy.sparse import coo_array, csr_array, identity, kron
from scipy.sparse.linalg import splu

from gearcad.contact.model import GearModel
from gearcad.errors import RuleError
from gearcad.geometry.numerics import Array


class Elastic:
    """Loads and displacements are by node and direction, for all 27 nodes of each cell."""

    def __init__(self, model: GearModel, modulus: float, poisson: float) -> None:
        shape, element = skfem.ElementHex2(), skfem.ElementHexS2()
        used, cells = np.unique(_nodes(model, shape), return_inverse=True)
        mesh = skfem.MeshHex2(model.nodes[used].T.copy(), cells.reshape(-1, 27).T.copy())
        basis, nodes = skfem.Basis(mesh, element, intorder=4), _nodes(model, element)
        turned = basis.mapping.detDF(basis.X)
        if (turned * np.sign(np.median(turned))).min() <= 0:
            raise RuleError("contact_model", "these teeth or this blank could not be meshed")
        free = np.zeros(len(model.nodes), bool)
        free[nodes] = True
        free &= ~model.held
        # The nodes in the middle of faces and cells follow the twenty.
        weights = np.array([element.lbasis(shape.doflocs.T, k)[0] for k in range(20)]).T
        known, first = np.unique(_nodes(model, shape), return_index=True)
        cell, own = np.divmod(first, 27)
        entries = weights[own].ravel(), (np.repeat(known, 20), nodes[cell].ravel())
        spread = csr_array(coo_array(entries, (len(free),) * 2))[:, free]
        spread.eliminate_zeros()
        self._spread = csr_array(kron(spread, identity(3)))
        kept = np.repeat(free, 3)
        matrix = _stiffness(basis, nodes, len(free), modulus, poisson)[kept][:, kept].tocsc()
        self._factors = splu(matrix, "MMD_AT_PLUS_A", 0, options={"SymmetricMode": True})

    def responses(self, nodes: Array, directions: Array, wanted: Array) -> Array:
        """Shape (*wanted.shape, 3, loads), for a unit load at each of `nodes`."""
        rows = self._spread[(3 * nodes[:, None] + np.arange(3)).ravel()]
        mixed = kron(identity(len(nodes)), np.ones((1, 3))).multiply(directions.reshape(1, -1))
        solved = self._factors.solve(np.asfortranarray((mixed @ rows).T.toarray()))
        read = self._spread[(3 * wanted[..., None] + np.arange(3)).ravel()]
        return (read @ solved).reshape(*wanted.shape, 3, len(nodes))


def _nodes(model: GearModel, element: skfem.Element) -> Array:
    """Each cell's nodes, in the element's order."""
    i, j, k = np.rint(2 * element.doflocs).astype(int).T
    return model.cells[:, i, j, k]


def _stiffness(
    basis: skfem.Basis, nodes: Array, count: int, modulus: float, poisson: float
) -> csr_array:
    """Hooke's law on all cells at once, which is many times faster than a form for each pair."""
    shear = modulus / (2 * (1 + poisson))
    lame = 2 * shear * poisson / (1 - 2 * poisson)
    slopes = np.array([function[0].grad for function in basis.basis]).transpose(1, 2, 0, 3)
    slopes = slopes * np.sqrt(basis.dx)[:, None]
    pairs = {(a, b): slopes[a] @ slopes[b].swapaxes(1, 2) for a, b in product(range(3), repeat=2)}
    blocks = np.empty((len(nodes), 20, 3, 20, 3))
    for (a, b), pair in pairs.items():
        blocks[:, :, a, :, b] = lame * pair + shear * pairs[b, a]
        blocks[:, :, a, :, b] += shear * sum(pairs[k, k] for k in range(3)) if a == b else 0
    freedoms = (3 * nodes[..., None] + np.arange(3)).reshape(len(nodes), 60).astype(np.int32)
    rows, columns = np.repeat(freedoms, 60, 1).ravel(), np.tile(freedoms, 60).ravel()
    return csr_array(coo_array((blocks.ravel(), (rows, columns)), (3 * count,) * 2))
