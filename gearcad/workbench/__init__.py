"""The workbench: a design edited in a browser, served on loopback."""
