"""The labels and sets of an Abaqus file's nodes, or of its elements."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field

from meshes.readers.abaqus_keywords import Block


@dataclass
class Names:
    """Sets have keys "instance.name" in upper case. `shown` gives the instance and name as they are spelt."""

    kind: str
    labels: defaultdict[str, dict[int, int]] = field(default_factory=lambda: defaultdict(dict))
    sets: dict[str, set[int]] = field(default_factory=dict)
    shown: dict[str, tuple[str, str]] = field(default_factory=dict)

    def define(self, instance: str, label: str, number: int) -> None:
        """Give a node or an element its label."""
        if self.labels[instance].setdefault(int(label), number) != number:
            raise ValueError(f"{self.kind} {label} is listed twice")

    def add(self, instance: str, name: str, members: set[int], is_shown: bool = True) -> None:
        """Start a set, or add to it."""
        key = f"{instance}.{name}".upper().lstrip(".")
        self.sets.setdefault(key, set()).update(members)
        if name and is_shown:
            self.shown.setdefault(key, (instance, name))

    def find(self, instance: str, item: str) -> set[int]:
        """The members of a set, or the one with a label; either may start with an instance's name."""
        key = f"{instance}.{item}".upper().lstrip(".")
        if key in self.sets:
            return self.sets[key]
        owner, _, label = key.rpartition(".")
        if not label.isdecimal() or int(label) not in self.labels[owner]:
            raise ValueError(f"it uses {self.kind} or set {item}, which is not listed")
        return {self.labels[owner][int(label)]}

    def listed(self, instance: str, block: Block) -> set[int]:
        """The members that a set's block lists."""
        instance = block.parameters.get("instance", instance).upper()
        if "generate" not in block.parameters:
            return set().union(*(self.find(instance, item) for item in block.fields()))
        labels = self.labels[instance]
        members = set[int]()
        for first, last, *step in block.rows():
            span = range(int(first), int(last) + 1, int(step[0]) if step else 1)
            shorter = span if len(span) < len(labels) else labels
            members.update(labels[label] for label in shorter if label in span and label in labels)
        return members

    def by_name(self, qualify: bool, warnings: list[str]) -> dict[str, set[int]]:
        """The sets to show. A part's is called INSTANCE.NAME if `qualify`, or if the assembly has one too."""
        uses = Counter(name.upper() for _, name in self.shown.values())
        named = {}
        for key, (instance, name) in self.shown.items():
            is_shared = uses[name.upper()] > 1 and self.sets[key] != self.sets.get(name.upper())
            if instance and is_shared and not qualify:
                warnings.append(
                    f"the part and the assembly each have a set of {self.kind}s called {name}; "
                    f"{name} is the assembly's, and the part's is {instance}.{name}"
                )
            named[f"{instance}.{name}" if instance and (qualify or is_shared) else name] = self.sets[key]
        return named
