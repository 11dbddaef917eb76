"""Writes one mesh of quadrilaterals in several formats, as other programs would."""

import random


class Quadrilaterals:
    """The unit square in n by n cells, with the regions 1 and 2 and the left side as the boundary 7."""

    def __init__(self, n, seed=None):
        """With a seed, each cell starts at any corner and runs either way round."""
        self.nodes = [(i / n, j / n) for j in range(n + 1) for i in range(n + 1)]
        self.cells = [[k, k + 1, k + n + 2, k + n + 1]
                      for j in range(n) for i in range(n) for k in [j * (n + 1) + i + 1]]
        self.regions = [1 + (2 * i >= n) for _ in range(n) for i in range(n)]
        self.lines = [[j * (n + 1) + 1, (j + 1) * (n + 1) + 1] for j in range(n)]
        if seed is not None:
            draw = random.Random(seed).random
            self.cells = [(cell[start:] + cell[:start])[::1 if draw() < 0.7 else -1]
                          for cell in self.cells for start in [int(4 * draw())]]

    def items(self):
        """The number, the group and the nodes of each cell and line."""
        groups = self.regions + [7] * len(self.lines)
        return [(k, *item) for k, item in enumerate(zip(groups, self.cells + self.lines), 1)]

    def ucd(self):
        yield f"{len(self.nodes)} {len(self.items())} 0 0 0"
        yield from (f"{k} {x} {y} 0" for k, (x, y) in enumerate(self.nodes, 1))
        for k, group, nodes in self.items():
            yield f"{k} {group} {'quad' if len(nodes) == 4 else 'line'} {row(nodes)}"

    def abaqus(self):
        yield "*NODE"
        yield from (f"{k}, {x}, {y}" for k, (x, y) in enumerate(self.nodes, 1))
        yield "*ELEMENT, TYPE=DC2D4"
        yield from (row([k, *cell], ", ") for k, cell in enumerate(self.cells, 1))
        for region in [1, 2]:
            yield f"*ELSET, ELSET=PART{region}"
            yield from (str(k) for k, own in enumerate(self.regions, 1) if own == region)
            yield f"*SOLID SECTION, ELSET=PART{region}, MATERIAL=Material-{region}"

    def unv(self):
        yield "    -1\n  2411"
        yield from (f"{k} 1 1 11\n{x} {y} 0.0" for k, (x, y) in enumerate(self.nodes, 1))
        yield "    -1\n    -1\n  2412"
        for k, _, nodes in self.items():
            yield (f"{k} 44 2 1 7 4\n" if len(nodes) == 4 else f"{k} 11 2 1 7 2\n0 1 1\n") + row(nodes)
        yield "    -1\n    -1\n  2467"
        for group in [1, 2, 7]:
            members = [f"8 {k} 0 0" for k, own, _ in self.items() if own == group]
            yield from [f"{group} 0 0 0 0 0 0 {len(members)}", str(group), *members]
        yield "    -1"

    def vtk(self):
        items = self.items()
        yield f"# vtk DataFile Version 3.0\nsquare\nASCII\nDATASET UNSTRUCTURED_GRID\nPOINTS {len(self.nodes)} double"
        yield from (f"{x} {y} 0" for x, y in self.nodes)
        yield f"CELLS {len(items)} {sum(len(nodes) + 1 for _, _, nodes in items)}"
        yield from (row([len(nodes), *(k - 1 for k in nodes)]) for _, _, nodes in items)
        yield f"CELL_TYPES {len(items)}\n" + row(9 if len(nodes) == 4 else 3 for _, _, nodes in items)
        yield f"CELL_DATA {len(items)}\nSCALARS MaterialID int 1\nLOOKUP_TABLE default"
        yield row(group for _, group, _ in items)

    def nastran(self):
        yield from (f"GRID,{k},,{x},{y}" for k, (x, y) in enumerate(self.nodes, 1))
        for k, group, nodes in self.items():
            yield row(["CQUAD4" if len(nodes) == 4 else "CBAR", k, group, *nodes], ",")
        yield "ENDDATA"

    def medit(self):
        yield f"MeshVersionFormatted 2\nDimension 2\nVertices {len(self.nodes)}"
        yield from (f"{x} {y} 0" for x, y in self.nodes)
        yield f"Quadrilaterals {len(self.cells)}"
        yield from (row([*cell, region]) for cell, region in zip(self.cells, self.regions))
        yield "End"

    def write(self, path, form):
        with open(path, "w") as file:
            file.writelines(line + "\n" for line in getattr(self, form)())
        return path


def row(numbers, separator=" "):
    return separator.join(map(str, numbers))
