(sun (earth moon) mars)
