"""OWL/XML."""
