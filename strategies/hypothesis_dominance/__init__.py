"""Hypothesis strategies for diagonally dominant linear systems on loopy graphs."""

from hypothesis_dominance.system import System

__all__ = ["System"]
