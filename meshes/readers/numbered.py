"""Groups that a file gives only as a number on each cell."""

import re
from collections.abc import Iterable

import numpy as np

from meshes.mesh import Ints
from meshes.readers.listing import Listing

# Cell arrays that number the regions, best first, in lower case and without punctuation.
_GROUP_ARRAYS = (
    "mat(erial)?s?(ids?)?",
    "(gmsh)?physical(ids?)?",
    "(region|subdomain|zone|group)s?(ids?)?",
    "cellentityids|celltags|meditref|nastranref|avsucdmaterial|netgenindex|sutag",
)


def group_array(names: Iterable[str], listing: Listing) -> str | None:
    """The one among a file's cell arrays that numbers the regions. The others are noted."""
    names = list(names)
    matches = (
        name
        for pattern in _GROUP_ARRAYS
        for name in names
        if re.fullmatch(pattern, re.sub("[^a-z]", "", name.lower()))
    )
    chosen = next(matches, None)
    if others := [name for name in names if name != chosen]:
        source = f"regions come from {chosen}" if chosen else "none is named like MaterialIDs"
        listing.notes.append(f"the cell arrays {', '.join(others)} are not used: {source}")
    return chosen


def add_numbered(listing: Listing, members: Ints, groups: Ints) -> None:
    """Put cells, (n,), into `region_N`, or lines, (n, 2), into `edge_N`."""
    named, word = (listing.regions, "region") if members.ndim == 1 else (listing.lines, "edge")
    for group in np.unique(groups):
        named[f"{word}_{group}"].append(members[groups == group])
