rule culture:
    """The bands that hold the culture's numbers."""
    input:
        paths_in(plan.analyses["culture"].inputs(scope)),
