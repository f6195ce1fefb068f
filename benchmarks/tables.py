"""Long instance tables, seeded."""

import random
from pathlib import Path

HEADER = "query,outcome,probability,resource,reward,size,capacity"
KINDS = {
    "seats on one flight": (1, False),
    "freight on one lorry": (1, True),
    "a choice of 2 among 5 lorries": (5, True),
}


def write_table(folder: str, rows: int, resources: int, sized: bool) -> Path:
    """Two outcomes a query. The capacities are fixed, and the demand is twice as large."""
    generator, options = random.Random(1), min(resources, 2)
    queries, lines = rows // (2 * options), [HEADER]
    for query in range(queries):
        for outcome in range(2):
            chance = min(0.5, generator.uniform(0.5, 1.5) * 50 * resources / queries)
            for j in generator.sample(range(resources), options):
                size, capacity = (generator.randint(1, 19), 500) if sized else (1, 50)
                reward = generator.randint(1, 1000)
                lines.append(f"{query},{outcome},{chance:.8f},{j},{reward},{size},{capacity}")
    path = Path(folder, f"{rows}-{resources}-{sized}.csv")
    path.write_text("\n".join(lines))
    return path


def write_network(folder: str, rows: int, legs: int = 16, fares: int = 9) -> Path:
    """An airline's table: each period lists every fare, with a probability of 17 digits."""
    generator, lines = random.Random(1), [HEADER]
    seats = [generator.randint(15, 35) for _ in range(legs)]
    products = [(leg, generator.randint(20, 400)) for leg in range(legs) for _ in range(fares)]
    for period in range(-(-rows // len(products))):
        weights = [generator.random() for _ in products]
        total = sum(weights)
        lines += [
            f"{period},{n},{weight / total},{leg},{fare},1,{seats[leg]}"
            for n, (weight, (leg, fare)) in enumerate(zip(weights, products, strict=True))
        ]
    path = Path(folder, f"network-{rows}.csv")
    path.write_text("\n".join(lines))
    return path
