"""Many designs in one unattended run."""
