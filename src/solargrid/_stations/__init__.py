"""Station data: long-term means, quality control, estimates and calibration."""
