"""What deserves attention, how far annotators agree, and learning from their verdicts."""
