"""The body under the teeth: bores, hubs and what is cut into them."""
