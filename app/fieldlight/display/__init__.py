"""The hardware as data: tone curve, primaries, zones, spread, timing and driver."""
