"""A small shop, to try refactorings on."""
