"""What all problems share: a rectangle, its mesh, and the form of a case."""

from dataclasses import dataclass

from mpmath import mpf

from formula import between, decades, number, rounded
from profiles import Axis, Wish
from shapes import Grade

ELEMENTS = {"rotated_q1": 8, "crouzeix_raviart": 10, "q1": 2, "park_sheen": 1, "five_node": 1, "han": 0.5, "dssy1": 0.5,
            "dssy2": 0.5, "modified_rotated_q1": 0.5, "rotated_q1_parametric": 0.5, "rotated_q1_midpoint": 0.5,
            "constrained_rotated_q1": 0.5}
SIDES = [("left", "right"), ("bottom", "top")]


@dataclass
class Case:
    kind: str
    settings: dict
    grade: Grade
    # The true goal or energy error lies between these. They are equal where it is known.
    least: mpf
    most: mpf

    def as_prm(self):
        sections = {}
        for path, value in self.settings.items():
            section, key = path.split("/")
            sections.setdefault(section, []).append(f"  set {key} = {value}\n")
        return "".join(f"subsection {name}\n{''.join(lines)}end\n" for name, lines in sections.items())


def draw_ranges(random):
    place = random.choices(["unit", "corner", "around", "near", "map"], [2, 2, 2, 2, 1.5])[0]
    if place == "unit":
        return [(0.0, 1.0), (0.0, 1.0)]
    size = decades(random, 10, 1e4) if place == "map" else random.choice([1, decades(random, 1e-9, 1e6)])
    lengths = [size, rounded(size * random.choice([1, decades(random, 0.3, 3), decades(random, 0.3, 30)]))]
    random.shuffle(lengths)
    if place == "map":
        lows = [round(offset + random.uniform(0, 1000), 1) for offset in (5e5, 5.4e6)]
    else:
        shares = {"corner": [0, 0, 0, -1], "around": [-0.5, -between(random, 0.1, 0.9)],
                  "near": [-0.3, 1, between(random, -5, 5), decades(random, 1, 1000)]}[place]
        lows = [rounded(length * random.choice(shares)) for length in lengths]
    return [(low, rounded(low + length, 12)) for low, length in zip(lows, lengths)]


class Setting:
    """Problems are posed along one axis, from its `near` side to its `far` one, between two `flanks`."""

    def __init__(self, random, crowded):
        self.random, self.crowded = random, crowded
        self.ranges = draw_ranges(random)
        self.d = random.randrange(2)
        self.near, self.far = SIDES[self.d]
        self.flanks = SIDES[1 - self.d]
        # The program takes a jump within 4e-12 of an edge's coordinates to be on the edge. Features are far wider.
        self.thinnest = max(1e-6, *(1e-9 * max(abs(low), abs(high)) / (high - low) for low, high in self.ranges))
        self.worst = Grade.UNBOUNDED if random.random() < 0.12 else Grade.BOUNDED

        element, = random.choices(list(ELEMENTS), list(ELEMENTS.values()))
        self.mesh(element, [random.choice([1, 1, 1, 2, 2, 3, 4, 5]) for _ in range(2)])
        if element == "crouzeix_raviart":
            self.settings["Mesh/Diagonals"] = random.choice(["rising", "falling", "radial", "crossed"])
        if self.settings.get("Mesh/Diagonals") == "crossed":
            self.settings["Mesh/Subdivisions"] = f"{random.randint(1, 2)}, {random.randint(1, 2)}"
        elif random.random() < 0.25:
            self.settings.update({"Mesh/Distortion": between(random, 0.02, 0.2), "Mesh/Seed": random.randrange(1000)})
        if random.random() < 0.25:
            self.settings["Refinement/Maximum cycles"] = 2

    def mesh(self, element, subdivisions):
        """Starts afresh, with an undistorted grid and one cycle."""
        self.axes = tuple(Axis(name, low, high, (*(low + (high - low) * k / n for k in range(n)), high, 0))
                          for name, (low, high), n in zip("xy", self.ranges, subdivisions))
        self.along, self.across = self.axes[self.d], self.axes[1 - self.d]
        self.area = self.along.length * self.across.length
        self.settings = {f"Mesh/{axis.name.upper()} coordinates": f"{axis.low!r}, {axis.high!r}" for axis in self.axes}
        self.settings.update({"Mesh/Subdivisions": "{}, {}".format(*subdivisions), "Discretization/Element": element,
                              "Refinement/Maximum cycles": 1})

    def oriented(self, along, across):
        """As x and y."""
        return (across, along) if self.d else (along, across)

    def wish(self, **changes):
        return Wish(**{"thinnest": self.thinnest, "grade": self.worst, "crowded": self.crowded, **changes})

    def magnitude(self):
        return self.random.choice([1, decades(self.random, 0.1, 10), decades(self.random, 1e-9, 1e9)])

    def set(self, section, **values):
        self.settings.update({f"{section}/{key.capitalize()}": value for key, value in values.items()})

    def tensor(self, along, mixed, across):
        first, second = self.oriented(along, across)
        self.set("Problem", diffusion=f"{first}, {mixed}, {second}")

    def constant_diffusion(self):
        """Sets a scalar or a diagonal tensor, and returns its entry along the axis."""
        a = self.magnitude()
        self.set("Problem", constants=f"k = {number(a)}", diffusion="k")
        if self.random.random() < 0.25:
            self.tensor("k", 0, number(rounded(a * decades(self.random, 0.01, 100))))
        return mpf(a)

    def case(self, kind, data, least, most=None):
        return Case(kind, self.settings, max((datum.grade for datum in data), default=Grade.CONTINUOUS), least,
                    least if most is None else most)
