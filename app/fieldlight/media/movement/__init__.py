"""Finding, or making, the motion between pictures."""
