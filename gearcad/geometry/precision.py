"""Guards against the noise of double precision. None of them is a tolerance of a part."""

# Floors that keep a divisor from 0: any divisor, a length that is squared later, and its square.
TINY, TINY_LENGTH, TINY_AREA = 1e-300, 1e-100, 1e-200
# Shares of a quantity's own size, or mm where it has none at hand: the error of a few operations,
# of a chain of transforms, of a fit or a solved equation, and of an iteration that has settled.
LAST_DIGITS, ROUNDOFF, NEGLIGIBLE, SLIGHT = 1e-15, 1e-12, 1e-9, 1e-6
# In cells: shifts a grid, so that the round numbers of a drawing do not fall on its lines.
OFF_GRID = 0.437
# A direction that no drawn face is square to, which tells each vector from its opposite.
ODD_WAY = 0.3141, 0.5772, 0.7536
