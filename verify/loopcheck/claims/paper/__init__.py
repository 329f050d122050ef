"""The results of arXiv:2004.06327, one to a file, each beside its corrected forms."""
