"""Real places, and small studies among them."""

import numpy as np

from mfa import Assumptions, Branches, Center, Study
from mfa.basics.sphere import great_circle_km, unit_vectors

PLACES = {
    "Chicago": (41.88, -87.63), "Milwaukee": (43.04, -87.91), "Muskegon": (43.23, -86.25),
    "Grand Rapids": (42.96, -85.67), "Green Bay": (44.51, -88.02), "Madison": (43.07, -89.40),
    "Traverse City": (44.76, -85.62), "Detroit": (42.33, -83.05), "Honolulu": (21.31, -157.86),
    "Lake Michigan": (43.4, -87.1), "Tequila": (20.88, -103.84), "La Paz": (24.14, -110.31),
    "Madrid": (40.42, -3.70), "Palma": (39.57, 2.65), "Copenhagen": (55.68, 12.57),
    "Malmö": (55.61, 13.00), "Messina": (38.19, 15.55), "Reggio": (38.11, 15.66),
    "Helsinki": (60.17, 24.94), "Stockholm": (59.33, 18.07), "Vyborg": (60.71, 28.75),
    "Palermo": (38.12, 13.36), "Cosenza": (39.30, 16.25), "Salerno": (40.68, 14.77),
    "Trapani": (38.02, 12.54), "Milan": (45.46, 9.19), "Lipari": (38.47, 14.95),
    "Panama City": (8.99, -79.52), "Medellín": (6.25, -75.56),
}  # fmt: skip
AROUND_THE_LAKE = ("Milwaukee", "Muskegon", "Grand Rapids", "Green Bay", "Traverse City", "Chicago")


def at(*names):
    return [PLACES[name] for name in names]


def straight_km(origin, destination):
    return float(great_circle_km(*(unit_vectors(*PLACES[each]) for each in (origin, destination))))


def by_road(branches=AROUND_THE_LAKE, centers=("Madison",), today="Detroit", **assumed):
    return Study(
        Branches(branches, *np.transpose(at(*branches)), [60_000] * len(branches)),
        [
            Center(today, *PLACES[today], today=True, open=False),
            *(Center(name, *PLACES[name]) for name in centers),
        ],
        Assumptions(**{"distances": "roads", **assumed}),
    )
