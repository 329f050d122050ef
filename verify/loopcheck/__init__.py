"""Tests theorems about message passing for Ax = b."""
