"""What every other folder may use: arrays, text, errors and great circles."""
