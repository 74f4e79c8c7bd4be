"""Cycloidal clock teeth: a wheel and its pinion."""
