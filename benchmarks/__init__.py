"""Speed and memory beside other tools. Run ``make benchmark``."""
