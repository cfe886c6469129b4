"""Checks that `perms` reads generated texts of sympy as the groups that sympy makes of them.

Usage: compare.py PATH_TO_PERMS [COUNT]
"""

import random
import subprocess
import sys

from sympy.combinatorics import Permutation, PermutationGroup

DEGREE = 6


def literal(rng: random.Random) -> str:
    images = rng.sample(range(DEGREE), DEGREE) if rng.random() < 0.5 else [1, 0, 3, 4, 2, 5]
    permutation = Permutation(images) ** rng.randint(1, 3)
    cycles = permutation.cyclic_form
    calls = "".join(str(tuple(cycle)) for cycle in cycles)
    return rng.choice([
        f"Permutation({permutation.array_form})",
        f"Permutation({permutation.full_cyclic_form})",
        f"Permutation({cycles}, size={DEGREE})" if cycles else f"Permutation({DEGREE - 1})",
        f"Permutation({[tuple(cycle) for cycle in permutation.full_cyclic_form]})",
        f"Permutation({DEGREE - 1}){calls}",
        f"Permutation({', '.join(map(str, rng.sample(range(DEGREE), 3)))}, size={DEGREE})",
    ])


def expression(rng: random.Random, names: list[str], depth: int) -> str:
    if depth == 0 or rng.random() < 0.2:
        return rng.choice(names) if names and rng.random() < 0.8 else literal(rng)
    left, right = (expression(rng, names, depth - 1) for _ in range(2))
    exponent = rng.choice(["2", "3", "-1", "(-2)"])
    return rng.choice([
        f"{left}*{right}", f"{left} * {right}", f"{left}^{right}", f"{left} ^ {right}",
        f"({left})", f"~{left}", f"({left})**{exponent}", f"{literal(rng)}**{exponent}",
    ])


def script(rng: random.Random) -> list[str]:
    names: list[str] = []
    lines = ["from sympy.combinatorics import Permutation, PermutationGroup"][: rng.randint(0, 1)]
    for _ in range(rng.randint(1, 3)):
        name = rng.choice("abc")
        lines.append(f"{name} = {expression(rng, names, 1)}")
        names.append(name)
    generators = ", ".join(expression(rng, names, 2) for _ in range(rng.randint(1, 2)))
    return lines + rng.choice([
        [f"G = PermutationGroup({generators})"],
        [f"G = PermutationGroup([{generators}])"],
        [f"gens = {generators}", "G = PermutationGroup(gens)"],
        [f"gens = ({generators},)", "G = PermutationGroup(gens)"],
    ])


def main(perms: str, count: int) -> None:
    rng = random.Random(1)
    for _ in range(count):
        lines = script(rng)
        variables = {"Permutation": Permutation, "PermutationGroup": PermutationGroup}
        exec("\n".join(lines), variables)
        group = variables["G"]
        if rng.random() < 0.3:
            lines = [f">>> {line}" for line in [*lines, "G"]] + [str(group)]
        text = "\n".join(lines)
        command = [perms, "list", "group", "--generators-file", "-"]
        run = subprocess.run(command, input=text, capture_output=True, text=True, check=False)
        ours = sorted([int(word) for word in row.split()] for row in run.stdout.splitlines())
        if ours != sorted(group.generate(af=True)):
            sys.exit(f"{text}\n\nsympy has {group.order()} elements, and perms {len(ours)}. {run.stderr}")
    print(f"{count} texts agree")


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]) if len(sys.argv) > 2 else 1000)
