"""The SFC panel: the mixer, the tiers that give functions, and hypotheses."""
