# Re-dimming (Chu 2010, IV). The mixed field has lowered the peaks of R, G and B, so all fields are
# dimmed again, to their peaks.
summary: pseudo-0d, then every field dimmed to its peak
extends: pseudo-0d
dimming: peak
