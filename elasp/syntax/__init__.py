"""Files and text to the model and back."""
