"""Extremely randomised trees as plain arrays. They need few examples, and no tuning."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from prosody_studio.annotation.tracks import Floats, Ints
from prosody_studio.formats.model_file import require

_DEEPEST = 24


@dataclass(frozen=True, eq=False)
class Thicket:
    """The trees' nodes, end to end. A leaf is its own child."""

    roots: Ints
    column: Ints
    threshold: Floats
    children: Ints
    shares: Floats
    """Of each class at each node."""

    def __call__(self, inputs: Floats) -> Floats:
        nodes, rows = np.tile(self.roots, (len(inputs), 1)), np.arange(len(inputs))[:, None]
        for _ in range(_DEEPEST):
            nodes = self.children[
                nodes, (inputs[rows, self.column[nodes]] > self.threshold[nodes]) * 1
            ]
        return np.asarray(self.shares[nodes].mean(axis=1, dtype=np.float32))

    @classmethod
    def fit(cls, inputs: Floats, classes: Ints, count: int, size: int) -> Thicket:
        from sklearn.tree import ExtraTreeClassifier

        settings = {
            "min_samples_leaf": 1 + len(classes) // 2000,
            "max_depth": _DEEPEST,
            "max_features": 0.25,
        }
        grown = (ExtraTreeClassifier(random_state=seed, **settings) for seed in range(size))
        trees = [each.fit(inputs, classes, check_input=False).tree_ for each in grown]
        roots = np.cumsum([0, *(tree.node_count for tree in trees[:-1])])
        children = np.vstack([np.column_stack([t.children_left, t.children_right]) for t in trees])
        offsets = np.repeat(roots, [tree.node_count for tree in trees])[:, None]
        shares = np.zeros((len(children), count), np.float16)
        shares[:, np.unique(classes)] = np.vstack([tree.value[:, 0] for tree in trees])
        return cls(
            roots,
            np.concatenate([tree.feature for tree in trees]).clip(min=0).astype(np.int32),
            np.concatenate([tree.threshold for tree in trees]).astype(np.float32),
            np.where(children < 0, np.arange(len(children))[:, None], children + offsets).astype(
                np.int32
            ),
            shares,
        )

    def to_fields(self) -> dict[str, Any]:
        return dict(vars(self))

    @classmethod
    def from_fields(cls, stored: Mapping[str, Any], columns: int, count: int) -> Thicket:
        found, nodes = cls(**stored), len(stored["column"])
        shapes = (found.threshold.shape, found.children.shape, found.shares.shape)
        require(shapes == ((nodes,), (nodes, 2), (nodes, count)), "the trees are cut short")
        for indices, size in (
            (found.roots, nodes),
            (found.children, nodes),
            (found.column, columns),
        ):
            require(
                indices.dtype.kind == "i" and 0 <= indices.min() <= indices.max() < size,
                "a tree points outside",
            )
        return found
