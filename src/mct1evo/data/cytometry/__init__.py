"""From FCS files to the mean, the variance and the distribution of MCT1."""
