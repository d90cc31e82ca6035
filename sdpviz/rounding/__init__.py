"""From a relaxed factor to a discrete answer."""
