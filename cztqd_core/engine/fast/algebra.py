"""Small dense complex matrices in SIMD cells, stored row by row.

A *block matrix* holds the three driven blocks one after another: the control atom alone (d×d), the target atom
alone (d×d), and both (d²×d²).
"""

from cztqd_core.base.units import Reals
from cztqd_core.engine.fast.compiler import Cells, Levels, inline, routine
from cztqd_core.engine.fast.simd import add_product, add_scaled, conj, splat


@inline
def times(left: Cells, right: Cells) -> Cells:
    return add_product(splat(0.0, 0.0), left, right)


@inline
def block_size(levels: Levels, with_pair: bool) -> int:
    single = len(levels) ** 2
    return 2 * single + (single * single if with_pair else 0)


@inline
def _width(size: int) -> int:
    """How many sums are kept at once, so that the FMA units stay busy."""
    return 5 if size % 5 == 0 else 3 if size % 3 == 0 else 2


@inline
def _row_product(out: Cells, spacing: int, row: Cells, matrix: Cells, size: int, group: int, adjoint: bool) -> None:
    """One group of the entries of row × matrix, or of matrix × row†.

    `size` is at least 2. If the width does not divide it, the last group overlaps the one before.
    """
    width = _width(size)
    down, across = (1, size) if adjoint else (size, 1)
    entry = min(group * width, size - width)
    one = two = three = four = five = splat(0.0, 0.0)
    for k in range(size):
        factor = conj(row[k]) if adjoint else row[k]
        source = matrix + (k * down + entry * across)
        one = add_product(one, factor, source[0])
        two = add_product(two, factor, source[across])
        if width >= 3:
            three = add_product(three, factor, source[2 * across])
        if width == 5:
            four = add_product(four, factor, source[3 * across])
            five = add_product(five, factor, source[4 * across])
    out[entry * spacing] = one
    out[(entry + 1) * spacing] = two
    if width >= 3:
        out[(entry + 2) * spacing] = three
    if width == 5:
        out[(entry + 3) * spacing] = four
        out[(entry + 4) * spacing] = five


@inline
def multiply(out: Cells, left: Cells, right: Cells, size: int) -> None:
    """Group by group, because a group's columns fit the fastest cache where a matrix for five levels does not."""
    width = _width(size)
    for group in range((size + width - 1) // width):
        for row in range(size):
            _row_product(out + row * size, 1, left + row * size, right, size, group, False)


@inline
def multiply_adjoint(out: Cells, matrix: Cells, size: int, other: Cells, rows: int, lower_only: bool) -> None:
    """out = matrix × other†, where `other` is rows × size."""
    width = _width(size)
    for group in range((size + width - 1) // width):
        for row in range(min(rows, (group + 1) * width) if lower_only else rows):
            _row_product(out + row, rows, other + row * size, matrix, size, group, True)


@routine
def multiply_blocks(levels: Levels, with_pair: bool, out: Cells, left: Cells, right: Cells) -> None:
    d = len(levels)
    for atom in range(2):
        multiply(out + atom * d * d, left + atom * d * d, right + atom * d * d, d)
    if with_pair:
        multiply(out + 2 * d * d, left + 2 * d * d, right + 2 * d * d, d * d)


@inline
def _apply(out: Cells, matrix: Cells, ket: Cells, size: int, is_transposed: bool) -> None:
    down, across = (1, size) if is_transposed else (size, 1)
    for row in range(size):
        total = splat(0.0, 0.0)
        for column in range(size):
            total = add_product(total, matrix[row * down + column * across], ket[column])
        out[row] = total


@routine
def apply_blocks(levels: Levels, out: Cells, matrix: Cells, kets: Cells, is_transposed: bool) -> None:
    """Each of the three blocks times its own ket."""
    d = len(levels)
    for atom in range(2):
        _apply(out + atom * d, matrix + atom * d * d, kets + atom * d, d, is_transposed)
    _apply(out + 2 * d, matrix + 2 * d * d, kets + 2 * d, d * d, is_transposed)


@routine
def add_identity(levels: Levels, with_pair: bool, out: Cells, weight: float) -> None:
    d = len(levels)
    for block in range(3 if with_pair else 2):
        size = d * d if block == 2 else d
        for index in range(size):
            at = block * d * d + index * (size + 1)
            out[at] = add_scaled(out[at], weight, splat(1.0, 0.0))


@routine
def transpose_blocks(levels: Levels, with_pair: bool, out: Cells, source: Cells) -> None:
    d = len(levels)
    for block in range(3 if with_pair else 2):
        size, start = (d * d if block == 2 else d), block * d * d
        for row in range(size):
            for column in range(size):
                out[start + column * size + row] = source[start + row * size + column]


@routine
def copy(out: Cells, source: Cells, size: int) -> None:
    for index in range(size):
        out[index] = source[index]


@routine
def clear(out: Cells, size: int) -> None:
    for index in range(size):
        out[index] = splat(0.0, 0.0)


@inline
def _barycentric(weights: Reals, start: int, nodes: Reals, position: float) -> None:
    """The weights that interpolate from Chebyshev–Lobatto `nodes` to a position in [0, 1]."""
    count = len(nodes)
    total = 0.0
    for node in range(count):
        gap = position - nodes[node]
        weight = (1 - 2 * (node & 1)) * (0.5 if node == 0 or node == count - 1 else 1.0)
        weights[start + node] = weight / (gap if gap != 0.0 else 1e-100)
        total += weights[start + node]
    scale = 1 / total
    for node in range(count):
        weights[start + node] *= scale


@routine
def interpolate_two(
    out: Cells, table: Cells, size: int, nodes: Reals, weights: Reals, first: float, second: float
) -> None:
    """Two rows of `size` cells from a table of rows at `nodes`. Reading the table is the cost, so it is shared."""
    count = len(nodes)
    _barycentric(weights, 0, nodes, first)
    _barycentric(weights, count, nodes, second)
    for group in range((size + 2) // 3):
        at = min(3 * group, size - 3)  # the last group may overlap the one before
        a0 = a1 = a2 = b0 = b1 = b2 = splat(0.0, 0.0)
        for node in range(count):
            source, a, b = table + (node * size + at), weights[node], weights[count + node]
            a0, b0 = add_scaled(a0, a, source[0]), add_scaled(b0, b, source[0])
            a1, b1 = add_scaled(a1, a, source[1]), add_scaled(b1, b, source[1])
            a2, b2 = add_scaled(a2, a, source[2]), add_scaled(b2, b, source[2])
        out[at], out[at + 1], out[at + 2] = a0, a1, a2
        out[size + at], out[size + at + 1], out[size + at + 2] = b0, b1, b2
