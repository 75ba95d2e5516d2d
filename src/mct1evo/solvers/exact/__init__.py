"""A Gaussian density stays Gaussian, so five ODEs solve the model exactly."""
