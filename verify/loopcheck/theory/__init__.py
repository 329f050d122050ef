"""The quantities of arXiv:2004.06327: ratios, bounds, gains, and certified enclosures of ρ and λ∞."""
