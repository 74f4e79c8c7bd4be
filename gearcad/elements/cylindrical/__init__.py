"""Spur and helical involute gears, for every kind that holds some."""
