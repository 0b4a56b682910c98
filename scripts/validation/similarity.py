"""Similarity solutions of the laminar boundary layer in air."""

import numpy as np

from validation.harness import Array

GAMMA = 1.4
GAS_CONSTANT = 287.06
ETA = np.linspace(0, 10, 4001)


def integral(values: Array) -> Array:
    return np.concatenate([[0], np.cumsum(values[1:] + values[:-1]) * ETA[1] / 2])


def sutherland(temperature: Array | float) -> Array:
    return np.asarray(1.716e-5 * (temperature / 273.15) ** 1.5 * 383.55 / (temperature + 110.4))


def similar_layer(mach: float, edge: float, wall: float, prandtl: float) -> dict[str, Array]:
    """The compressible layer on a plate, in Illingworth's variables, by successive integration.

    With C = rho mu over its edge value: (C u')' + f u' = 0 and (C t'/Pr)' + f t' = -(gamma - 1) M^2 C u'^2,
    where u = f' and t = T/T_edge.
    """
    u, t = np.tanh(ETA), np.ones_like(ETA)
    for _ in range(200):
        c = sutherland(t * edge) / sutherland(edge) / t
        decay = integral(integral(u) / c)
        shear = np.exp(-decay) / integral(np.exp(-decay) / c)[-1]
        u = (u + integral(shear / c)) / 2
        free = np.exp(-prandtl * decay)
        forced = -free * integral((GAMMA - 1) * mach**2 * shear**2 / c / free)
        rise = 1 - wall / edge - integral(prandtl * forced / c)[-1]
        heat = forced + free * rise / integral(prandtl * free / c)[-1]
        t = (t + wall / edge + integral(prandtl * heat / c)) / 2
    return {"height": integral(t), "temperature": t * edge, "shear": shear, "heat": heat}


def stagnation_heating(edge: float, wall: float, prandtl: float) -> float:
    """The heat flux at a planar stagnation point, over cp T_edge sqrt(rho mu du/dx) at the edge.

    In the variables above: (C u')' + f u' + t - u^2 = 0 and (C t'/Pr)' + f t' = 0.
    """
    u, t = np.tanh(ETA), np.ones_like(ETA)
    for _ in range(200):
        c = sutherland(t * edge) / sutherland(edge) / t
        free = np.exp(-integral(integral(u) / c))
        # Each pass takes u^2 as known, and so is damped.
        forced = -free * integral((t - u**2) / free)
        shear = forced + free * (1 - integral(forced / c)[-1]) / integral(free / c)[-1]
        u += 0.2 * (integral(shear / c) - u)
        heat = free**prandtl * (1 - wall / edge) / integral(prandtl * free**prandtl / c)[-1]
        t = (t + wall / edge + integral(prandtl * heat / c)) / 2
    return float(heat[0])
