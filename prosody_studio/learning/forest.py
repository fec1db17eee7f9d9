"""Sums of decision trees, held as plain arrays so that a model file needs no pickle."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

import numpy as np

from prosody_studio.annotation.tracks import Bools, Floats, Ints
from prosody_studio.formats.model_file import require
from prosody_studio.learning.columns import Column, Features, Matrix, columns_from, encode

_CELLS = 2**16
"""Rows times trees walked at once: small enough to stay in the processor's cache."""
_DEEPEST = 64


@dataclass(frozen=True, eq=False)
class Tree:
    """Node 0 is the root. A node's children are `left` and `left + 1`; a leaf has `left` 0."""

    output: int
    column: Ints
    threshold: Floats
    unknown_right: Bools
    left: Ints
    value: Floats
    """At an inner node, the mean of its leaves over the training rows."""


def breadth_first(children: Ints, is_leaf: Bools) -> tuple[list[int], Ints]:
    """An order of a tree's nodes in which siblings are adjacent, and `Tree.left` in that order."""
    order, left = [0], []
    for node in order:
        left.append(0 if is_leaf[node] else len(order))
        order += [] if is_leaf[node] else children[node].tolist()
    return order, np.array(left)


@dataclass(frozen=True, eq=False)
class Forest:
    """The trees' nodes, end to end. Here a leaf is its own left child and never goes right."""

    columns: Sequence[Column]
    base: Floats
    roots: Ints
    outputs: Ints
    column: Ints
    threshold: Floats
    unknown_right: Bools
    left: Ints
    value: Floats

    @classmethod
    def of(cls, columns: Sequence[Column], base: Floats, trees: Sequence[Tree]) -> Forest:
        sizes = [len(tree.left) for tree in trees]
        roots = np.cumsum([0, *sizes[:-1]])

        def joined(name: str) -> Any:
            return np.concatenate([getattr(tree, name) for tree in trees])

        is_leaf = joined("left") == 0
        largest = np.finfo(np.float32).max
        # Rounded down, so that a 32-bit value falls on the same side of it as in 64 bits.
        exact = joined("threshold").clip(-1e38, 1e38)
        threshold = exact.astype(np.float32)
        threshold = np.where(threshold > exact, np.nextafter(threshold, -largest), threshold)
        used, column = np.unique(joined("column") * ~is_leaf, return_inverse=True)
        return cls(
            [columns[i] for i in used],
            base,
            roots,
            np.array([tree.output for tree in trees]),
            column.astype(np.int32),
            np.where(is_leaf, largest, threshold).astype(np.float32),
            joined("unknown_right") & ~is_leaf,
            np.where(
                is_leaf, np.arange(len(is_leaf)), joined("left") + np.repeat(roots, sizes)
            ).astype(np.int32),
            joined("value").astype(np.float32),
        )

    @classmethod
    def blend(cls, forests: Sequence[Forest], weights: Sequence[float]) -> Forest:
        """The forest whose outputs are the weighted sum of theirs."""
        nodes = np.cumsum([0, *(len(forest.left) for forest in forests)]).tolist()
        columns = np.cumsum([0, *(len(forest.columns) for forest in forests)]).tolist()
        return cls(
            [column for forest in forests for column in forest.columns],
            np.sum([f.base * weight for f, weight in zip(forests, weights, strict=True)], axis=0),
            np.concatenate([f.roots + nodes[i] for i, f in enumerate(forests)]),
            np.concatenate([f.outputs for f in forests]),
            np.concatenate([f.column + columns[i] for i, f in enumerate(forests)]),
            np.concatenate([f.threshold for f in forests]),
            np.concatenate([f.unknown_right for f in forests]),
            np.concatenate([f.left + nodes[i] for i, f in enumerate(forests)]),
            np.concatenate([f.value * weights[i] for i, f in enumerate(forests)]),
        )

    def without(self, output: int) -> Forest:
        """With that output at 0 throughout."""
        kept, base = self.outputs != output, self.base * (np.arange(len(self.base)) != output)
        return replace(self, base=base, roots=self.roots[kept], outputs=self.outputs[kept])

    @property
    def leaves(self) -> int:
        return int((self.left == np.arange(len(self.left))).sum())

    def predict(self, features: Features) -> Floats:
        matrix = encode(features, self.columns)
        step = max(1, _CELLS // len(self.roots))
        membership = np.eye(len(self.base))[self.outputs]
        parts = (matrix[first : first + step] for first in range(0, len(matrix), step))
        sums = [self.value[self._walk(part)[-1]] @ membership for part in parts]
        return np.asarray(self.base + np.concatenate(sums))

    def contributions(self, row: Features) -> dict[str, Floats]:
        """For one row, how far the questions on each feature moved each output."""
        path = np.array(self._walk(encode(row, self.columns)))[:, 0]
        moved = np.zeros((len(self.columns), len(self.base)))
        np.add.at(moved, (self.column[path[:-1]], self.outputs), np.diff(self.value[path], axis=0))
        totals: dict[str, Floats] = {}
        for column, amounts in zip(self.columns, moved, strict=True):
            totals[column.feature] = totals.get(column.feature, 0) + amounts
        return totals

    def _walk(self, matrix: Matrix) -> list[Ints]:
        """The node of each row in each tree, at each depth."""
        largest = float(np.finfo(np.float32).max)
        # Each column twice, with unknown values as the least and as the greatest of numbers.
        both = np.hstack([np.nan_to_num(matrix, nan=-largest), np.nan_to_num(matrix, nan=largest)])
        offsets = (np.arange(len(both)) * both.shape[1])[:, None]
        places, left, depth = self._layout
        path = [np.broadcast_to(self.roots, (len(both), len(self.roots)))]
        for _ in range(depth):
            node = path[-1]
            path.append(
                left.take(node)
                + (both.take(offsets + places.take(node)) > self.threshold.take(node))
            )
        return path

    @cached_property
    def _layout(self) -> tuple[Ints, Ints, int]:
        left, nodes, depth = self.left.astype(np.intp), self.roots, 0
        while len(inner := nodes[left[nodes] != nodes]):
            nodes, depth = np.unique(np.concatenate([left[inner], left[inner] + 1])), depth + 1
            require(depth <= _DEEPEST, "a tree never ends")
        return self.column.astype(np.intp) + len(self.columns) * self.unknown_right, left, depth

    def to_fields(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    @classmethod
    def from_fields(cls, stored: Mapping[str, Any], outputs: int) -> Forest:
        columns = columns_from(stored["columns"])
        forest = cls(**{**stored, "columns": columns})
        nodes = len(forest.left)
        per_node = (
            forest.column,
            forest.threshold,
            forest.unknown_right,
            forest.left,
            forest.value,
        )
        require(all(array.shape == (nodes,) for array in per_node), "the trees are cut short")
        require(forest.base.shape == (outputs,), "the trees predict something else")
        require(forest.roots.shape == forest.outputs.shape == (len(forest.roots),), "no roots")
        require(forest.unknown_right.dtype == bool, "the trees are garbled")
        is_leaf = forest.left == np.arange(nodes)
        require((forest.threshold[is_leaf] >= np.finfo(np.float32).max).all(), "a leaf goes on")
        ranges = ((forest.roots, nodes), (forest.left + ~is_leaf, nodes), (forest.left, nodes))
        for indices, size in (*ranges, (forest.column, len(columns)), (forest.outputs, outputs)):
            require(
                indices.dtype.kind == "i" and 0 <= indices.min() <= indices.max() < size,
                "a tree points outside",
            )
        require(forest._layout, "")
        return forest
