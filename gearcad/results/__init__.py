"""What a design yields, as plain data that knows neither gear kinds nor file formats."""
