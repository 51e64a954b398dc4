"""WHILL Model CR and CR2."""
