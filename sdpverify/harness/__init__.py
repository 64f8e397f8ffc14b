"""Running algorithms beside the oracle: one run, or a campaign of them."""
