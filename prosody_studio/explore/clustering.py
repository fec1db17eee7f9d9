"""Clustering contours by Ward's method, which joins first what adds least to the variance."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from prosody_studio.annotation.tracks import Floats, Ints
from prosody_studio.errors import ProsodyError

MOST_CLUSTERS = 10
_BRANCHES = 40
_IN_TREE, _IN_GUIDE = 4000, 1500
"""The tree needs memory by the square. Contours beyond these go to the nearest cluster."""


class Branch(NamedTuple):
    """Two groups become one. Places run from 0 to 1."""

    places: tuple[float, float]
    heights: tuple[float, float]
    height: float
    member: int
    """One of its contours."""


@dataclass(frozen=True, eq=False)
class Clustering:
    branches: list[Branch]
    """The last joins of the tree, the last of all first."""
    members: dict[int, Ints]
    """For each number of clusters, each contour's: from 0 for the largest, or -1 if it has no F0."""
    silhouettes: dict[int, float]
    """How well each number parts the contours: 0 is not at all, 1 perfectly."""
    contours: Floats

    @property
    def suggested(self) -> int:
        """Two nearly always scores best, so a later peak that is nearly as high is preferred."""
        scores = self.silhouettes
        if (best := max(scores, key=scores.__getitem__)) > 2 or len(scores) < 3:
            return best
        peaks = [
            k
            for k in list(scores)[1:-1]
            if scores[k] > max(scores[k - 1], scores[k + 1], 0.8 * scores[2])
        ]
        return max(peaks, key=scores.__getitem__, default=best)

    def names(self, count: int) -> list[str]:
        """Each contour's cluster as a label."""
        return [str(code + 1) * (code >= 0) for code in self.members[count].tolist()]

    def typical(self, count: int, cluster: int) -> Ints:
        """The cluster's contours, the nearest to its mean first."""
        rows = np.flatnonzero(self.members[count] == cluster)
        own = self.contours[rows]
        return np.asarray(rows[((own - own.mean(axis=0)) ** 2).sum(axis=1).argsort(kind="stable")])


def cluster(tones: Floats) -> Clustering:
    """Large excursions are compressed, or the few that are octave errors would get clusters of their own."""
    from scipy.cluster.hierarchy import fcluster, linkage
    from scipy.spatial.distance import cdist

    contours = np.arcsinh(tones / 2)
    voiced = np.flatnonzero(np.isfinite(contours).all(axis=1))
    if (distinct := len(np.unique(contours[voiced], axis=0))) < 4:
        raise ProsodyError(
            f"clustering needs four different contours or more; there are {distinct}"
        )
    sample = np.random.default_rng(0).permutation(voiced)[:_IN_TREE]
    tree, guide = linkage(contours[sample], "ward"), sample[:_IN_GUIDE]
    distances, members, silhouettes = cdist(contours[guide], contours[guide]), {}, {}
    for count in range(2, min(MOST_CLUSTERS, distinct - 1) + 1):
        cut = np.unique(fcluster(tree, count, "maxclust"), return_inverse=True)[1]
        means = np.array(
            [contours[sample[cut == code]].mean(axis=0) for code in range(cut.max() + 1)]
        )
        own = np.full(len(contours), -1)
        own[voiced], own[sample] = cdist(contours[voiced], means).argmin(axis=1), cut
        own[voiced] = (-np.bincount(own[voiced])).argsort(kind="stable").argsort()[own[voiced]]
        members[count], silhouettes[count] = own, _silhouette(distances, own[guide])
    return Clustering(_branches(tree, sample), members, silhouettes, contours)


def _branches(tree: Floats, leaves: Ints) -> list[Branch]:
    """`tree` is SciPy's linkage, in which the nodes after the leaves are its rows."""
    first, found = len(leaves) + max(len(tree) - _BRANCHES, 0), dict[int, Branch]()
    places = iter(np.linspace(0, 1, min(len(tree), _BRANCHES) + 1).tolist())

    def walk(node: int) -> tuple[float, float, int]:
        if node < first:
            while node >= len(leaves):
                node = int(tree[node - len(leaves), 0])
            return next(places), 0.0, int(leaves[node])
        left, right, height, _ = tree[node - len(leaves)].tolist()
        (a, low, member), (b, high, _) = walk(int(left)), walk(int(right))
        found[node] = Branch((a, b), (low, high), height, member)
        return (a + b) / 2, height, member

    walk(len(leaves) + len(tree) - 1)
    return [found[node] for node in sorted(found, reverse=True)]


def _silhouette(distances: Floats, codes: Ints) -> float:
    """Rousseeuw 1987."""
    inside = codes[:, None] == np.unique(codes)
    sums, sizes = distances @ inside, inside.sum(axis=0)
    own = sums[inside] / np.maximum(inside @ sizes - 1, 1)
    other = np.where(inside, np.inf, sums / sizes).min(axis=1)
    return float(np.where(inside @ sizes > 1, (other - own) / np.maximum(own, other), 0).mean())
