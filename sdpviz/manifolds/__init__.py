"""The constraint sets on which factors live, apart from any optimizer."""
