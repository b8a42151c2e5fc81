"""Intervals for any analysis, from many draws of its uncertain inputs."""

from ltc_engine.studies.uncertainty.study import Uncertainty

__all__ = ["Uncertainty"]
