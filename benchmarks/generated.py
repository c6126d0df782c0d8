"""Generated pairs, from the numbers to both solids, beside bevel pairs with as many teeth."""

from measuring import cpu_seconds, fresh_process
from solids import both_solids

import bevel_cad as bc

PAIRS = {
    "evolute": (bc.EvolutePair, ((100, 120), 1, 20)),
    "cylinder-cone": (bc.CylinderConePair, ((30, 24), 2, 10)),
}

if __name__ == "__main__":
    for name, (kind, arguments) in PAIRS.items():

        def work(kind: type = kind, arguments: tuple = arguments) -> None:
            bc.assembly(kind(*arguments))

        seconds = cpu_seconds(work)
        memory = fresh_process(f"import bevel_cad as b; b.assembly(b.{kind.__name__}{arguments})")[
            1
        ]
        ratio = seconds / both_solids(arguments[0])
        print(f"{name}: {seconds:.2f} s, {ratio:.1f} times bevel, {memory:.0f} MB")
