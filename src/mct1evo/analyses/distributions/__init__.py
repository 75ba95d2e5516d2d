"""The measured distributions of MCT1, beside the models'."""
