"""Test vectors for an FPGA's test bench."""
