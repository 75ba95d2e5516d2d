"""A Gaussian density stays Gaussian, so a few ODEs solve the model exactly."""
